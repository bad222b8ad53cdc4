"""What communities say of a pair: a Poisson SymNMF whose factors are the memberships."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.mask import Mask, observed_between

_CHUNK = 1 << 20  # pairs scored at a time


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
        products = parts[upper.row].multiply(parts[upper.col])
        rates = np.full(parts.shape[1], density)
        for _ in range(TUNING.pair_rounds):
            explained = rates * (products.T @ (upper.data / (products @ rates)))
            rates = (explained + 0.1) / (exposure + 0.1 / density)
        return cls(sparse.csr_array(parts @ sparse.diags_array(np.sqrt(rates))))

    def of(self, pairs: np.ndarray) -> np.ndarray:
        chunks = np.array_split(pairs, 1 + len(pairs) // _CHUNK)
        rows = self.factors
        return np.concatenate(
            [rows[i].multiply(rows[j]).sum(axis=1) for i, j in (c.T for c in chunks)]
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

    def best_unobserved(self, mask: Mask, nodes: np.ndarray, count: int) -> np.ndarray:
        """The `count` best of the unobserved pairs.

        `nodes` are taken in order of promise, until no pair of the others could make the list.
        """
        pairs, scores = np.zeros((0, 2), np.int64), np.zeros(0)
        nodes = nodes[np.argsort(-self.limits(nodes), kind="stable")]
        while len(nodes) > 1 and count:
            floor = scores[-1] if len(scores) == count else -np.inf
            nodes = nodes[self.limits(nodes) > floor]
            rows = self.factors[nodes]
            step = 1 + 4 * _CHUNK // max(len(nodes), rows.shape[1])
            block = (rows @ rows[:step].T.toarray()).T
            hidden = ~observed_between(mask, nodes[:step], nodes)
            i, j = np.nonzero(np.triu((block > floor) & hidden, 1))
            found = np.sort(np.column_stack([nodes[i], nodes[j]]), axis=1)
            pairs, scores = best_of(np.r_[pairs, found], np.r_[scores, block[i, j]], count)
            nodes = nodes[step:]
        return pairs


def _with_observed(observed: Counts, factors: sparse.csr_array) -> sparse.coo_array:
    """Each entry times the sum of its column over the nodes that were observed with its own."""
    products = factors.tocoo(copy=True)
    products.data *= observed.times_at(factors, *products.coords)
    return products


def best_of(pairs: np.ndarray, scores: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    if 0 < count < len(scores):
        kept = scores >= np.partition(scores, -count)[-count]
        pairs, scores = pairs[kept], scores[kept]
    order = np.lexsort((pairs[:, 1], pairs[:, 0], -scores))[:count]
    return pairs[order], scores[order]
