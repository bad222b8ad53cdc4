"""From a table and its `Reading`, or from a matrix or a graph, to listed pairs. Nothing guesses."""

from masked_symnmf.io import checks
from masked_symnmf.io.layouts import grid, judgments, lists, pairs
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.reading import Reading

_PARSERS = {
    **dict.fromkeys(("edges", "two-mode"), pairs.parse),
    **dict.fromkeys(("nominations", "neighbours", "sif"), lists.parse),
    "judgments": judgments.parse,
    "piles": judgments.parse_piles,
}


def parse(reading: Reading) -> Listing:
    listing = (grid.parse if reading.cells else _PARSERS[reading.layout])(reading)
    checks.judge_table(listing, reading)
    of_nodes = reading.columns[:1] if reading.layout == "piles" else reading.columns
    listing.rename(reading.body.table.nodes(listing.names, [*of_nodes, *reading.cells][:99]))
    reading.body.origin.found.update(reading.options())
    return listing
