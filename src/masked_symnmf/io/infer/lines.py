"""On each line a node, and then its neighbours. Cytoscape's SIF has a kind of tie between them."""

from functools import partial

from masked_symnmf.io import checks
from masked_symnmf.io.cells import is_missing, is_number
from masked_symnmf.io.infer.absence import with_codes_of_lists
from masked_symnmf.io.infer.header import Guess, LayoutClaim, Strength
from masked_symnmf.io.layouts.lists import answers_of
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Body, Row
from masked_symnmf.io.vocabulary import end_columns, weight_columns


def claim_sif(guess: Guess) -> LayoutClaim | None:
    table, titles = guess.body.table, guess.body.titles
    options = table.origin.options
    body = guess.body if end_columns(titles) or options.header else Body(table, None, table.head)
    is_named = table.origin.suffix == ".sif" and options.weight in (None, "none")
    is_named = is_named and not weight_columns(titles)
    is_sure = is_named or (not guess.body.header and _is_ragged_sif(body.sample))
    is_sure = is_sure and _has_kinds(body.sample) and not options.columns
    is_claimed = body.sample and (options.layout or is_sure)
    return LayoutClaim(partial(_reading, "sif", body)) if is_claimed else None


def _has_kinds(rows: list[Row]) -> bool:
    kinds = {row.cell(1) for row in rows} - {""}
    names = {cell for row in rows for cell in (row.cells[0], *row.cells[2:])}
    return 2 * len(kinds & names) < len(kinds) and all(row.width != 2 for row in rows)


def _is_ragged_sif(rows: list[Row]) -> bool:
    kinds, starts = {row.cell(1) for row in rows} - {""}, {row.cells[0] for row in rows}
    widths = {row.width for row in rows}
    past_kind = 2 if widths == {1, 3} else 3
    has_targets = any(cell in starts for row in rows for cell in row.cells[past_kind:])
    has_few_kinds = 3 * len(kinds) <= len(rows) and not any(map(is_number, kinds))
    return len(widths) > 1 and has_targets and has_few_kinds and "" not in starts


def claim_neighbours(guess: Guess) -> LayoutClaim | None:
    body, table, options = guess.body, guess.body.table, guess.body.origin.options
    if not body.sample:
        return None
    if not body.header:  # a long first line is no title, if it names nodes
        names = {cell for row in body.sample for cell in row.cells} - {""}
        start = next(at for at, row in enumerate(table.head) if not names.isdisjoint(row.cells))
        body = Body(table, None, table.head[start:])
    lines = [[name for name in row.cells if not is_missing(name)] for row in body.sample]
    is_weighted = options.weight != "none" and _alternate(lines)
    read = partial(
        _reading, "neighbours", body, 2 if is_weighted or str(options.weight) == "3" else None
    )
    if options.layout:
        return LayoutClaim(read)
    if body.header or options.columns or options.weight is not None or options.ties is not None:
        return None
    strength = _strength([line[:1] + line[1::2] for line in lines] if is_weighted else lines)
    if body.origin.suffix == ".adjlist" or (is_weighted and strength):
        strength = Strength.SURE
    reason = "each row is a node and then its neighbours"
    return LayoutClaim(read, strength, reason) if strength else None


def _alternate(lines: list[list[str]]) -> bool:
    """Whether a weight follows each neighbour."""
    names = {name for line in lines for name in (*line[:1], *line[1::2])}
    weights = {weight for line in lines for weight in line[2::2]}
    are_odd = all(len(line) % 2 for line in lines) and any(len(line) > 3 for line in lines)
    are_apart = not any(map(is_number, names)) or not all(map(str.isdecimal, weights))
    return are_odd and all(map(is_number, weights)) and are_apart


def _strength(lines: list[list[str]]) -> Strength | None:
    starts, long = {line[0] for line in lines if line}, [line for line in lines if len(line) > 2]
    if len(long) < 2 or sum(len(set(line)) < len(line) for line in lines) > 0.1 * len(lines):
        return None
    later = {name for line in long for name in line[2:]}
    overlap = len(later & (starts | {line[1] for line in lines if line[1:]})) / len(later)
    widths = {len(line) for line in lines}
    are_words = not any(map(is_number, later)) and not all(map(is_number, starts))
    if len(starts) < len(lines):  # a node on two lines, as Gephi allows; or names with spaces
        return Strength.BOLD if len(widths) > 2 and overlap >= 0.5 else None
    if are_words:
        is_ragged = len(widths) > 2 and overlap > 0.1
        return Strength.LIKELY if len(later) > 1 and (overlap >= 0.5 or is_ragged) else None
    if not all(name.isdecimal() for name in later | starts):
        return None
    if len(widths) > 2:
        return Strength.LIKELY
    # Weights are numbers too, and a tree has each node first only once.
    are_nodes = max(widths) > 3 and overlap > 0.8 and len(later) > len(starts) / 2
    return Strength.POSSIBLE if are_nodes else None


def _reading(layout: str, body: Body, weight: int | None = None) -> Reading:
    body.announce()
    checks.judge_names(body, [0])
    reading = Reading(layout, body, (0,), weight=weight)
    return reading if layout == "sif" else with_codes_of_lists(reading, answers_of(reading))
