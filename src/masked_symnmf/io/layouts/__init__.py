"""From a table, a matrix or a graph to its ties, and who or what was observed.

A table's layout is a module with `fit(guess)`, which says how well it fits and why, or gives None.
"""

from masked_symnmf.errors import InputError
from masked_symnmf.io.content import AttributedGraph, NamedMatrix
from masked_symnmf.io.layouts import edges, neighbours, nominations, roster, sif, square, two_mode
from masked_symnmf.io.layouts.adjacency import matrix_listing
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.graph import graph_listing
from masked_symnmf.io.layouts.header import guess_body
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.source import Source
from masked_symnmf.io.table import Table

_LAYOUTS = (roster, square, sif, nominations, neighbours, two_mode, edges)


def listing_of(content: Table | NamedMatrix | AttributedGraph, source: Source) -> Listing:
    if isinstance(content, NamedMatrix):
        return matrix_listing(content, source)
    if isinstance(content, AttributedGraph):
        return graph_listing(content, source)
    if not content.head:
        raise InputError(f"{source.name} is empty: it has only comments or blank cells")
    listing = _choose(content).read()
    listing.rename(content.nodes(listing.names))
    return listing


def _choose(table: Table) -> Fit:
    """The first layout that is sure, or else the clear winner."""
    source, guess, fits = table.source, guess_body(table), []
    stated = source.options.layout
    for layout in _LAYOUTS:
        if stated in (None, layout.NAME) and (fit := layout.fit(guess)):
            if stated or fit.strength is Strength.SURE:
                return fit
            fits.append(fit)
    if not fits:
        raise source.error(
            f"it does not have the form that {source.option('layout', stated)} names"
        )
    strongest = max(fit.strength for fit in fits)
    best = [fit for fit in fits if fit.strength == strongest]
    if len(best) == 1 and not best[0].must_be_stated:
        return best[0]
    rivals = best if len(best) > 1 else [best[0], fits[-1]]
    choices = (f"{source.option('layout', fit.layout)} if {fit.reason}" for fit in rivals)
    raise InputError(f"{source.name} can be read in two ways. Pass {'; or '.join(choices)}")
