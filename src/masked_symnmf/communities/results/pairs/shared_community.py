"""What communities say of a pair: a Poisson SymNMF whose factors are the memberships."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.mask import Mask, observed_between
from masked_symnmf.network.rows import Rows

_CHUNK = 1 << 20  # pairs scored at a time
_ROUNDING = 1e-12


@dataclass(frozen=True)
class SharedCommunity:
    factors: sparse.csr_array  # a pair's expected weight is the product of its two rows

    @classmethod
    def fit(
        cls, edges: sparse.csr_array, observed: Counts, shares: sparse.csr_array
    ) -> "SharedCommunity":
        """Fit a rate for each community, and one for the background that all nodes share."""
        n = edges.shape[0]
        if edges.nnz == 0:
            return cls(sparse.csr_array((n, 1)))
        strength, activity = edges.sum(axis=1), np.ones(n)
        for _ in range(
            TUNING.pair_rounds
        ):  # one imagined edge gives a node that was never seen the mean θ
            exposure = observed.times(activity)
            density = strength.sum() / (activity @ exposure)
            activity = np.sqrt(activity * (strength + 1) / (density * exposure + 1))
            activity /= activity.mean()

        parts = sparse.hstack([shares, np.ones((n, 1))], format="csr")
        parts = sparse.csr_array(sparse.diags_array(activity) @ parts)
        exposure = np.maximum(_with_observed(observed, parts).sum(axis=0), 0) / 2

        upper = sparse.triu(edges, 1, format="coo")
        products = _products(_sorted(parts), upper.row, upper.col, parts.shape[1])
        rates = np.full(parts.shape[1], density)
        for _ in range(TUNING.pair_rounds):
            explained = rates * (products.T @ (upper.data / (products @ rates)))
            rates = (explained + 0.1) / (exposure + 0.1 / density)
        return cls(sparse.csr_array(parts @ sparse.diags_array(np.sqrt(rates))))

    def of(self, pairs: np.ndarray) -> np.ndarray:
        chunks = np.array_split(pairs, 1 + len(pairs) // _CHUNK)
        rows, width = self._rows, self.factors.shape[1]
        return np.concatenate(
            [_products(rows, i, j, width).sum(axis=1) for i, j in map(np.transpose, chunks)]
        )

    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return (self.factors[columns] @ self.factors[rows].T.toarray()).T

    def unobserved_weight(self, observed: Counts) -> np.ndarray:
        """What each node's unobserved pairs are expected to hold."""
        rows, seen = self.factors, _with_observed(observed, self.factors).sum(axis=1)
        return np.maximum(rows @ rows.sum(axis=0) - rows.power(2).sum(axis=1) - seen, 0)

    def limits(self, nodes: np.ndarray) -> np.ndarray:
        """For each of the nodes, a limit on its score with any of the others."""
        rows = self.factors[nodes]
        return rows @ rows.max(axis=0).toarray() if len(nodes) else np.zeros(0)

    def limits_with_earlier(self, nodes: np.ndarray) -> np.ndarray:
        """For each of the nodes, a limit on its score with any before it."""
        limits = np.zeros(len(nodes))
        _with_earlier(self._rows, nodes, np.zeros(self.factors.shape[1]), limits)
        return limits

    def best_unobserved(self, mask: Mask, nodes: np.ndarray, count: int) -> np.ndarray:
        """The `count` best of the unobserved pairs.

        `nodes` are taken in order of promise, until no pair of the others could make the list.
        """
        pairs, scores = np.zeros((0, 2), np.int64), np.zeros(0)
        nodes = nodes[np.argsort(-self.limits(nodes), kind="stable")]
        step = 1
        while len(nodes) > 1 and count:
            floor = to_beat(scores) if len(scores) == count else -np.inf
            nodes = nodes[self.limits(nodes) > floor]
            rows = self.factors[nodes]
            # Few at first, since they raise the floor the most.
            step = min(4 * step, 1 + 4 * _CHUNK // max(len(nodes), rows.shape[1]))
            block = (rows @ rows[:step].T.toarray()).T
            hidden = ~observed_between(mask, nodes[:step], nodes)
            i, j = np.nonzero(np.triu((block > floor) & hidden, 1))
            found = np.sort(np.column_stack([nodes[i], nodes[j]]), axis=1)
            pairs, scores = best_of(np.r_[pairs, found], np.r_[scores, block[i, j]], count)
            nodes = nodes[step:]
        return pairs

    @cached_property
    def _rows(self) -> Rows:
        return _sorted(self.factors)


def _sorted(matrix: sparse.csr_array) -> Rows:
    return Rows.of(matrix.sorted_indices())


def _products(rows: Rows, first: np.ndarray, second: np.ndarray, width: int) -> sparse.csr_array:
    """`matrix[first] * matrix[second]`, without a copy of either."""
    room = (rows.start[second + 1] - rows.start[second]).sum()
    start, column, value = (
        np.zeros(len(first) + 1, np.int64),
        np.empty(room, np.int32),
        np.empty(room),
    )
    _multiply(
        rows,
        first.astype(np.uint32),
        second.astype(np.uint32),
        np.zeros(width),
        Rows(start, column, value),
    )
    return Rows(start, column[: start[-1]], value[: start[-1]]).matrix(width)


@compiled_in_place
def _multiply(
    rows: Rows, first: np.ndarray, second: np.ndarray, spread: np.ndarray, products: Rows
) -> None:
    """`spread` holds the first row in full. Indices are unsigned, and so are not checked."""
    start, column, value = rows
    used = np.uint64(0)
    for pair in range(len(first)):
        own = range(np.uint64(start[first[pair]]), np.uint64(start[first[pair] + 1]))
        for entry in own:
            spread[np.uint32(column[entry])] = value[entry]
        for entry in range(np.uint64(start[second[pair]]), np.uint64(start[second[pair] + 1])):
            product = value[entry] * spread[np.uint32(column[entry])]
            products.column[used], products.value[used] = column[entry], product
            used += np.uint64(product != 0)
        for entry in own:
            spread[np.uint32(column[entry])] = 0.0
        products.start[pair + 1] = used


@compiled_in_place
def _with_earlier(rows: Rows, nodes: np.ndarray, highest: np.ndarray, limits: np.ndarray) -> None:
    for place, node in enumerate(nodes):
        for entry in range(rows.start[node], rows.start[node + 1]):
            column, value = rows.column[entry], rows.value[entry]
            limits[place] += value * highest[column]
            highest[column] = max(highest[column], value)


def _with_observed(observed: Counts, factors: sparse.csr_array) -> sparse.coo_array:
    """Each entry times the sum of its column over the nodes that were observed with its own."""
    products = factors.tocoo(copy=True)
    products.data *= observed.times_at(factors, *products.coords)
    return products


def to_beat(scores: np.ndarray) -> float:
    """A pair that only ties with the last of these is not sought: in a star, all pairs would."""
    return float(scores[-1]) * (1 + _ROUNDING)


def best_of(pairs: np.ndarray, scores: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    if 0 < count < len(scores):
        kept = scores >= np.partition(scores, -count)[-count]
        pairs, scores = pairs[kept], scores[kept]
    order = np.lexsort((pairs[:, 1], pairs[:, 0], -scores))[:count]
    return pairs[order], scores[order]
