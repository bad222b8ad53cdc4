"""Adjacency matrices, with or without the names of their nodes."""

from collections import Counter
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


class MatrixLayout(NamedTuple):
    first: Row  # the header, or without one the first row of weights
    names: list[str] | None  # of the columns
    row_names: bool


def matrix_layout(table: Table, options: ReadOptions) -> MatrixLayout | None:
    """How the table is laid out if it is a matrix, and None if it is not."""
    stated = options.layout == "matrix"
    if options.layout == "edges" or (options.columns and not stated):
        return None
    rows = table.head
    for index, row in enumerate(rows[:TITLE_ROWS] if options.header is not False else []):
        if names := _column_names(row, rows[index + 1 :], stated):
            return MatrixLayout(row, names, row_names=True)

    width = usual_width(rows)
    rows = rows[next((at for at, row in enumerate(rows) if row.width > width / 2), 0) :]
    plausible = width > 2 and _are_weights(rows[1:], 0) and not end_columns(rows[0].cells[:9])
    if stated or plausible:
        count = len(rows) if len(rows) > width + 1 else sum(1 for _ in table.rows(rows[0].line))
        named = count == width + 1 if options.header is None else options.header
        if stated or (count - named == width and _is_unlabelled_matrix(table, rows[named:], width)):
            if not rows:
                raise InputError(f"{table.file} is empty")
            return MatrixLayout(rows[0], rows[0].cells[:width] if named else None, False)
    return None


def read_matrix(table: Table, layout: MatrixLayout, options: ReadOptions) -> Listing:
    note_title(table, layout.first)
    names = layout.names or [str(at + 1) for at in range(len(layout.first.cells))]
    n, skip = len(names), int(layout.row_names)
    limits.check_limit(table.file, n, limits.MAX_MATRIX_NODES, "columns in a matrix")
    if bad := [name for name, count in Counter(names).items() if count > 1 or not name]:
        problem = f"two columns are called {shown(bad[0])}" if bad[0] else "a column has no name"
        raise table.error(layout.first.line, problem)

    waiting = {name: at for at, name in enumerate(names)}
    codes = np.zeros((n, n), dtype=np.int32)
    texts, places = {"": 0}, [""]
    for row in table.rows(layout.first.line + (layout.names is not None)):
        name = row.cells[0] if layout.row_names else next(iter(waiting), None)
        if not waiting and row.cells[0].lower() in TOTALS:
            table.notes.append(f"skipped the totals on {table.place(row.line)}")
            continue
        if name not in waiting:
            problem = f"the row {shown(name)} {'comes twice' if name in names else 'has no column'}"
            raise table.error(
                row.line,
                f"{problem if layout.row_names else 'more rows than columns'}, and a matrix needs "
                "one row and one column a node. For a list of edges pass --layout edges",
            )
        at, cells = waiting.pop(name), row.cells[skip:]
        if any(cells[n:]) or (len(cells) < n and len(cells) not in (at, at + 1)):  # or a triangle
            raise table.error(row.line, f"{counted(len(cells), 'weight')} for {n} columns")
        for text in dict.fromkeys(cells):
            if text not in texts and (
                text != "-" or cells.count("-") > 1 or cells[at : at + 1] != ["-"]
            ):
                texts[text] = len(texts)
                places.append(f"{table.place(row.line)}, column {shown(names[cells.index(text)])}")
        if cells[at : at + 1] == ["-"]:
            cells[at] = ""
        codes[at, : len(cells)] = list(map(texts.__getitem__, cells[:n]))
    if waiting:
        raise InputError(
            f"{table.file}: the matrix has no row for {examples(waiting)}. "
            "For a list of edges pass --layout edges"
        )
    values = parse_weights(list(texts), places.__getitem__, options.decimal, table.delimiter == ";")
    listing = matrix_listing(names, values[codes])
    numbered = "" if layout.names else f", its nodes numbered 1 to {n}"
    listing.notes.insert(0, f"read {table.file} as a matrix ({table.description}){numbered}")
    return listing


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


def _column_names(header: Row, below: list[Row], stated: bool) -> list[str] | None:
    """The header's names, if the rows below start with the same ones."""
    if not below or header.width < 2:
        return None
    starts = [row.cells[0] for row in below]
    cells = header.cells[: header.width]
    cornerless = cells[0] in starts and max(len(row.cells) for row in below) > len(header.cells)
    names = cells if cornerless else cells[1:]
    matches = len(set(starts) & set(names))
    if (
        len(names) < 2
        or 2 * matches <= min(len(starts), len(names))
        or 2 * len(set(starts)) <= len(starts)
    ):
        return None
    if stated:
        return names
    if not _are_weights(below, 1) or max(len(row.cells) for row in below) < len(names):
        return None
    if len(names) == 2:  # as wide as a list of weighted edges
        return names if sorted(starts) == sorted(names) and not is_number(cells[0]) else None
    distinct = len(set(names)) > len(names) * 0.7
    return (
        names
        if distinct and (not is_number(cells[0]) or starts[: len(names)] == names[: len(starts)])
        else None
    )


def _are_weights(rows: list[Row], first_column: int) -> bool:
    cells = [cell for row in rows[:20] for cell in row.cells[first_column:50]]
    return sum(is_missing(cell) or is_number(cell) for cell in cells) > 0.6 * len(cells)


def _is_unlabelled_matrix(table: Table, rows: list[Row], n: int) -> bool:
    """Three rows of three numbers are far more often three weighted edges."""
    size = min(n, len(rows))
    symmetric = all(rows[i].cell(j) == rows[j].cell(i) for i in range(size) for j in range(i))
    hollow = all(
        not rows[i].cell(i).strip("0.e+") or is_missing(rows[i].cell(i)) for i in range(size)
    )
    if n == 3 and not (symmetric and hollow):
        return False
    if n == 3 or (n < 8 and not symmetric and not hollow):
        raise InputError(
            f"{table.file} may be a matrix or a list of edges: pass --layout matrix or --layout edges"
        )
    return True
