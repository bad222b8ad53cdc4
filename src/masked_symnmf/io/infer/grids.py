"""A table of weights whose rows and columns go by position: a square one, or one of two modes."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice

import numpy as np

from masked_symnmf.io.cells import is_missing, is_number, is_zero
from masked_symnmf.io.content import numbered
from masked_symnmf.io.infer import edges
from masked_symnmf.io.infer.header import Guess, LayoutClaim, Strength
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Body, Row, blank_margin, usual_width
from masked_symnmf.io.vocabulary import NO, YES, end_columns, is_denial, stem

_PLACEHOLDER = re.compile(r"(?:[VX]|col|column|var)?[ _]?(\d+)", re.IGNORECASE)
_KONECT = re.compile(r"%+ *bip\b")
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 20, 50
_TELLING_SIZE = 8  # a smaller square of numbers is as often edges, with their weights and times


def is_weight(cell: str) -> bool:
    return is_missing(cell) or is_number(cell) or cell.casefold() in YES or cell.casefold() in NO


def are_weights(rows: Sequence[Row], columns: Iterable[int], share: float = 0.6) -> bool:
    cells = [row.cell(at) for at in islice(columns, _SAMPLE_COLUMNS) for row in rows[:_SAMPLE_ROWS]]
    return sum(map(is_weight, cells)) > share * len(cells)


def looks_one_mode(rows: Sequence[Row], columns: Sequence[int], must_return: bool = False) -> bool:
    """Whether these rows and columns seem to be the same nodes, in the same order.

    Nobody is tied to themselves, or all are alike. With `must_return`, many ties are mutual too.
    """

    def is_tie(cell: str) -> bool:
        return not (is_missing(cell) or is_zero(cell) or cell.casefold() in NO or is_denial(cell))

    cells = [[row.cell(at) for at in columns[:_SAMPLE_COLUMNS]] for row in rows[:_SAMPLE_COLUMNS]]
    ties = np.array([list(map(is_tie, row)) for row in cells])
    own = [row[at] for at, row in enumerate(cells) if len(set(row)) > 1]  # not a row of one code
    np.fill_diagonal(ties, False)
    returned = (ties & ties.T).sum() / max(ties.sum(), 1)
    if not any(map(is_tie, own)) or set(own) <= {"x", "X", "9", "99"}:
        return returned >= 0.25 or not must_return
    return len(set(own)) == 1 and returned == 1


def _spans(row: Row, width: int) -> bool:
    """Unlike a title above the grid, or a footnote."""
    return 2 * len(row.cells) > width and row.width > 1


def claim_square(guess: Guess) -> LayoutClaim | None:
    table = guess.body.table
    options, width = table.origin.options, usual_width(table.head)
    if not options.layout and (options.columns or end_columns(guess.body.titles)):
        return None
    rows = table.head[next((at for at, row in enumerate(table.head) if _spans(row, width)), 0) :]
    height = sum(1 for _ in islice(table.rows(rows[0].line), width + 2))  # exact, if near square
    columns = range(blank_margin(rows), width)

    n = len(columns) - 1  # if the rows have names: `Ann,0,1,1`, perhaps below `V1,V2,V3`
    body = Body.of(table, rows, has_header=height == n + 1 and _are_placeholders(rows[0], n))
    names = body.column(columns.start)
    are_names = body.header or (height == n and not any(map(is_number, names)))
    if n > 2 and are_names and len(set(names)) == len(names):
        is_one_mode = options.layout or looks_one_mode(body.sample, columns[1:][: len(names)])
        if is_one_mode and are_weights(body.sample, columns[1:]):
            return LayoutClaim(partial(_reading, "matrix", body, columns[1:], columns.start))

    n, stated = len(columns), table.stated_header
    body = Body.of(table, rows, height == n + 1 if stated is None else stated)
    strength = Strength.SURE if options.layout else None
    if not strength and 2 < n == height - bool(body.header) and are_weights(body.sample, columns):
        strength = _strength(body.sample[:_SAMPLE_COLUMNS], columns)
    read = partial(_reading, "matrix", body, columns, None)
    reason = "each row and each column is a node"
    return LayoutClaim(read, strength, reason) if strength and body.sample else None


def _are_placeholders(row: Row, n: int) -> bool:
    found = [_PLACEHOLDER.fullmatch(cell) for cell in row.cells[max(row.width - n, 0) : row.width]]
    has_corner = row.width > n > 0 and is_number(row.cells[row.width - n - 1])
    return not has_corner and _count_up([match[1] for match in found if match], n)


def _count_up(cells: list[str], n: int) -> bool:
    return cells in (numbered(n), ["0", *numbered(n - 1)])


def _strength(rows: list[Row], columns: range) -> Strength | None:
    """Of a square of weights, against a list of edges that is square by chance."""
    corner = [tuple(map(row.cell, columns[: len(rows)])) for row in rows]
    is_symmetric = corner == list(zip(*corner, strict=True))
    is_hollow = looks_one_mode(rows, columns[: len(rows)])
    if len(columns) == 3:
        return Strength.POSSIBLE if is_symmetric and is_hollow else None
    if is_symmetric or is_hollow:
        return Strength.SURE
    if columns.start > 0 or not all(is_weight(row.cell(at)) for row in rows for at in columns[:2]):
        return None
    return Strength.SURE if len(columns) >= _TELLING_SIZE else Strength.POSSIBLE


def claim_two_mode(guess: Guess) -> LayoutClaim | None:
    """Two kinds of nodes, such as people and events: one by the other, or as pairs."""
    table, ends = guess.body.table, end_columns(guess.body.titles)
    options, as_pairs = table.origin.options, LayoutClaim(partial(edges.reading, guess, "two-mode"))
    if any(_KONECT.match(" ".join(row.cells)) for row in table.comments.values()):
        return as_pairs
    otherwise = as_pairs if options.layout else None
    if options.columns or (ends and len({stem(guess.body.title(at)) for at in ends}) > 1):
        return otherwise
    width = usual_width(table.head)
    rows = [row for row in table.head if _spans(row, width)] or table.head
    first, margin, has_header = rows[0], blank_margin(rows), table.stated_header
    if has_header is None:
        has_blank_corner = not first.cell(margin) and len(set(first.cells)) >= width - 1 > 1
        has_header = has_blank_corner or not all(map(is_weight, first.cells[margin + 1 :]))
    body, columns = Body.of(table, rows, has_header), range(margin + 1, width)
    if len(body.sample) < 2 or not are_weights(body.sample, columns, share=0.99):
        return otherwise
    who, width = margin if _has_row_names(body, margin, columns) else None, usual_width(body.sample)
    if who is None:
        is_too_wide_for_pairs = options.layout and len(columns) > 3
        is_all_weights = all(map(is_weight, body.column(margin)))
        if not is_all_weights or not (is_too_wide_for_pairs or _has_values_for_nodes(body, margin)):
            return otherwise
    elif body.header and len(body.titles) == width - 1:  # R leaves out the corner
        body = Body(table, Row(first.line, ["", *body.titles]), body.sample)
    columns = range(blank_margin(body.sample) if who is None else who + 1, max(width, body.width))
    reason = "it is two-mode, with rows and columns that are different things (people by events)"
    return LayoutClaim(partial(_reading, "two-mode", body, columns, who), Strength.BOLD, reason)


def _has_row_names(body: Body, who: int, of_weights: range) -> bool:
    names = body.column(who)
    are_ticks = all(cell in ("0", "1") or not is_number(cell) for cell in body.values(*of_weights))
    fewest_columns = 2 if are_ticks and body.header else 3  # with fewer it is a list of edges
    if len(set(names)) < len(names) or len(of_weights) < fewest_columns:
        return False
    # Numbers may be ids, or one more column of weights.
    is_stated_and_untitled = bool(body.origin.options.layout) and not body.title(who)
    are_ids = bool(body.header) and len(names) > 2 and (are_ticks or is_stated_and_untitled)
    return are_ids or not any(map(is_number, names))


def _has_values_for_nodes(body: Body, margin: int) -> bool:
    """Read as edges, it would give the two nodes 0 and 1, or a few nodes and many self-loops."""
    nodes, rows = {*body.filled(margin), *body.filled(margin + 1)}, len(body.sample)
    width, are_two_words = body.width - margin, len(nodes) < 3 and not any(map(is_number, nodes))
    if nodes <= {"0", "1", "0.0", "1.0"} or are_two_words:
        return rows > 2 and width >= (3 if rows < 5 else 2)
    loops = sum(row.cell(margin) == row.cell(margin + 1) for row in body.sample)
    return width > 2 and "0" in nodes and loops >= max(rows / 5, 2) and 2 * len(nodes) <= rows + 4


def _reading(layout: str, body: Body, columns: range, who: int | None) -> Reading:
    """`who` is the column of the rows' names, if they have any."""
    first, n = body.sample[0], len(columns)
    is_bare = layout == "matrix" and who is None and not body.header
    is_numbering = n > 3 and _count_up([first.cell(at) for at in columns[1:]], n - 1)
    if is_bare and is_numbering and body.table.stated_header is None:  # `0 1 2 3` on top
        either = body.origin.option("header", True, False)
        raise body.table.error(first.line, f"may hold names or weights: pass {either}")
    body.announce()
    has_names = body.header and (who is None or layout == "two-mode")
    names = map(body.title, columns) if has_names else numbered(n)
    return Reading(
        layout, body, () if who is None else (who,), dict(zip(columns, names, strict=True))
    )
