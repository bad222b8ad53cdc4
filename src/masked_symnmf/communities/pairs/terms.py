"""The four terms of a pair's score, and their weights by least squares on held-out pairs."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import nnls

from masked_symnmf.communities.fit import Fit
from masked_symnmf.communities.graph import Graph
from masked_symnmf.communities.pairs.paths import Paths, Walks
from masked_symnmf.communities.pairs.shared_community import SharedCommunity
from masked_symnmf.network.mask import Mask

COMMUNITIES_ALONE = np.array([1.0, 0, 0, 0])

_FOLDS, _MOST_FOLDS_USED = 10, 4
_ENOUGH_HELD_OUT = 2_000  # edges
_LEAST_COMMUNITY = 0.01  # no other term can rank the pairs that have no path
_DRAWS = 10_000  # non-edges of each of three kinds


@dataclass(frozen=True)
class Terms:
    community: SharedCommunity
    paths: Paths

    @classmethod
    def fit(cls, edges: sparse.csr_array, pairs: Graph, shares: sparse.csr_array) -> "Terms":
        """`pairs` has an exposure of 1 for each observed pair."""
        community = SharedCommunity.fit(edges, pairs, shares)
        filled = edges.sum(axis=1) + community.unobserved_weight(pairs)
        return cls(community, Paths(edges, np.where(filled > 0, filled, 1)))

    def of(self, pairs: np.ndarray) -> np.ndarray:
        return np.column_stack([self.community.of(pairs), self.paths.counts(pairs)])


def held_out_weights(edges: sparse.csr_array, mask: Mask, pairs: Graph, fit: Fit) -> np.ndarray:
    """The weights from 0 up that best predict observed pairs from terms made without them."""
    rng, upper = np.random.default_rng(fit.seed), sparse.triu(edges, 1, format="coo")
    if upper.nnz < _FOLDS:
        return COMMUNITIES_ALONE
    ends, fold_of_edge = np.column_stack(upper.coords), rng.permutation(upper.nnz) % _FOLDS
    non_edges, stands_for = _non_edges(edges, mask, rng)
    rows, targets = [], []
    for fold in range(min(1 + _FOLDS * _ENOUGH_HELD_OUT // upper.nnz, _MOST_FOLDS_USED)):
        held = np.flatnonzero(fold_of_edge == fold)
        half = sparse.csr_array((upper.data[held], ends[held].T), edges.shape)
        rest = (edges - half - half.T) * (_FOLDS / (_FOLDS - 1))
        terms = Terms.fit(rest, pairs, fit.without(half + half.T, rng).shares())
        tested = rng.permutation(held)[:_DRAWS]
        root = np.sqrt(np.r_[np.full(len(tested), upper.nnz / len(tested)), stands_for])
        rows.append(root[:, None] * terms.of(np.r_[ends[tested], non_edges]))
        targets.append(root * np.r_[upper.data[tested], np.zeros(len(non_edges))])
    weights = nnls(np.vstack(rows), np.concatenate(targets))[0]
    return np.maximum(weights, _LEAST_COMMUNITY * COMMUNITIES_ALONE)


def _non_edges(
    edges: sparse.csr_array, mask: Mask, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Observed pairs with no edge, and how many each stands for.

    In a large network hardly any random pair has a path, so the ends of random walks join them.
    """
    n, links, degree = mask.n, edges.sign(), np.diff(edges.indptr)

    def step(nodes: np.ndarray) -> np.ndarray:
        return edges.indices[edges.indptr[nodes] + rng.integers(degree[nodes])]

    first, second = edges.indices[rng.integers(edges.nnz, size=(2, _DRAWS))]
    drawn = np.r_[
        rng.integers(n, size=(_DRAWS, 2)),
        np.column_stack([first, step(step(first))]),
        np.column_stack([second, step(step(step(second)))]),
    ]
    low, high = np.sort(drawn, axis=1).T
    keys, times = np.unique(low * n + high, return_counts=True)
    drawn = np.column_stack(np.divmod(keys, n))
    kept = mask.observes(drawn) & (edges[drawn[:, 0], drawn[:, 1]] == 0)
    kept &= drawn[:, 0] != drawn[:, 1]
    onward = 1 / np.maximum(degree, 1)
    chance = 1 / n**2 + Walks(links).sums(onward, onward, drawn[kept]).sum(axis=0) / edges.nnz
    return drawn[kept], times[kept] / (2 * _DRAWS * chance)
