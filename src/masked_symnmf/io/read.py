"""The one entry: from a path, a frame, a graph or an array to a network with names.

1. A format opens the input as a table, a matrix or a graph (`formats/`).
2. A layout turns that into listed pairs, and says who answered if it shows (`layouts/`).
3. The lists of what was observed are read (`lists/`), and joined with the pairs.

Where the input can be read in two ways, reading stops and names the option that settles it.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits, lists
from masked_symnmf.io.cells import lookalikes
from masked_symnmf.io.content import NamedMatrix
from masked_symnmf.io.formats import is_path, open_input
from masked_symnmf.io.formats.objects import in_order, is_frame
from masked_symnmf.io.layouts import listing_of
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.lists.finder import NodeFinder
from masked_symnmf.io.lists.values import read_values
from masked_symnmf.io.loaded import Loaded
from masked_symnmf.io.observation import Statement, assemble
from masked_symnmf.io.options import ReadOptions
from masked_symnmf.io.side import SideInput
from masked_symnmf.io.source import Source
from masked_symnmf.io.table import Table
from masked_symnmf.network.mask import Mask, as_mask
from masked_symnmf.network.observed import MaskedMatrix, require_observed
from masked_symnmf.network.wording import counted, examples


def read_network(
    given: Any,
    mask: Any = None,
    *,
    loops: bool = False,
    side: SideInput | None = None,
    **how: Any,
) -> Loaded:
    """`how` takes the fields of `ReadOptions`.

    Graphs and matrices in memory keep their node order, and all other nodes are sorted by name.
    `mask` goes by that order, or by name if it is a frame, and hides whatever lies outside it. The
    options go by name and state facts, so an edge outside them is an error.
    """
    source = Source(str(given) if is_path(given) else "X", ReadOptions(**how))
    content = open_input(given, source)
    has_own_order = not is_path(given) and not isinstance(content, Table)
    if has_own_order and isinstance(content, NamedMatrix) and content.rows and mask is not None:
        content.hide_all_but(_aligned(mask, content.rows))  # before anything is made of its values
    listing = listing_of(content, source)
    if source.options.weight == "none" and listing.weights is not None:
        listing.weights = np.sign(listing.weights)
    if is_path(given):
        _require_edges(listing, source)

    statements = _statements(listing, source, may_add=not has_own_order)
    side = side or SideInput()
    for statement in side.open(listing.names, listing.aliases, source):
        if not has_own_order:
            _add_new_nodes(listing, statement, source, may_add=True)
    limits.check_limit(source.name, len(listing.names), limits.MAX_NODES, "nodes")
    if not has_own_order:
        listing.sort_nodes()
    network = _network(listing, statements, mask, source, loops)
    if not has_own_order:
        _check_result(network, source, is_path(given))
    about_nodes = side.of(listing.names)
    return Loaded(
        network,
        listing.names,
        *about_nodes,
        notes=list(dict.fromkeys(source.notes)),
        aliases=listing.aliases,
        node_data=listing.attributes,
    )


def beside(network: MaskedMatrix, side: SideInput) -> Loaded:
    """For a plain matrix, where a node's name is its position."""
    source, names = Source("X", ReadOptions(caller="python")), list(range(network.n))
    list(side.open(names, {}, source))
    return Loaded(network, names, *side.of(names), notes=source.notes)


def read_labels(
    given: Any,
    names: Sequence[Any],
    aliases: Mapping[str, Any],
    column: str | int | None = None,
    **how: Any,
) -> tuple[dict[Any, str], list[str]]:
    """The class of each node that has exactly one, and notes on how they were read.

    `column` is a title, a number from 1 (-1 is the last) or a node attribute.
    """
    find = NodeFinder(list(names), aliases)
    source = Source(str(given), ReadOptions(**how).for_lists(), known=find.texts, role="labels")
    values = read_values(open_input(given, source), column, source)
    if several := [name for name, classes in values.items() if len(classes) > 1]:
        left_out = f"{counted(len(several), 'node')} with several labels left out of the score"
        source.say(f"{left_out}: {examples(several)}")
    labels = {find(name): classes[0] for name, classes in values.items() if len(classes) == 1}
    if labels.keys().isdisjoint(names):
        raise InputError(f"no id with one label in {given} matches a node of the network")
    return labels, list(dict.fromkeys(source.notes))


def _statements(listing: Listing, source: Source, may_add: bool) -> list[Statement]:
    options, statements = source.options, []
    for kind in lists.KINDS:
        if getattr(options, kind) is not None:
            find = NodeFinder(listing.names, listing.aliases)
            statements.append(lists.read_statement(kind, options, find, source.notes))
            _add_new_nodes(listing, statements[-1], source, may_add or kind == "nodes")
    return _with_respondents(statements, listing, source)


