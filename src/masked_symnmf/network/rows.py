"""Sparse rows in the one form that the kernels are compiled for, and labels for their nodes."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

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

    @classmethod
    def stacked(cls, each: "list[Rows]") -> "Rows":
        lengths, columns, values = zip(
            *((np.diff(start), *rest) for start, *rest in each), strict=True
        )
        start = np.r_[0, np.cumsum(np.concatenate(lengths))]
        return cls(start, np.concatenate(columns), np.concatenate(values))

    def row_of_entry(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))

    def matrix(self, width: int | None = None) -> sparse.csr_array:
        """Square, unless it has a `width`."""
        shape = (len(self.start) - 1, len(self.start) - 1 if width is None else width)
        return sparse.csr_array((self.value, self.column, self.start), shape=shape)

    def sums(self) -> np.ndarray:
        return np.bincount(self.row_of_entry(), self.value, len(self.start) - 1)

    def padded(self) -> "Rows":
        """With an empty row, for -1 to stand for."""
        return self._replace(start=np.r_[self.start, self.start[-1]])

    def within(self, labels: np.ndarray) -> "Rows":
        """Without the entries between communities."""
        is_inside = labels[self.row_of_entry()] == labels[self.column]
        start = np.r_[0, np.cumsum(is_inside)][self.start]
        return Rows(start, self.column[is_inside], self.value[is_inside])

    def among(self, nodes: np.ndarray) -> "Rows":
        return Rows.of(self.padded().matrix()[nodes][:, nodes])


@compiled
def _sorting(labels: np.ndarray) -> np.ndarray:
    """A stable argsort, by counting."""
    following = np.zeros(labels.max() + 2, np.int64)
    for label in labels:
        following[label + 1] += 1
    for label in range(1, len(following)):
        following[label] += following[label - 1]
    order = np.empty(len(labels), np.int32)
    for place, label in enumerate(labels):
        order[following[label]] = place
        following[label] += 1
    return order


@compiled
def merge_rows(rows: Rows, new_row: np.ndarray, new_column: np.ndarray) -> Rows:
    """Add up the entries that get the same new row and column."""
    order = _sorting(new_row)
    start = np.zeros(new_row[order[-1]] + 2, np.int64)
    column = np.empty(len(rows.column) + 1, np.int32)
    value = np.empty(len(rows.column))
    total = np.zeros(len(new_column))
    last_row = np.full(len(new_column), -1, np.int32)  # in which each column has appeared
    used = 0
    for place, i in enumerate(order):
        row = new_row[i]
        # Unsigned indices and no branch, as in `tally.gather`.
        for entry in range(np.uint64(rows.start[i]), np.uint64(rows.start[i + 1])):
            target = np.uint32(new_column[np.uint32(rows.column[entry])])
            column[np.uint64(used)] = target
            used += last_row[target] != row
            last_row[target] = row
            total[target] += rows.value[entry]
        following = new_row[order[place + 1]] if place + 1 < len(order) else row + 1
        if following != row:
            for entry in range(start[row], used):
                value[entry], total[column[entry]] = total[column[entry]], 0.0
            start[row + 1 : following + 1] = used
    return Rows(start, column[:used], value[:used])


@compiled
def sum_inside(rows: Rows, labels: np.ndarray, count: int) -> np.ndarray:
    sums = np.zeros(count)
    for i in range(len(labels)):
        total = 0.0
        for entry in range(np.uint64(rows.start[i]), np.uint64(rows.start[i + 1])):
            total += rows.value[entry] * (labels[np.uint32(rows.column[entry])] == labels[i])
        sums[labels[i]] += total
    return sums


def entries(matrix: sparse.sparray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    ordered = sparse.csr_array(matrix)
    ordered.sum_duplicates()  # sorts them, for the look-up
    return ordered[rows, columns] if len(rows) else np.zeros(0)


def at_labels(matrix: sparse.csr_array, labels: np.ndarray) -> np.ndarray:
    """Each row's entry in the column of its label."""
    return matrix.multiply(indicator(labels, matrix.shape[1])).sum(axis=1)


def likeliest(matrix: sparse.sparray) -> np.ndarray:
    """The first column that holds each row's largest entry. No row may be empty."""
    rows = Rows.of(matrix)
    highest = np.maximum.reduceat(rows.value, rows.start[:-1])
    columns = np.where(rows.value == highest[rows.row_of_entry()], rows.column, matrix.shape[1])
    return np.minimum.reduceat(columns, rows.start[:-1]).astype(np.int32)


def pieces(edges: sparse.csr_array) -> np.ndarray:
    """Each node's connected component. In a symmetric matrix the strong ones need no transpose."""
    return connected_components(edges, connection="strong")[1]


def alone(n: int) -> np.ndarray:
    """Labels that put each node in a community of its own."""
    return np.arange(n, dtype=np.int32)


def ranks(values: np.ndarray) -> np.ndarray:
    """Each value's place, from 0 for the largest. Equal ones keep their order."""
    return np.argsort(np.argsort(-values, kind="stable"))


def ranks_within(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Each value's place in its group, from 0 for the largest. Equal ones keep their order."""
    order = np.lexsort((-values, groups))
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks


def with_own_labels(labels: np.ndarray, first: int) -> np.ndarray:
    """Each node that has -1 gets a label of its own, from `first` up."""
    return np.where(labels < 0, first + np.cumsum(labels < 0) - 1, labels).astype(np.int32)


def renumber(labels: np.ndarray) -> np.ndarray:
    """The same partition, numbered from 0 without gaps."""
    return (np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - np.int32(1))[labels]


def indicator(labels: np.ndarray, count: int) -> sparse.csr_array:
    """The 0/1 matrix of nodes by labels."""
    n = len(labels)
    return sparse.csr_array((np.ones(n), labels, np.arange(n + 1)), shape=(n, count))
