"""The search's solution. All that takes more time is worked out when it is asked for."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from masked_symnmf.communities.results.levels import nested_levels
from masked_symnmf.communities.results.memberships import confidence, shares
from masked_symnmf.communities.results.pairs.scores import PairScores
from masked_symnmf.communities.results.solution import Scores, Solution
from masked_symnmf.communities.search.sampling import posterior
from masked_symnmf.communities.search.steps import Found
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.network import Network
from masked_symnmf.network.rows import Rows, indicator, ranks


class Partition(Solution):
    def __init__(
        self, network: Network, found: Found, again: Callable[[Mask, bool], Solution], seed: int
    ) -> None:
        self.found, self._again, self._seed, self._answer = found, again, seed, self
        sure = np.zeros(network.n)
        sure[found.model.nodes] = found.model.trust(found.labels) * confidence(found)
        sure[list(network.known)] = 1
        super().__init__(network, _of_all_nodes(network.n, found, found.labels), sure)

    @cached_property
    def levels(self) -> list[np.ndarray]:
        if self.network.known:  # another level would join or part them
            return [self.labels.copy()]
        levels = nested_levels(self.found, np.random.default_rng(self._seed))
        return [_of_all_nodes(self.network.n, self.found, labels) for labels in levels]

    def at_level(self, place: int) -> "Partition":
        best, model = self._answer, self.found.model
        if place == best.level:
            return best
        labels = self.levels[place][model.nodes].astype(np.int32)
        sampled = posterior(model, labels, TUNING.sweeps_again, np.random.default_rng(self._seed))
        found = self.found._replace(labels=labels, posterior=sampled, is_forced=False)
        other = type(self)(self.network, found, self._again, self._seed)
        other._answer, other.levels, other.attribute_weight = (
            best,
            self.levels,
            self.attribute_weight,
        )
        return other

    @cached_property
    def shares(self) -> sparse.csr_array:
        return self._shares(self.found)

    @cached_property
    def scores(self) -> Scores:
        return PairScores.fit(self.network.matrix, self.shares, self._without, self._seed)

    def refit(self, mask: Mask, has_new_seed: bool) -> np.ndarray:
        other = self._again(mask, has_new_seed)
        if self._answer is self:
            return other.labels
        return min(other.levels, key=lambda labels: abs(labels.max() - self.labels.max()))

    def _shares(self, found: Found) -> sparse.csr_array:
        mixed = shares(found)[:, np.argsort(ranks(np.bincount(found.labels)))]
        return sparse.csr_array(indicator(found.model.nodes, self.network.n).T @ mixed)

    def _without(self, edges: sparse.csr_array, rng: np.random.Generator) -> sparse.csr_array:
        """The shares, with the labels sampled again after these edges were taken away."""
        model, labels = self.found.model, self.found.labels
        rest = model.relation.edges.matrix()
        rest = rest - rest.multiply(edges[model.nodes][:, model.nodes].sign())
        model = model.with_relation(model.relation._replace(edges=Rows.of(rest)))
        is_fixed = self.network.known_numbers()[model.nodes] >= 0
        sampled = posterior(model, labels, TUNING.sweeps_again, rng, is_fixed)
        return self._shares(self.found._replace(model=model, posterior=sampled))


def _of_all_nodes(n: int, found: Found, labels: np.ndarray) -> np.ndarray:
    """Numbered by falling size, with -1 for the other nodes."""
    spread = np.full(n, -1)
    spread[found.model.nodes] = ranks(np.bincount(labels))[labels]
    return spread
