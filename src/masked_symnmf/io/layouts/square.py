"""A matrix whose rows and columns match by position: it has names on one side, or none."""

import re
from functools import partial
from itertools import islice

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_number
from masked_symnmf.io.content import NamedMatrix, numbered
from masked_symnmf.io.layouts.adjacency import matrix_listing
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.grid import Grid, are_weights, is_weight, looks_one_mode, spans
from masked_symnmf.io.layouts.header import Guess
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.table import Row, Table, blank_margin, usual_width
from masked_symnmf.io.vocabulary import end_columns
from masked_symnmf.network.wording import counted

NAME = "matrix"
_REASON = "each row and each column is a node"
_PLACEHOLDER = re.compile(r"(?:[VX]|col|column|var)?[ _]?(\d+)", re.IGNORECASE)
_TELLING_SIZE = 8  # a smaller square of numbers is as often edges, with their weights and times


def fit(guess: Guess) -> Fit | None:
    table = guess.body.table
    options, width = table.source.options, usual_width(table.head)
    if not options.layout and (options.columns or end_columns(guess.body.titles)):
        return None
    start = next((at for at, row in enumerate(table.head) if spans(row, width)), 0)
    rows = table.head[start:]
    height = sum(1 for _ in islice(table.rows(rows[0].line), width + 2))  # exact, if near square
    columns = range(blank_margin(rows), width)
    named = _with_row_names(table, rows, columns, height)
    return named or _without_row_names(table, rows, columns, height)


def _with_row_names(table: Table, rows: list[Row], columns: range, height: int) -> Fit | None:
    """`Ann,0,1,1`, perhaps below `V1,V2,V3`."""
    who, of_weights, n = columns.start, columns[1:], len(columns) - 1
    if n < 3:
        return None
    body = Body.of(table, rows, has_header=height == n + 1 and _are_placeholders(rows[0], n))
    names = body.column(who)
    if not body.header and (height != n or any(map(is_number, names))):
        return None
    if len(set(names)) < len(names) or not are_weights(body.sample, of_weights):
        return None
    if table.source.options.layout or looks_one_mode(body.sample, of_weights[: len(names)]):
        return Fit(NAME, Strength.SURE, _REASON, partial(_read, body, of_weights, who))
    return None


def _are_placeholders(row: Row, n: int) -> bool:
    found = [_PLACEHOLDER.fullmatch(cell) for cell in row.cells[max(row.width - n, 0) : row.width]]
    numbers = [match[1] for match in found if match]
    has_corner = row.width > n and is_number(row.cells[row.width - n - 1])
    return not has_corner and _count_up(numbers, n)


def _count_up(cells: list[str], n: int) -> bool:
    return cells in (numbered(n), ["0", *numbered(n - 1)])


def _without_row_names(table: Table, rows: list[Row], columns: range, height: int) -> Fit | None:
    n, stated = len(columns), table.stated_header
    has_header = height == n + 1 if stated is None else stated
    body = Body.of(table, rows, has_header)
    if not body.sample:
        return None
    read = partial(_read, body, columns, None)
    if table.source.options.layout:
        return Fit(NAME, Strength.SURE, _REASON, read)
    if n < 3 or height - has_header != n or not are_weights(body.sample, columns):
        return None
    strength = _strength(body.sample[:50], columns)
    return Fit(NAME, strength, _REASON, read) if strength else None


def _strength(rows: list[Row], columns: range) -> Strength | None:
    """Of a square of weights, against a list of edges that is square by chance."""
    corner = [tuple(map(row.cell, columns[: len(rows)])) for row in rows]
    is_symmetric = corner == list(zip(*corner, strict=True))
    is_hollow = looks_one_mode(rows, columns[: len(rows)])
    if len(columns) == 3:
        return Strength.POSSIBLE if is_symmetric and is_hollow else None
    if is_symmetric or is_hollow:
        return Strength.SURE
    has_words = not all(is_weight(row.cell(at)) for row in rows for at in columns[:2])
    if has_words or columns.start > 0:
        return None
    return Strength.SURE if len(columns) >= _TELLING_SIZE else Strength.POSSIBLE


def _read(body: Body, columns: range, who: int | None) -> Listing:
    """`who` is the column of the rows' names, if they have any."""
    table, source, n = body.table, body.source, len(columns)
    if who is not None:
        names, detail = numbered(n), ", its columns in the order of its rows"
    elif body.header:
        names, detail = [body.title(at) for at in columns], ""
    else:
        _refuse_numbering(body, columns)
        names, detail = numbered(n), f", its nodes numbered 1 to {n}"
    body.announce()
    first, height = body.header or body.sample[0], 0
    grid = Grid(table, dict(zip(columns, names, strict=True)), n, first.line)
    for row in body.rows():
        if height < n:
            grid.fill(height, row, columns.stop)
            if who is not None:
                names[height] = row.cell(who)
        height += 1
    if height != n or len(set(names) - {""}) < n:
        raise InputError(
            f"{source.name} has {counted(height, 'row')} for {counted(n, 'column')}, and a matrix "
            f"needs one of each for every node. For people by events, pass "
            f"{source.option('layout', 'two-mode')}"
        )
    description = f"a matrix ({table.description}){detail}"
    return matrix_listing(NamedMatrix(description, grid.values(), names), source)


def _refuse_numbering(body: Body, columns: range) -> None:
    """`0 1 2 3` on top."""
    first, n = body.sample[0], len(columns)
    past_corner = [first.cell(at) for at in columns[1:]]
    if body.table.stated_header is None and n > 3 and _count_up(past_corner, n - 1):
        either = body.source.option("header", True, False)
        raise body.table.error(first.line, f"may hold names or weights: pass {either}")
