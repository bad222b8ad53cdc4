"""Cytoscape's SIF: a node, a kind of interaction, and then one or more nodes."""

from functools import partial

from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_number
from masked_symnmf.io.formats import suffix_of
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.header import Guess
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.table import Row
from masked_symnmf.io.vocabulary import end_columns, weight_columns
from masked_symnmf.network.wording import examples

NAME = "sif"


def fit(guess: Guess) -> Fit | None:
    table = guess.body.table
    source, titles = table.source, guess.body.titles
    is_titled = bool(end_columns(titles))
    body = guess.body if is_titled or source.options.header else Body(table, None, table.head)
    is_named = (
        suffix_of(source) == ".sif"
        and not weight_columns(titles)
        and source.options.weight in (None, "none")
    )
    is_sure = is_named and _has_kinds(body.sample)
    if not is_sure and not guess.body.header:
        is_sure = _is_ragged_sif(body.sample)
    if body.sample and (source.options.layout or (is_sure and not source.options.columns)):
        return Fit(NAME, Strength.SURE, "its second column is a kind of tie", partial(_read, body))
    return None


def _has_kinds(rows: list[Row]) -> bool:
    kinds = {row.cell(1) for row in rows} - {""}
    names = {cell for row in rows for cell in (row.cells[0], *row.cells[2:])}
    are_no_nodes = 2 * len(kinds & names) < len(kinds)
    return are_no_nodes and all(row.width != 2 for row in rows)


def _is_ragged_sif(rows: list[Row]) -> bool:
    kinds, starts = {row.cell(1) for row in rows} - {""}, {row.cells[0] for row in rows}
    is_ragged = len({row.width for row in rows} - {1}) > 1 and not any(map(is_number, kinds))
    has_targets = any(cell in starts for row in rows for cell in row.cells[3:])
    has_few_kinds = 3 * len(kinds) <= len(rows)
    return is_ragged and has_targets and has_few_kinds and "" not in starts and _has_kinds(rows)


def _read(body: Body) -> Listing:
    source, rows = body.source, list(body.rows())
    body.announce()
    for row in rows:
        if row.width == 2 or not row.cells[0]:
            problem = f"SIF needs a node, a kind of tie and a node; found {examples(row.cells)}"
            raise body.table.error(row.line, problem)
    listing = Listing.of_answers((row.cells[0], filter(None, row.cells[2:])) for row in rows)
    body.table.check_comments(listing.names)
    kinds = examples(dict.fromkeys(filter(None, (row.cell(1) for row in rows))), 5)
    source.say(
        f"read {source.name} as SIF ({body.description}): every kind of tie counts ({kinds})"
    )
    if source.options.sources_surveyed:
        listing.respondents = list(dict.fromkeys(row.cells[0] for row in rows))
    return listing
