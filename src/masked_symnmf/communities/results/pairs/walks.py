"""Sums over the walks of two and of three edges between given pairs."""

import numpy as np
from scipy import sparse

from masked_symnmf.compiled import compiled, inlined
from masked_symnmf.network.rows import Rows


class Walks:
    """Set up once, since a search asks about many small batches."""

    def __init__(self, edges: sparse.csr_array) -> None:
        edges.sort_indices()
        self.rows, self._degree = Rows.of(edges), np.diff(edges.indptr)
        self._is_hub = self._degree > 2 * edges.nnz**0.5

    def sums(self, in_two: np.ndarray, in_three: np.ndarray, pairs: np.ndarray) -> np.ndarray:
        """For each pair, the sums over its walks of two and of three edges. A walk counts as the
        product of its edges and of the values that its inner nodes have `in_two` or `in_three`."""
        # From the node with more edges, whose walks then serve all of its pairs.
        low, high = np.sort(pairs, axis=1).astype(np.int64).T
        first, second = np.where(self._degree[low] >= self._degree[high], [low, high], [high, low])
        return _walk(self.rows, self._is_hub, in_two, in_three, first, second, np.argsort(first))


@inlined
def _entry(matrix: Rows, row: int, column: int) -> float:
    low, high = matrix.start[row], matrix.start[row + 1]
    while low < high:
        middle = (low + high) // 2
        if matrix.column[middle] == column:
            return float(matrix.value[middle])
        low, high = (middle + 1, high) if matrix.column[middle] < column else (low, middle)
    return 0.0


@compiled
def _walk(
    edges: Rows,
    is_hub: np.ndarray,
    in_two: np.ndarray,
    in_three: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    order: np.ndarray,
) -> np.ndarray:
    """A hub has too many edges to follow from each of its neighbours, so they are looked up."""
    start, column, value = edges
    sums, reach = np.zeros((2, len(first))), np.zeros((len(in_two), 2))
    reached_from = np.full(len(in_two), -1)
    node, to_hubs, hubs = -1, np.empty(len(in_two), np.int64), 0
    for pair in order:
        if first[pair] != node:
            node, hubs = first[pair], 0
            for entry in range(start[node], start[node + 1]):
                via = column[entry]
                reach[via, 0], reach[via, 1], reached_from[via] = (
                    value[entry] * in_two[via],
                    0,
                    node,
                )
            for entry in range(start[node], start[node + 1]):
                via = column[entry]
                if is_hub[via]:
                    to_hubs[hubs], hubs = entry, hubs + 1
                    continue
                for onward in range(np.uint64(start[via]), np.uint64(start[via + 1])):
                    end = np.uint32(column[onward])
                    if reached_from[end] != node:
                        reach[end, 0], reach[end, 1], reached_from[end] = 0, 0, node
                    reach[end, 1] += value[entry] * in_three[via] * value[onward]
        for entry in range(start[second[pair]], start[second[pair] + 1]):
            via = column[entry]
            if reached_from[via] == node:
                sums[0, pair] += reach[via, 0] * value[entry]
                sums[1, pair] += reach[via, 1] * in_three[via] * value[entry]
            for to_hub in to_hubs[:hubs]:
                hub = column[to_hub]
                inner = in_three[hub] * _entry(edges, via, hub) * in_three[via]
                sums[1, pair] += value[to_hub] * inner * value[entry]
    return sums
