"""Adjacency matrices, with or without the names of their nodes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats import limits
from masked_symnmf.network.formats.cells import is_missing, is_number, parse_weights
from masked_symnmf.network.formats.layout import TITLE_ROWS, TOTALS, note_title, usual_width
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.formats.table import Row, Table
from masked_symnmf.network.listing import Listing
from masked_symnmf.network.vocabulary import end_columns
from masked_symnmf.network.wording import counted, examples, shown

_HINT = "A matrix needs a row and a column for each node; for a list of edges pass --layout edges"


class MatrixLayout(NamedTuple):
    first: Row  # the header, or without one the first row of weights
    columns: dict[int, str]  # the node of each column of weights
    header: bool
    name_column: int | None


def matrix_layout(table: Table, options: ReadOptions) -> MatrixLayout | None:
    """How the table is laid out if it is a matrix, and None if it is not."""
    stated, rows = options.layout == "matrix", table.head
    if not rows or options.layout == "edges" or (options.columns and not stated):
        return None
    for index, row in enumerate(rows[:TITLE_ROWS] if options.header is not False else []):
        for name_column in (0, row.width):
            if layout := _labelled(row, rows[index + 1 :], name_column, options):
                return layout
        if end_columns(row.cells[:9]) and not stated:
            return None

    width = usual_width(rows)
    rows = rows[next(at for at, row in enumerate(rows) if 2 * len(row.cells) > width) :]
    starts = [row.cells[0] for row in rows[1:]]
    named_rows = len(set(starts)) == len(starts) > 1 and not any(map(is_number, starts))
    if named_rows and width > 3 and _are_weights(rows[1:], range(1, width), share=0.99):
        # Rows and columns name different nodes. Reading it as a matrix says which.
        return MatrixLayout(rows[0], {at: rows[0].cell(at) for at in range(1, width)}, True, 0)
    if not stated and not (width > 2 and _are_weights(rows[1:], range(width))):
        return None
    count = len(rows) if len(rows) > width + 1 else sum(1 for _ in table.rows(rows[0].line))
    header = count == width + 1 if options.header is None else options.header
    if not stated and not (count - header == width and _is_square_of_weights(table, rows, header)):
        return None
    counting = [[str(start + at) for at in range(width - 1)] for start in (0, 1)]
    if options.header is None and not header and rows[0].cells[1:] in counting and width > 3:
        raise table.error(
            rows[0].line, "may hold names or weights: pass --header yes or --header no"
        )
    names = [rows[0].cell(at) if header else str(at + 1) for at in range(width)]
    return MatrixLayout(rows[0], dict(enumerate(names)), header, None)


def read_matrix(table: Table, layout: MatrixLayout, options: ReadOptions) -> Listing:
    note_title(table, layout.first)
    names, n = list(layout.columns.values()), len(layout.columns)
    limits.check_limit(table.file, n, limits.MAX_MATRIX_NODES, "columns in a matrix")
    if bad := [name for name, count in Counter(names).items() if count > 1 or not name]:
        problem = f"two columns are called {shown(bad[0])}" if bad[0] else "a column has no name"
        raise table.error(layout.first.line, problem)

    widest = max(layout.first.width, max(layout.name_column or 0, *layout.columns) + 1)
    codes = np.zeros((n, n), dtype=np.int32)
    texts, places = {"": 0}, [(0, "")]
    for row, at in _placed_rows(table, layout, names):
        cells = [row.cells[column] for column in layout.columns if column < len(row.cells)]
        if len(cells) < n and len(cells) not in (at, at + 1):  # a lower triangle may stop early
            raise table.error(row.line, f"too short: {counted(len(cells), 'weight')} for {n} nodes")
        if row.width > widest:
            raise table.error(row.line, f"more than {n} weights for {n} nodes")
        if cells[at : at + 1] in (["-"], ["x"], ["X"]):  # a diagonal that is struck out
            cells[at] = ""
        for text, name in zip(cells, names, strict=False):
            if text not in texts:
                texts[text] = len(texts)
                places.append((row.line, name))
        codes[at, : len(cells)] = list(map(texts.__getitem__, cells))

    def place(code: int) -> str:
        return f"{table.place(places[code][0])}, column {shown(places[code][1])}"

    values = parse_weights(list(texts), place, options.decimal, table.delimiter == ";")
    listing = matrix_listing(names, values[codes])
    numbered = "" if layout.header else f", its nodes numbered 1 to {n}"
    listing.notes.insert(0, f"read {table.file} as a matrix ({table.description}){numbered}")
    nodes = set(layout.columns.values())
    titles = layout.first.cells[1:] if layout.name_column == 0 else []
    if ignored := [title for title in titles if title and title not in nodes]:
        listing.notes.append(f"ignored {counted(len(ignored), 'column')}: {examples(ignored)}")
    return listing


def _placed_rows(table: Table, layout: MatrixLayout, names: list[str]) -> Iterator[tuple[Row, int]]:
    """Each row with its node's position. A node takes the spelling that its row has."""
    waiting = {name: at for at, name in enumerate(names)}
    loosely = {_loose(name): name for name in names}
    for row in table.rows(layout.first.line + layout.header):
        unnamed = layout.name_column is None
        name = next(iter(waiting), "") if unnamed else row.cell(layout.name_column or 0)
        title = name if name in waiting or len(loosely) < len(names) else loosely.get(_loose(name))
        if title in waiting:
            at = waiting.pop(title)
            names[at] = name
            yield row, at
        elif not waiting and row.cells[0].lower() in TOTALS:
            table.notes.append(f"skipped the totals on {table.place(row.line)}")
        else:
            problem = f"the row {shown(name)} {'comes twice' if name in names else 'has no column'}"
            raise table.error(
                row.line, f"{'more rows than columns' if unnamed else problem}. {_HINT}"
            )
    if waiting:
        raise InputError(f"{table.file}: the column {examples(waiting)} has no row. {_HINT}")


