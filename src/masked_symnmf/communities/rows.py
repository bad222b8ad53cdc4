"""Sparse rows in the one form that the kernels are compiled for."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.compiled import compiled


class Rows(NamedTuple):
    start: np.ndarray  # int64: row i is start[i]:start[i + 1]
    column: np.ndarray  # int32
    value: np.ndarray  # float64

    @classmethod
    def of(cls, matrix: Any) -> "Rows":
        csr = sparse.csr_array(matrix)
        return cls(
            csr.indptr.astype(np.int64), csr.indices.astype(np.int32), csr.data.astype(float)
        )

    def row_of_entry(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))

    def matrix(self, width: int) -> sparse.csr_array:
        shape = (len(self.start) - 1, width)
        return sparse.csr_array((self.value, self.column, self.start), shape=shape)


@compiled
def merge_rows(rows: Rows, order: np.ndarray, new_row: np.ndarray, new_column: np.ndarray) -> Rows:
    """Add up the entries that get the same new row and column. `order` sorts `new_row`."""
    start = np.zeros(new_row[order[-1]] + 2, np.int64)
    column = np.empty(len(rows.column), np.int32)
    value = np.empty(len(rows.column))
    place = np.zeros(len(new_column), np.int64)  # one past each column's latest entry
    row = used = 0
    for i in order:
        while row < new_row[i]:
            row += 1
            start[row] = used
        first = start[row]
        for entry in range(rows.start[i], rows.start[i + 1]):
            target = new_column[rows.column[entry]]
            if place[target] > first:
                value[place[target] - 1] += rows.value[entry]
            else:
                column[used] = target
                value[used] = rows.value[entry]
                used += 1
                place[target] = used
        start[row + 1] = used
    return Rows(start, column[:used], value[:used])


def renumber(labels: np.ndarray) -> np.ndarray:
    """The same partition, numbered from 0 without gaps."""
    return (np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - np.int32(1))[labels]


def indicator(labels: np.ndarray, count: int) -> sparse.csr_array:
    """The 0/1 matrix of nodes by labels."""
    n = len(labels)
    return sparse.csr_array((np.ones(n), labels, np.arange(n + 1)), shape=(n, count))
