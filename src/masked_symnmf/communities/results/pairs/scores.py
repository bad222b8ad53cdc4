"""A pair's score, and the search for the unknown pairs that score highest."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.ties import damped
from masked_symnmf.communities.results.pairs.shared_community import best_of, to_beat
from masked_symnmf.communities.results.pairs.terms import SharesWithout, Terms, held_out_weights
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.mask import Mask, listed_and_rest, observed_partners
from masked_symnmf.network.observed import MaskedMatrix


@dataclass(frozen=True)
class PairScores:
    meaning: ClassVar[str] = "an expected weight, where a typical edge counts 1, and no probability"
    terms: Terms
    weights: np.ndarray
    mask: Mask

    @classmethod
    def fit(
        cls, matrix: MaskedMatrix, shares: sparse.csr_array, without: SharesWithout, seed: int
    ) -> "PairScores":
        edges, mask, observed = damped(matrix.without_loops()), matrix.mask, Counts.of(matrix.mask)
        weights = held_out_weights(edges, mask, observed, without, seed)
        return cls(Terms.fit(edges, observed, shares), weights, mask)

    def of(self, pairs: np.ndarray) -> np.ndarray:
        return (self.terms.of(pairs) * self.weights).sum(axis=1)

    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The scores of all pairs of a row and a column, as a matrix."""
        paths = self.terms.paths.between(rows, columns, self.weights[1:])
        return self.weights[0] * self.terms.community.between(rows, columns) + paths

    def best_unobserved(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The `count` unobserved pairs with the highest scores, best first.

        Such a pair is listed in the mask, or is among the best by communities alone, or has paths
        that make up for what its community lacks.
        """
        mask, community = self.mask, self.terms.community
        listed, rest = listed_and_rest(mask)
        nodes = np.flatnonzero(observed_partners(rest) < mask.n - 1)
        seeds = community.best_unobserved(rest, nodes, count)
        pairs, scores = best_of(listed, self.of(listed), count)

        def consider(found: np.ndarray) -> None:
            nonlocal pairs, scores
            found = np.sort(found[~mask.observes(found)], axis=1)
            both, first = np.unique(np.r_[pairs, found], axis=0, return_index=True)
            pairs, scores = best_of(both, np.r_[scores, self.of(found)][first], count)

        consider(seeds)
        if 0 < count == len(seeds):
            paths, weights = self.terms.paths, self.weights[1:]
            nodes = paths.lightest_first(nodes)
            limits = self.weights[0] * community.limits_with_earlier(nodes)
            for found in paths.promising(nodes, weights, limits, lambda: to_beat(scores)):
                consider(found)
        return pairs, scores
