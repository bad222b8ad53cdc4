"""Scores for pairs: a Poisson SymNMF of the observed pairs, with the memberships as its factors."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from masked_symnmf.communities.graph import observed_graph
from masked_symnmf.network.layers import sum_at
from masked_symnmf.network.mask import Mask, masked_sum

_ROUNDS = 15
_CHUNK = 1 << 20  # pairs scored at a time


@dataclass(frozen=True)
class LinkScores:
    factors: sparse.csr_array  # a pair's expected weight is the product of its two rows
    mask: Mask

    @classmethod
    def fit(cls, edges: sparse.csr_array, mask: Mask, shares: sparse.csr_array) -> "LinkScores":
        """Fit a rate for each community, and one for the background that all nodes share."""
        n = mask.n
        if edges.nnz == 0:
            return cls(sparse.csr_array((n, 1)), mask)
        graph = observed_graph(edges, mask, np.arange(n))
        strength, activity = edges.sum(axis=1), np.ones(n)
        for _ in range(_ROUNDS):  # one imagined edge gives a node that was never seen the mean θ
            exposure = graph.exposed_to(activity)
            density = strength.sum() / (activity @ exposure)
            activity = np.sqrt(activity * (strength + 1) / (density * exposure + 1))
            activity /= activity.mean()

        parts = sparse.hstack([shares, np.ones((n, 1))], format="csr")
        parts = sparse.csr_array(sparse.diags_array(activity) @ parts)
        in_blocks = graph.masses.matrix(len(graph.block_weight)).T @ parts
        exposure = graph.block_weight @ in_blocks.power(2)
        exposure += (graph.exceptions.matrix(n) @ parts).multiply(parts).sum(axis=0)
        exposure = np.maximum(exposure, 0) / 2

        upper = sparse.triu(edges, 1, format="coo")
        products = parts[upper.row].multiply(parts[upper.col])
        rates = np.full(parts.shape[1], density)
        for _ in range(_ROUNDS):
            explained = rates * (products.T @ (upper.data / (products @ rates)))
            rates = (explained + 0.1) / (exposure + 0.1 / density)
        return cls(sparse.csr_array(parts @ sparse.diags_array(np.sqrt(rates))), mask)

    def of(self, pairs: np.ndarray) -> np.ndarray:
        chunks = np.array_split(pairs, 1 + len(pairs) // _CHUNK)
        rows = self.factors
        return np.concatenate(
            [rows[i].multiply(rows[j]).sum(axis=1) for i, j in (c.T for c in chunks)]
        )

    def best_unobserved(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The `count` unobserved pairs with the highest scores, best first."""
        mask = self.mask
        listed = np.column_stack(sparse.triu(mask.exceptions < 0, 1).coords).astype(np.int64)
        pairs, scores = _best(listed, self.of(listed), count)

        # Other unobserved pairs lie outside the layers. Their nodes are taken in order of promise,
        # until no pair among those that remain could make the list.
        layers = Mask(mask.n, mask.layers, sparse.csr_array((mask.n, mask.n), dtype=np.int16))
        nodes = np.arange(mask.n)
        partners = masked_sum(layers, np.ones(mask.n)) - sum_at(mask.layers, nodes, nodes)
        nodes = nodes[partners < mask.n - 1]
        nodes = nodes[np.argsort(-_bounds(self.factors[nodes]), kind="stable")]
        while len(nodes) > 1 and count:
            rows = self.factors[nodes]
            floor = scores[-1] if len(scores) == count else -np.inf
            promising = _bounds(rows) > floor
            nodes, rows = nodes[promising], rows[promising]
            step = 1 + 4 * _CHUNK // max(len(nodes), rows.shape[1])
            block = (rows @ rows[:step].T.toarray()).T
            outside = sum_at(mask.layers, nodes[:step, None], nodes) == 0
            i, j = np.nonzero(np.triu((block > floor) & outside, 1))
            found = np.sort(np.column_stack([nodes[i], nodes[j]]), axis=1)
            hidden = ~mask.observes(found)
            pairs, scores = _best(
                np.r_[pairs, found[hidden]], np.r_[scores, block[i, j][hidden]], count
            )
            nodes = nodes[step:]
        return pairs, scores


def _bounds(rows: sparse.csr_array) -> np.ndarray:
    """For each row, a limit on its product with any other."""
    return rows @ rows.max(axis=0).toarray() if rows.shape[0] else np.zeros(0)


def _best(pairs: np.ndarray, scores: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    if 0 < count < len(scores):
        kept = scores >= np.partition(scores, -count)[-count]
        pairs, scores = pairs[kept], scores[kept]
    order = np.lexsort((pairs[:, 1], pairs[:, 0], -scores))[:count]
    return pairs[order], scores[order]
