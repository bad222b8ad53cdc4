"""From a table and its `Reading`, or from a matrix or a graph, to listed pairs. Nothing guesses."""

from masked_symnmf.io import checks
from masked_symnmf.io.layouts import grids, judgments, lists, pairs
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.reading import Reading

_PARSERS = {
    **dict.fromkeys(("edges", "two-mode"), pairs.parse),
    **dict.fromkeys(("nominations", "neighbours", "sif"), lists.parse),
    "judgments": judgments.parse,
    "piles": judgments.parse_piles,
}


def parse(reading: Reading) -> Listing:
    origin, options = reading.body.origin, reading.body.options
    if options.asks_for_judgments and reading.layout not in ("judgments", "piles"):
        raise origin.error(f"it was read as {reading.layout}, which has no judge, scale or votes")
    is_by_pair = reading.is_of_edges or reading.layout == "judgments"
    if options.observed_if not in (None, "none") and not is_by_pair:
        raise origin.error(f"{origin.option('observed_if')} is only for a list of pairs")
    if reading.used.count(reading.body.wave) > 1:  # type: ignore[arg-type]
        raise origin.error(
            f"{origin.option('wave', options.wave)} names a column with another role"
        )
    listing = (grids.parse if reading.cells else _PARSERS[reading.layout])(reading)
    checks.judge_table(listing, reading)
    of_nodes = reading.columns[:1] if reading.layout == "piles" else reading.columns
    listing.rename(reading.body.table.nodes(listing.names, [*of_nodes, *reading.cells][:99]))
    origin.found.update(reading.options())
    return listing
