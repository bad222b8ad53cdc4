"""The pairs on which predictions are judged, and what is kept of a method's scores for them."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse

from masked_symnmf.network.mask import Mask

SAMPLED_PAIRS = 100_000


class PairSample(NamedTuple):
    pairs: np.ndarray
    values: np.ndarray  # the true entries
    weights: np.ndarray  # how many pairs each stands for

    def ranking(self, scores: np.ndarray) -> np.ndarray:
        """The weight of non-edges (row 0) and of edges (row 1) at each rank, from the lowest up.

        Non-edges that no edge comes between share a rank. So this is as short as the edges are few,
        and gives the same ROC and precision curves as all the scores would.
        """
        is_edge = self.values > 0
        levels = np.unique(scores[is_edge])
        rank = np.searchsorted(levels, scores, "left") + np.searchsorted(levels, scores, "right")
        size = 2 * len(levels) + 1
        return np.array([np.bincount(rank[s], self.weights[s], size) for s in (~is_edge, is_edge)])

    def error(self, scores: np.ndarray) -> float:
        """The root mean square error of `scores` as estimates of the entries."""
        if len(scores) == 0:
            return np.nan
        return float(np.sqrt(np.average((scores - self.values) ** 2, weights=self.weights)))


def draw_pairs(n: int, rng: Generator) -> tuple[np.ndarray, float]:
    """All pairs, or in a large network a sample; and how many pairs each stands for."""
    n_pairs = n * (n - 1) // 2
    if n_pairs <= SAMPLED_PAIRS:
        return np.column_stack(np.triu_indices(n, 1)), 1.0
    first = rng.integers(n, size=SAMPLED_PAIRS)
    second = (first + rng.integers(1, n, size=SAMPLED_PAIRS)) % n
    return np.column_stack([first, second]), n_pairs / SAMPLED_PAIRS


def sample_pairs(
    adjacency: sparse.csr_array, known: Mask, mask: Mask, rng: Generator
) -> tuple[PairSample, PairSample]:
    """The observed and the hidden pairs among those whose truth is `known`.

    Every edge is there. On a large network the non-edges are a sample, weighted to stand for all.
    """
    others, weight = draw_pairs(known.n, rng)
    others = others[adjacency[others[:, 0], others[:, 1]] == 0]
    edges = sparse.triu(adjacency, 1, format="coo")
    pairs = np.concatenate([np.column_stack(edges.coords), others])
    values = np.concatenate([edges.data, np.zeros(len(others))])
    weights = np.where(values != 0, 1.0, weight)

    def part(chosen: np.ndarray) -> PairSample:
        return PairSample(pairs[chosen], values[chosen], weights[chosen])

    is_known, is_observed = known.observes(pairs), mask.observes(pairs)
    return part(is_known & is_observed), part(is_known & ~is_observed)