def matrix_listing(names: list[str], matrix: np.ndarray) -> Listing:
    """The pairs that are edges or unknown. An asymmetric matrix gives both directions."""
    notes = []
    np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal()))
    blank = np.isnan(matrix)
    upper = np.triu(np.ones(matrix.shape, dtype=bool), 1)
    silent = blank.sum(axis=1) == len(matrix) - 1
    if (blank != blank.T).any():
        if blank[upper].all() or blank[upper.T].all():
            notes.append("only one triangle of the matrix is filled, and stands for both")
            matrix = np.where(blank, matrix.T, matrix)
        elif silent.any():
            notes.append(f"{counted(silent.sum(), 'blank row')}: their columns stand for them")
            matrix = np.where(silent[:, None], matrix.T, matrix)
    listed = matrix != 0
    if np.array_equal(matrix, matrix.T, equal_nan=True):
        listed &= ~upper
    else:
        notes.append("the matrix is not symmetric, so it was read as a directed network")
        listed |= np.isnan(matrix).T
    return Listing(names, np.argwhere(listed), matrix[listed], notes)


def _loose(name: str) -> str:
    """R writes the titles `1` and `Ann Lee` as `X1` and `Ann.Lee`."""
    return re.sub(r"^x(?=[\W\d_])|[\W_]", "", name.casefold())


def _labelled(
    header: Row, below: list[Row], name_column: int, options: ReadOptions
) -> MatrixLayout | None:
    """The layout with this header, if the rows below carry the same names."""
    starts = [row.cell(name_column) for row in below]
    if not any(starts):
        return None
    cells, widest = header.cells[: header.width], max((len(row.cells) for row in below), default=0)
    if name_column:
        columns = dict(enumerate(cells))
    elif cells[0] in starts and widest > len(header.cells):  # no corner cell
        columns = dict(enumerate(cells, 1))
    else:
        columns = dict(enumerate(cells[1:], 1))
    if len(columns) < 2 or widest < len(columns) or 2 * len(set(starts)) <= len(starts):
        return None
    of_rows = set(map(_loose, starts))
    columns = {
        at: name
        for at, name in columns.items()
        if _loose(name) in of_rows or not _is_remark([row.cell(at) for row in below])
        if name.lower() not in TOTALS or at < len(cells) - 1
    }
    of_columns = set(map(_loose, columns.values()))
    if len(columns) < 2 or 2 * len(of_rows & of_columns) <= min(len(starts), len(columns)):
        return None
    if is_number(cells[0]) and 0 not in columns and not options.header:
        return None  # the first row of a symmetric matrix is its first column too
    if len(cells) <= 3:  # as narrow as a list of weighted edges
        plain = of_rows == of_columns and len(starts) == len(columns)
    else:
        plain = len(of_columns) > 0.7 * len(columns)
    if options.layout == "matrix" or (plain and _are_weights(below, columns)):
        return MatrixLayout(header, columns, True, name_column)
    return None


def _is_remark(cells: list[str]) -> bool:
    """Whether a column that has no row holds something other than weights."""
    return not any(map(is_number, cells)) and not all(map(is_missing, cells))


def _are_weights(rows: list[Row], columns: Iterable[int], share: float = 0.6) -> bool:
    cells = [row.cell(at) for at in islice(columns, 50) for row in rows[:20]]
    return sum(is_missing(cell) or is_number(cell) for cell in cells) > share * len(cells)


def _is_square_of_weights(table: Table, rows: list[Row], header: bool) -> bool:
    """A few rows of a few numbers are as often edges, with their weights and times."""
    rows = rows[header:]
    n = len(rows)
    symmetric = all(rows[i].cell(j) == rows[j].cell(i) for i in range(n) for j in range(i))
    hollow = all(not rows[i].cell(i).strip("0.e+") or is_missing(rows[i].cell(i)) for i in range(n))
    if n == 3 and not (symmetric and hollow):
        return False
    if n == 3 or (n < 8 and not symmetric and not hollow):
        raise InputError(
            f"{table.file} may be a matrix or a list of edges: "
            "pass --layout matrix or --layout edges"
        )
    return True
