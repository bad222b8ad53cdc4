"""The cells of a table that has a column for each node."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np
from scipy import sparse

from masked_symnmf.io import limits
from masked_symnmf.io.cells import is_missing, is_number, is_zero
from masked_symnmf.io.table import Row, Table
from masked_symnmf.io.vocabulary import NO, YES
from masked_symnmf.io.weights import blanks_as_zeros, read_weights
from masked_symnmf.network.wording import counted, shown

_ABSENT, _ZERO = 0, 1  # the codes of cells that have no text
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 20, 50


class Grid:
    """Filled a row at a time. A row that never comes is unknown."""

    def __init__(
        self, table: Table, columns: dict[int, str], rows: int, line: int, one_mode: bool = True
    ) -> None:
        self._table, self._columns, self._one_mode = table, columns, one_mode
        most = max(len(columns), rows * len(columns) // limits.MAX_MATRIX_NODES)
        limits.check_limit(table.source.name, most, limits.MAX_MATRIX_NODES, "columns in a matrix")
        for name, count in Counter(columns.values()).items():
            if not name:
                raise table.error(line, "a column has no name")
            if count > 1:
                raise table.error(line, f"two columns are called {shown(name)}")
        self._codes = np.full((rows, len(columns)), _ABSENT, dtype=np.int32)
        np.fill_diagonal(self._codes, _ZERO)
        self._texts: dict[str | int, int] = {_ABSENT: _ABSENT, _ZERO: _ZERO}
        self._places: dict[str, tuple[int, str]] = {}

    def fill(self, at: int, row: Row, widest: int) -> None:
        table, n, one_mode = self._table, len(self._columns), self._one_mode
        cells: list[str | int] = [row.cells[c] for c in self._columns if c < len(row.cells)]
        if len(cells) < n and not (one_mode and len(cells) in (at, at + 1)):  # a lower triangle
            raise table.error(row.line, f"too short: {counted(len(cells), 'weight')} for {n} nodes")
        if row.width > widest:
            raise table.error(row.line, f"more than {n} weights for {n} nodes")
        if one_mode:
            own = str(cells[at]) if at < len(cells) else ""
            cells[at : at + 1] = [own if is_number(own) and not is_zero(own) else _ZERO]
        for text, name in zip(cells, self._columns.values(), strict=False):
            if text not in self._texts:
                self._texts[text] = len(self._texts)
                self._places[str(text)] = row.line, name
        self._codes[at, : len(cells)] = list(map(self._texts.__getitem__, cells))

    def values(self) -> sparse.csr_array:
        table, texts = self._table, list(self._places)

        def place(text: str) -> str:
            line, column = self._places[text]
            return f"{table.place(line)}, column {shown(column)}"

        weights = read_weights(texts, place, table.source, table.delimiter == ";")
        known = set(weights[~np.isnan(weights)])
        if "" in texts and known == {1} and table.source.options.unlisted != "unknown":
            weights[texts.index("")] = 0
            table.source.doubt(blanks_as_zeros(table.source))
        return sparse.csr_array(np.append([np.nan, 0], weights)[self._codes])


def spans(row: Row, width: int) -> bool:
    """Unlike a title above the grid, or a footnote."""
    return 2 * len(row.cells) > width and row.width > 1


def is_weight(cell: str) -> bool:
    return is_missing(cell) or is_number(cell) or cell.casefold() in YES or cell.casefold() in NO


def are_weights(rows: Sequence[Row], columns: Iterable[int], share: float = 0.6) -> bool:
    cells = [row.cell(at) for at in islice(columns, _SAMPLE_COLUMNS) for row in rows[:_SAMPLE_ROWS]]
    return sum(map(is_weight, cells)) > share * len(cells)


def looks_one_mode(rows: Sequence[Row], columns: Sequence[int], must_return: bool = False) -> bool:
    """Whether these rows and columns seem to be the same nodes, in the same order.

    Nobody is tied to themselves, or all are alike. With `must_return`, many ties are mutual too.
    """
    cells = [[row.cell(at) for at in columns[:_SAMPLE_COLUMNS]] for row in rows[:_SAMPLE_COLUMNS]]
    ties = np.array([[not _is_no_tie(cell) for cell in row] for row in cells])
    own = [row[at] for at, row in enumerate(cells) if len(set(row)) > 1]  # not a row of one code
    is_hollow = all(_is_no_tie(cell) for cell in own) or set(own) <= {"x", "X", "9", "99"}
    np.fill_diagonal(ties, False)
    returned = (ties & ties.T).sum() / max(ties.sum(), 1)
    if is_hollow:
        return returned >= 0.25 or not must_return
    return len(set(own)) == 1 and returned == 1


def _is_no_tie(cell: str) -> bool:
    return is_missing(cell) or is_zero(cell) or cell.casefold() in NO
