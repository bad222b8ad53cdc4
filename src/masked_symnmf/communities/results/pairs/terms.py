"""The four terms of a pair's score, and their weights by least squares on held-out pairs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from masked_symnmf.communities.results.pairs.paths import Paths
from masked_symnmf.communities.results.pairs.shared_community import SharedCommunity
from masked_symnmf.communities.results.pairs.walks import Walks
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.mask import Mask

COMMUNITIES_ALONE = np.array([1.0, 0, 0, 0])

SharesWithout = Callable[[sparse.csr_array, np.random.Generator], sparse.csr_array]  # some edges


@dataclass(frozen=True)
class Terms:
    community: SharedCommunity
    paths: Paths

    @classmethod
    def fit(cls, edges: sparse.csr_array, observed: Counts, shares: sparse.csr_array) -> "Terms":
        community = SharedCommunity.fit(edges, observed, shares)
        filled = edges.sum(axis=1) + community.unobserved_weight(observed)
        return cls(community, Paths(edges, np.where(filled > 0, filled, 1)))

    def of(self, pairs: np.ndarray) -> np.ndarray:
        return np.column_stack([self.community.of(pairs), self.paths.counts(pairs)])


def held_out_weights(
    edges: sparse.csr_array, mask: Mask, observed: Counts, shares_without: SharesWithout, seed: int
) -> np.ndarray:
    """The weights from 0 up that best predict observed pairs from terms made without them."""
    from scipy.optimize import nnls  # slow to import, and most fits score no pairs

    rng, upper = np.random.default_rng(seed), sparse.triu(edges, 1, format="coo")
    if upper.nnz < TUNING.folds:
        return COMMUNITIES_ALONE
    ends, fold_of_edge = np.column_stack(upper.coords), rng.permutation(upper.nnz) % TUNING.folds
    non_edges, stands_for = _non_edges(edges, mask, rng)
    rows, targets = [], []
    for fold in range(min(1 + TUNING.folds * TUNING.pair_held_out // upper.nnz, TUNING.pair_folds)):
        held = np.flatnonzero(fold_of_edge == fold)
        half = sparse.csr_array((upper.data[held], ends[held].T), edges.shape)
        rest = (edges - half - half.T) * (TUNING.folds / (TUNING.folds - 1))
        terms = Terms.fit(rest, observed, shares_without(half + half.T, rng))
        tested = rng.permutation(held)[: TUNING.pair_draws]
        root = np.sqrt(np.r_[np.full(len(tested), upper.nnz / len(tested)), stands_for])
        rows.append(root[:, None] * terms.of(np.r_[ends[tested], non_edges]))
        targets.append(root * np.r_[upper.data[tested], np.zeros(len(non_edges))])
    weights = nnls(np.vstack(rows), np.concatenate(targets))[0]
    return np.maximum(weights, TUNING.least_community_term * COMMUNITIES_ALONE)


def _non_edges(
    edges: sparse.csr_array, mask: Mask, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Observed pairs with no edge, and how many each stands for.

    In a large network hardly any random pair has a path, so the ends of random walks join them.
    """
    n, links, degree = mask.n, edges.sign(), np.diff(edges.indptr)

    def step(nodes: np.ndarray) -> np.ndarray:
        return edges.indices[edges.indptr[nodes] + rng.integers(degree[nodes])]

    first, second = edges.indices[rng.integers(edges.nnz, size=(2, TUNING.pair_draws))]
    drawn = np.r_[
        rng.integers(n, size=(TUNING.pair_draws, 2)),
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
    return drawn[kept], times[kept] / (2 * TUNING.pair_draws * chance)
