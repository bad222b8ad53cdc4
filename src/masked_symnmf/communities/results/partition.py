"""The search's solution. All that takes more time is worked out when it is asked for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.base import label_cost
from masked_symnmf.communities.request import Request
from masked_symnmf.communities.results.levels import nested_levels
from masked_symnmf.communities.results.memberships import confidence, shares
from masked_symnmf.communities.results.pairs.scores import PairScores
from masked_symnmf.communities.results.solution import Scores, Solution
from masked_symnmf.communities.search.sampling import posterior
from masked_symnmf.communities.search.scales import Scale
from masked_symnmf.communities.search.steps import Found
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.network import Network
from masked_symnmf.network.rows import Rows, by_size, indicator

Again = Callable[[Mask, bool], Solution]


@dataclass(frozen=True, eq=False, kw_only=True)
class Partition(Solution):
    found: Found
    again: Again
    seed: int
    trust: Any  # in the model's probability: for all its nodes, or for each
    answer: "Partition | None" = None  # if this is another of its levels

    @classmethod
    def of(cls, network: Network, request: Request, found: Found, again: Again, trust: Any) -> Self:
        labels, evidence, chosen = found.labels, None, found.scales.chosen
        if request.min_size > 1:  # which may have made the labels something else
            fit = found.model.log_likelihood(labels), label_cost(labels)
            chosen = Scale(chosen.step, chosen.resolution, labels.max() + 1, *fit)
        if request.count is None:
            evidence = found.scales.table(labels.max() + 1, None if found.is_nothing else chosen)
        answer = _answer(network, found, trust, is_forced=request.count is not None)
        seed = int(request.rng.integers(2**31))
        return cls(network, *answer, evidence, found=found, again=again, seed=seed, trust=trust)

    @cached_property
    def levels(self) -> list[np.ndarray]:
        if self.answer:
            return self.answer.levels
        if self.network.known:  # another level would join or part them
            return [self.labels.copy()]
        model, labels, _, scales, *_ = self.found
        levels = nested_levels(
            model, labels, scales.chosen.resolution, scales.request.min_size, self.seed
        )
        return [_of_all_nodes(self.network.n, model.nodes, level) for level in levels]

    @property
    def why_count(self) -> Any:
        return None if self.found.scales.request.resolution else self.evidence

    def at_level(self, place: int) -> "Partition":
        best, model = self.answer or self, self.found.model
        if place == best.level:
            return best
        labels = self.levels[place][model.nodes].astype(np.int32)
        sampled = posterior(model, labels, TUNING.sweeps_again, np.random.default_rng(self.seed))
        found = self.found._replace(labels=labels, posterior=sampled)
        labels, sure = _answer(self.network, found, self.trust, is_forced=False)
        return replace(
            best, labels=labels, confidence=sure, evidence=None, found=found, answer=best
        )

    @cached_property
    def shares(self) -> sparse.csr_array:
        return self._shares(self.found)

    @cached_property
    def scores(self) -> Scores:
        return PairScores.fit(self.network.matrix, self.shares, self._shares_without, self.seed)

    def refit(self, mask: Mask, has_new_seed: bool) -> np.ndarray:
        other = self.again(mask, has_new_seed)
        if self.answer is None:
            return other.labels
        return min(other.levels, key=lambda labels: abs(labels.max() - self.labels.max()))

    def _shares(self, found: Found) -> sparse.csr_array:
        mixed = shares(*found[:3])[:, np.argsort(by_size(found.labels))]
        return sparse.csr_array(indicator(found.model.nodes, self.network.n).T @ mixed)

    def _shares_without(
        self, edges: sparse.csr_array, rng: np.random.Generator
    ) -> sparse.csr_array:
        """With the labels sampled again, after these edges were taken away."""
        model, labels = self.found[:2]
        rest = model.relation.edges.matrix()
        rest = rest - rest.multiply(edges[model.nodes][:, model.nodes].sign())
        model = model.with_relation(model.relation._replace(edges=Rows.of(rest)))
        is_fixed = self.network.known_numbers()[model.nodes] >= 0
        sampled = posterior(model, labels, TUNING.sweeps_again, rng, is_fixed)
        return self._shares(self.found._replace(model=model, posterior=sampled))


def _answer(
    network: Network, found: Found, trust: Any, is_forced: bool
) -> tuple[np.ndarray, np.ndarray]:
    sure = np.zeros(network.n)
    sure[found.model.nodes] = trust * confidence(*found[:3], is_forced)
    sure[list(network.known)] = 1
    return _of_all_nodes(network.n, found.model.nodes, found.labels), sure


def _of_all_nodes(n: int, nodes: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Numbered by falling size, with -1 for the other nodes."""
    spread = np.full(n, -1)
    spread[nodes] = by_size(labels)[labels]
    return spread
