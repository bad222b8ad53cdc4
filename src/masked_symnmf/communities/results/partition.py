"""The search's solution. All that takes more time is worked out when it is asked for."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.base import Significance
from masked_symnmf.communities.results.levels import Level, nested_levels
from masked_symnmf.communities.results.memberships import confidence, shares
from masked_symnmf.communities.results.pairs.scores import PairScores
from masked_symnmf.communities.results.solution import Scores, Solution
from masked_symnmf.communities.search.courses import Courses
from masked_symnmf.communities.search.sampling import posterior
from masked_symnmf.communities.search.steps import Found
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.network import Network
from masked_symnmf.network.rows import Rows, indicator, ranks

# The same fit of another network, with a new seed or None for the same.
Again = Callable[[Network, int | None], Solution]


class Partition(Solution):
    def __init__(self, network: Network, found: Found, again: Again, seed: int) -> None:
        self.found, self._again, self.seed, self._answer = found, again, seed, self
        self.network, nodes = network, found.model.nodes
        self.threads = found.scales.request.threads
        is_known = network.known_numbers()[nodes] >= 0
        # Judgments set a small group apart from all others, so the search joined it to none.
        sizes = np.bincount(found.labels, np.where(is_known, found.scales.request.min_size, 1))
        self._kept = sizes[found.labels] >= found.scales.request.min_size
        trust = found.model.trust(found.labels) * (found.doubt.trust if found.doubt else 1)
        sure = np.zeros(network.n)
        sure[nodes] = np.where(is_known, 1, trust * confidence(found)) * self._kept
        super().__init__(network, self._numbered(found.labels), sure)

    @cached_property
    def levels(self) -> list[np.ndarray]:
        return [self._numbered(level.labels) for level in self._levels]

    @cached_property
    def _levels(self) -> list[Level]:
        if self.network.known:  # another level would join or part them
            return [Level(self.found.labels, self.found.posterior)]
        levels = nested_levels(self.found, np.random.default_rng(self.seed))
        return list({self._numbered(level.labels).max(): level for level in levels}.values())

    @cached_property
    def significance(self) -> Significance | None:
        if not len(self.found.model.relation.edges.value):  # items with no answers yet
            return None
        return self.found.significance(np.random.default_rng(self.seed))

    def follow(self, courses: Courses) -> None:
        """Take on the search's courses, for all the nodes and numbered as `labels` are."""
        nodes, shape = self.found.model.nodes[self._kept], (len(courses.labels), self.network.n)
        labels, count = courses.labels[:, self._kept], courses.labels.max() + 1
        main = np.bincount(self.found.labels[self._kept], minlength=count)
        ever = np.bincount(labels.ravel(), minlength=len(main)) > 0
        self.courses = Courses(np.full(shape, -1), np.zeros(shape))
        self.courses.labels[:, nodes] = ranks(np.where(main, main + 1, ever))[labels]
        # A node with no edge in any wave has only its attributes to go by.
        trust = np.broadcast_to(self.found.model.trust(self.found.labels), len(self._kept))
        is_known = self.network.known_numbers()[self.found.model.nodes] >= 0
        sure = np.where(is_known, 1, courses.confidence * trust)
        self.courses.confidence[:, nodes] = sure[:, self._kept]

    def at_level(self, place: int) -> "Partition":
        best = self._answer
        if place == best.level:
            return best
        labels, probabilities = best._levels[place]
        found = self.found._replace(labels=labels, posterior=probabilities, is_forced=False)
        other = type(self)(self.network, found, self._again, self.seed)
        other._answer, other.levels = best, self.levels
        other.attribute_weight = self.attribute_weight
        return other

    @cached_property
    def shares(self) -> sparse.csr_array:
        return self._of_all(shares(self.found))

    @property
    def posterior(self) -> sparse.csr_array:
        return self._of_all(self.found.posterior)

    @cached_property
    def scores(self) -> Scores:
        return PairScores.fit(self.network.matrix, self.shares, self._without, self.seed)

    def refit(self, network: Network, seed: int | None) -> np.ndarray:
        other = self._again(network, seed)
        if self._answer is self:
            return other.labels
        return min(other.levels, key=lambda labels: abs(labels.max() - self.labels.max()))

    def _numbered(self, labels: np.ndarray) -> np.ndarray:
        """By falling size, with -1 for the network's other nodes."""
        spread, kept = np.full(self.network.n, -1), labels[self._kept]
        spread[self.found.model.nodes[self._kept]] = ranks(np.bincount(kept))[kept]
        return spread

    def _of_all(self, matrix: sparse.csr_array) -> sparse.csr_array:
        """With the network's nodes as rows, and the columns numbered as `labels` are."""
        order = np.argsort(-np.bincount(self.found.labels[self._kept]), kind="stable")
        rows = indicator(self.found.model.nodes, self.network.n).multiply(self._kept[:, None])
        return sparse.csr_array(rows.T @ matrix[:, order[: self.labels.max() + 1]])

    def _without(self, edges: sparse.csr_array, rng: np.random.Generator) -> sparse.csr_array:
        """The shares, with the labels sampled again after these edges were taken away."""
        model, labels = self.found.model, self.found.labels
        rest = model.relation.edges.matrix()
        rest = rest - rest.multiply(edges[model.nodes][:, model.nodes].sign())
        model = model.with_relation(model.relation._replace(edges=Rows.of(rest)))
        is_fixed = self.network.known_numbers()[model.nodes] >= 0
        sampled = posterior(model, labels, TUNING.sweeps_again, rng, is_fixed)
        return self._of_all(shares(self.found._replace(model=model, posterior=sampled)))
