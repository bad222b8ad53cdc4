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
from masked_symnmf.io.layouts.grid import Grid, are_weights, is_weight, looks_one_mode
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
    rows = table.head[
        next(
            (
                at
                for at, row in enumerate(table.head)
                if 2 * len(row.cells) > width and row.width > 1
            ),
            0,
        ) :
    ]
    count = sum(1 for _ in islice(table.rows(rows[0].line), width + 2))
    columns = range(blank_margin(rows), width)
    return _with_row_names(table, rows, columns, count) or _without(table, rows, columns, count)


def _with_row_names(table: Table, rows: list[Row], columns: range, count: int) -> Fit | None:
    """`Ann,0,1,1`, perhaps below `V1,V2,V3`."""
    n, stated = len(columns) - 1, table.source.options.layout
    header = rows[0] if count == n + 1 and _are_placeholders(rows[0], n) else None
    body = Body(table, header, rows[bool(header) :])
    starts = body.column(columns.start)
    has_names = header or (count == n and not any(map(is_number, starts)))
    if (
        n < 3
        or not has_names
        or len(set(starts)) < len(starts)
        or not are_weights(body.sample, columns[1:])
    ):
        return None
    if not stated and not looks_one_mode(body.sample, columns[1:][: len(body.sample)]):
        return None
    return Fit(NAME, Strength.SURE, _REASON, partial(_read, body, columns[1:], columns.start))


def _are_placeholders(row: Row, n: int) -> bool:
    found = [_PLACEHOLDER.fullmatch(cell) for cell in row.cells[max(row.width - n, 0) : row.width]]
    numbers = [match[1] for match in found if match]
    has_corner = row.width > n and is_number(row.cells[row.width - n - 1])
    return not has_corner and numbers in (numbered(n), ["0", *numbered(n - 1)])


def _without(table: Table, rows: list[Row], columns: range, count: int) -> Fit | None:
    options, n = table.source.options, len(columns)
    has_header = table.has_header if options.header is None else options.header
    has_header = count == n + 1 if has_header is None else has_header
    body = Body(table, rows[0] if has_header else None, rows[has_header:])
    if not body.sample:
        return None
    read = partial(_read, body, columns, None)
    if options.layout:
        return Fit(NAME, Strength.SURE, _REASON, read)
    if n < 3 or count - has_header != n or not are_weights(body.sample, columns):
        return None
    some = body.sample[:50]
    is_symmetric = all(
        a.cell(columns[j]) == b.cell(columns[i])
        for i, a in enumerate(some)
        for j, b in enumerate(some)
    )
    is_hollow = looks_one_mode(some, columns[: len(some)])
    if (n == 3 and not (is_symmetric and is_hollow)) or (
        columns.start and not (is_symmetric or is_hollow)
    ):
        return None
    is_clear = n > 3 and (is_symmetric or is_hollow or n >= _TELLING_SIZE)
    has_words = not all(is_weight(row.cell(at)) for row in some for at in columns[:2])
    if has_words and not (is_symmetric or is_hollow):
        return None
    return Fit(NAME, Strength.SURE if is_clear else Strength.POSSIBLE, _REASON, read)


def _read(body: Body, columns: range, who: int | None) -> Listing:
    table, source, n = body.table, body.source, len(columns)
    first = body.header or body.sample[0]
    _refuse_numbering(body, columns, who)
    body.announce()
    names = [body.title(at) for at in columns] if body.header and who is None else numbered(n)
    grid, rows = Grid(table, dict(zip(columns, names, strict=True)), n, first.line), 0
    for row in body.rows():
        if rows < n:
            grid.fill(rows, row, columns.stop)
            names[rows] = names[rows] if who is None else row.cell(who)
        rows += 1
    if rows != n or len(set(names) - {""}) < n:
        raise InputError(
            f"{source.name} has {counted(rows, 'row')} for {counted(n, 'column')}, and a matrix "
            f"needs one of each for every node. For people by events, pass "
            f"{source.option('layout', 'two-mode')}"
        )
    how = f", its nodes numbered 1 to {n}" if who is None and not body.header else ""
    how = ", its columns in the order of its rows" if who is not None else how
    return matrix_listing(
        NamedMatrix(f"a matrix ({table.description}){how}", grid.values(), names), source
    )


def _refuse_numbering(body: Body, columns: range, who: int | None) -> None:
    """`0 1 2 3` on top."""
    table, n, first = body.table, len(columns), body.sample[0]
    is_open = table.source.options.header is None and table.has_header is None and not body.header
    rest = [first.cell(at) for at in columns[1:]]
    if is_open and who is None and n > 3 and rest in (numbered(n - 1), ["0", *numbered(n - 2)]):
        either = table.source.option("header", True, False)
        raise table.error(first.line, f"may hold names or weights: pass {either}")