def _add_new_nodes(listing: Listing, statement: Statement, source: Source, may_add: bool) -> None:
    listed, mentioned, origin = set(listing.names), statement.mentions(), statement.origin
    if not (new := [name for name in mentioned if name not in listed]):
        return
    if not may_add:
        raise InputError(
            f"{origin} names {examples(new)}, but the network has no such node; "
            f"its nodes are {examples(listing.names)}"
        )
    if statement.kind != "nodes" and len(new) == len(mentioned):
        raise InputError(
            f"no id in {origin} matches a node of the network: it has {examples(new)}, "
            f"and the network has {examples(listing.names)}"
        )
    note = source.say if statement.kind == "nodes" else source.doubt  # it may be misspelt
    some = examples(sorted(new, key=str))
    note(f"added {counted(len(new), 'node')} from {origin} that no edge names: {some}")
    listing.names = [*listing.names, *new]


def _with_respondents(
    statements: list[Statement], listing: Listing, source: Source
) -> list[Statement]:
    """Those whom the layout shows as surveyed count, unless the user lists them or says not to."""
    stated = source.options.sources_surveyed
    if stated and listing.respondents is None:
        raise source.error(
            f"its edges have no direction, so {source.option('sources_surveyed')} cannot apply"
        )
    given = next((statement for statement in statements if statement.kind == "surveyed"), None)
    if listing.respondents is None or stated is False or (given and not stated):
        return statements
    respondents = (given.content if given else {}) | dict.fromkeys(listing.respondents, True)
    count, n = sum(respondents.values()), len(listing.names)
    undo = ""
    if not stated and count != n:
        undo = f" ({source.option('sources_surveyed', False)} takes all)"
    source.say(
        f"{count:,} of {counted(n, 'node')} answered in {source.name}, and count as surveyed{undo}"
    )
    others = [statement for statement in statements if statement is not given]
    return [*others, Statement("surveyed", source.name, respondents)]


def _network(
    listing: Listing, statements: list[Statement], mask: Any, source: Source, loops: bool
) -> MaskedMatrix:
    if mask is not None:
        mask = _aligned(mask, listing.names)
        listing.keep_pairs(mask.observes(listing.pairs))
    _check_weights(listing, source)
    twins = lookalikes(listing.names, "ids")
    try:
        network = assemble(listing, statements, source, loops)
    except InputError as error:
        raise InputError(f"{error}; {twins}") if twins else error from None
    if twins:
        source.doubt(twins)
    return require_observed(network if mask is None else network._replace(mask=network.mask & mask))


def _aligned(mask: Any, names: list[Any]) -> Mask:
    if is_frame(mask):
        mask = in_order(mask, names, "the mask").to_numpy()
    return as_mask(mask, len(names))


def _check_weights(listing: Listing, source: Source) -> None:
    if listing.weights is not None:
        for at in np.flatnonzero((listing.weights < 0) | np.isinf(listing.weights))[:1]:
            raise source.error(
                f"the pair {listing.pair_name(listing.pairs[at])} has the weight "
                f"{listing.weights[at]:g}, and weights must be finite and not negative. If that "
                f"means missing, pass {source.option('missing_code')}"
            )


def _require_edges(listing: Listing, source: Source) -> None:
    weights = (
        np.ones(len(listing.pairs), np.float16) if listing.weights is None else listing.weights
    )
    is_edge = abs(weights) > 0
    if not is_edge.any():
        unknown = " or unknown" if np.isnan(weights).any() else ""
        cause = f": all weights are 0{unknown}" if listing.weights is not None else ""
        raise InputError(f"{source.name} has no edges{cause}")
    if not (is_edge & (listing.pairs[:, 0] != listing.pairs[:, 1])).any():
        raise InputError(f"{source.name} has no edges, only self-loops")


def _check_result(network: MaskedMatrix, source: Source, is_file: bool) -> None:
    adjacency, share, n = network.adjacency, network.mask.observed_fraction, network.n
    if is_file and not adjacency.nnz:
        rule = source.option("repeats", source.options.repeats)
        raise InputError(f"{source.name} has no edges: all weights are 0 under {rule}")
    edges = (adjacency.nnz - np.count_nonzero(adjacency.diagonal())) // 2 if share < 1 else 0
    if edges and round(share * n * (n - 1) / 2) == edges:
        source.doubt(
            "every observed pair is an edge, which says little about communities. "
            "Give the pairs that are known not to be edges a weight of 0"
        )
