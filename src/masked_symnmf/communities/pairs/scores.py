"""A pair's score, and the search for the unknown pairs that score highest."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from masked_symnmf.communities.fit import Fit
from masked_symnmf.communities.graph import observed_graph
from masked_symnmf.communities.pairs.shared_community import best_of, open_nodes
from masked_symnmf.communities.pairs.terms import COMMUNITIES_ALONE, Terms, held_out_weights
from masked_symnmf.network.mask import Mask


@dataclass(frozen=True)
class PairScores:
    terms: Terms
    weights: np.ndarray
    mask: Mask

    @classmethod
    def fit(
        cls, edges: sparse.csr_array, mask: Mask, shares: sparse.csr_array, fit: Fit | None
    ) -> "PairScores":
        pairs = observed_graph(edges, mask, np.arange(mask.n))
        weights = held_out_weights(edges, mask, pairs, fit) if fit else COMMUNITIES_ALONE
        return cls(Terms.fit(edges, pairs, shares), weights, mask)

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
        mask, community, nodes = self.mask, self.terms.community, open_nodes(self.mask)
        listed = np.column_stack(sparse.triu(mask.exceptions < 0, 1).coords).astype(np.int64)
        seeds = community.best_unlisted(mask, nodes, count)
        pairs, scores = best_of(listed, self.of(listed), count)

        def consider(found: np.ndarray) -> None:
            nonlocal pairs, scores
            found = np.sort(found[~mask.observes(found)], axis=1)
            both, first = np.unique(np.r_[pairs, found], axis=0, return_index=True)
            pairs, scores = best_of(both, np.r_[scores, self.of(found)][first], count)

        consider(seeds)
        if 0 < count == len(seeds):
            limit = np.zeros(mask.n)
            limit[nodes] = self.weights[0] * community.limits(nodes)
            paths, weights = self.terms.paths, self.weights[1:]
            for found in paths.promising(nodes, weights, lambda rows: scores[-1] - limit[rows]):
                consider(found)
        return pairs, scores
