"""What short paths say of a pair. With A the observed edges, there are three counts:

- A F⁻¹ A, where F holds the nodes' weights with their unknown pairs filled in;
- the same over √F at both ends;
- S A S A S A S, where S is the inverse root of the observed weights.

A node that was observed in part lacks some paths. So at both ends each count is raised by the root
of the node's filled weight over its observed one, which in a survey makes up for them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import diags_array

from masked_symnmf.compiled import compiled
from masked_symnmf.network.rows import Rows

_CHUNK = 1 << 21  # ends of paths held at a time


@dataclass(frozen=True)
class Paths:
    edges: sparse.csr_array
    filled: np.ndarray  # the diagonal of F

    def counts(self, pairs: np.ndarray) -> np.ndarray:
        """Pairs by the three counts."""
        two, three = self._walks.sums(1 / self.filled, self._scale, pairs)
        first, second = pairs.T
        evened = two / np.sqrt(self.filled[first] * self.filled[second])
        counts = np.column_stack([two, evened, three * (self._scale[first] * self._scale[second])])
        return counts * (self._raised[first] * self._raised[second])[:, None]

    def between(self, rows: np.ndarray, columns: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Rows by columns: the three counts, weighted and added up."""
        first, last, scale = self.edges[rows], self.edges[columns].T.tocsr(), self._scale
        two = (first.multiply(1 / self.filled) @ last).toarray()
        two *= weights[0] + weights[1] / np.sqrt(np.outer(self.filled[rows], self.filled[columns]))
        three = ((first.multiply(scale) @ self.edges).multiply(scale) @ last).toarray()
        three *= weights[2] * np.outer(scale[rows], scale[columns])
        return (two + three) * np.outer(self._raised[rows], self._raised[columns])

    def promising(
        self, nodes: np.ndarray, weights: np.ndarray, needed: Callable[[np.ndarray], np.ndarray]
    ) -> Iterator[np.ndarray]:
        """Batches of pairs among `nodes`, which hold all whose weighted counts reach what is
        `needed` of their heavier node. That is asked anew for each batch, so it may rise.

        A third of the need is given up to skip first edges, and a third to skip second ones.
        """
        edges, scale, evening = self.edges, self._scale, self.filled**-0.5
        raised, heaviness = self._raised, self._raised / scale
        is_end = diags_array(np.isin(np.arange(len(scale)), nodes) * raised)
        to_ends, middle = edges @ is_end, diags_array(scale) @ edges @ diags_array(scale)
        last = [
            weights[0] * diags_array(1 / self.filled) @ to_ends,
            weights[1] * diags_array(1 / self.filled) @ to_ends @ diags_array(evening),
            weights[2] * to_ends @ diags_array(scale),
        ]
        # The most that a unit of weight to each neighbour adds to a pair with a lighter node.
        most = [_row_max(last[0]), _row_max(last[1]), weights[2] * _row_max(middle)]
        for rows in self._batches(nodes):
            spare, first = needed(rows) / raised[rows] / 3, edges[rows].tocoo()
            row, via = first.coords
            adds = first.data * (most[0][via] + evening[rows][row] * most[1][via])
            adds += first.data * raised[rows][row] * most[2][via]
            first = _only(first, adds * np.diff(edges.indptr)[rows][row] >= spare[row])
            second = (first @ middle).tocoo()
            second = _only(second, weights[2] * second.data >= (spare / raised[rows])[second.row])
            sums = first @ last[0] + diags_array(evening[rows]) @ first @ last[1]
            sums = (sums + diags_array(scale[rows]) @ second @ last[2]).tocoo()
            node, other = rows[sums.row], sums.col
            kept = (sums.data >= spare[sums.row]) & (heaviness[node] >= heaviness[other])
            kept &= node != other
            if kept.any():
                yield np.column_stack([node[kept], other[kept]])

    @cached_property
    def _walks(self) -> "Walks":
        return Walks(self.edges)

    @cached_property
    def _scale(self) -> np.ndarray:
        strength = self.edges.sum(axis=1)
        return np.where(strength > 0, strength, 1) ** -0.5

    @cached_property
    def _raised(self) -> np.ndarray:
        return np.sqrt((self.filled + 1) / (self.edges.sum(axis=1) + 1))

    def _batches(self, nodes: np.ndarray) -> list[np.ndarray]:
        links, n = self.edges.sign(), self.edges.shape[0]
        ends = np.minimum(links @ (links @ links.sum(axis=1)), n)[nodes]
        return np.split(nodes, 1 + np.flatnonzero(np.diff(np.cumsum(ends) // _CHUNK)))


class Walks:
    """Set up once, since a search asks about thousands of small batches."""

    def __init__(self, edges: sparse.csr_array) -> None:
        self._rows, self._number = Rows.of(edges), edges.sign() @ np.diff(edges.indptr)

    def sums(self, in_two: np.ndarray, in_three: np.ndarray, pairs: np.ndarray) -> np.ndarray:
        """For each pair, the sums over its walks of two and of three edges. A walk counts as the
        product of its edges and of the values that its inner nodes have `in_two` or `in_three`."""
        # From the node with fewer walks, so that the order within a pair changes nothing.
        low, high = np.sort(pairs, axis=1).astype(np.int64).T
        first, second = np.where(self._number[low] <= self._number[high], [low, high], [high, low])
        return _walk(self._rows, in_two, in_three, first, second, np.argsort(first))


@compiled
def _walk(
    edges: Rows,
    in_two: np.ndarray,
    in_three: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    order: np.ndarray,
) -> np.ndarray:
    start, column, value = edges
    sums, reach = np.zeros((2, len(first))), np.zeros((len(in_two), 2))
    reached_from = np.full(len(in_two), -1)
    node = -1
    for pair in order:
        if first[pair] != node:
            node = first[pair]
            for entry in range(start[node], start[node + 1]):
                via = column[entry]
                reach[via, 0], reach[via, 1], reached_from[via] = (
                    value[entry] * in_two[via],
                    0,
                    node,
                )
            for entry in range(start[node], start[node + 1]):
                via = column[entry]
                for onward in range(start[via], start[via + 1]):
                    end = column[onward]
                    if reached_from[end] != node:
                        reach[end, 0], reach[end, 1], reached_from[end] = 0, 0, node
                    reach[end, 1] += value[entry] * in_three[via] * value[onward]
        for entry in range(start[second[pair]], start[second[pair] + 1]):
            via = column[entry]
            if reached_from[via] == node:
                sums[0, pair] += reach[via, 0] * value[entry]
                sums[1, pair] += reach[via, 1] * in_three[via] * value[entry]
    return sums


def _row_max(matrix: sparse.csr_array) -> np.ndarray:
    return matrix.max(axis=1).toarray()


def _only(matrix: sparse.coo_array, kept: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array((matrix.data[kept], (matrix.row[kept], matrix.col[kept])), matrix.shape)
