"""The method from end to end: ladders, a scale, their consensus there, and sampling."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import sparse

from masked_symnmf.communities.chance import pieces
from masked_symnmf.communities.consensus import (
    average,
    core_groups,
    fill_empty,
    likeliest,
    reinforced,
)
from masked_symnmf.communities.ladder import LOWEST_STEP, Ladder, descend, factor_at, finest
from masked_symnmf.communities.merging import merge_down, merge_small
from masked_symnmf.communities.multilevel import move_at_every_level, move_nodes
from masked_symnmf.communities.planted import Model, label_cost
from masked_symnmf.communities.progress import Progress
from masked_symnmf.communities.request import Request
from masked_symnmf.communities.rows import alone, indicator, renumber
from masked_symnmf.communities.sampling import posterior
from masked_symnmf.communities.splitting import split_up
from masked_symnmf.communities.triangles import triangle_excess

Result = TypeVar("Result")

_REACH = 2  # steps on either side of the chosen one that have a say in the consensus
_NEARLY = 2 / 3  # of a given count: the rest can be made up by splitting
_GOOD_START = 0.9  # of the best likelihood for a given count
_FEWEST_STARTS, _MOST_STARTS = 2, 10
_EDGES_OF_ALL_STARTS = 1_000_000  # in a larger network chance matters less, and time more


class Scale(NamedTuple):
    """What the ladders found at one step, on average."""

    step: int
    resolution: float
    n_communities: int
    score: float


@dataclass(frozen=True)
class Search:
    model: Model
    request: Request

    @cached_property
    def ladders(self) -> list[Ladder]:
        model, request, progress = self.model, self.request, self._progress
        thorough = self._starts > _FEWEST_STARTS

        def climb_down(_: int, rng: np.random.Generator) -> Ladder:
            top, labels = finest(model, self._resolution, rng)
            progress.finished("found the finest communities")
            ladder = descend(model, self._resolution, top, labels, request.count, thorough, rng)
            progress.finished("merged them into coarser ones")
            return ladder

        return self._each_start(climb_down)

    @cached_property
    def tightest(self) -> np.ndarray:
        """The labels that give the shortest description of the network."""
        rungs = (rung for ladder in self.ladders for rung in ladder.values())
        return max(rungs, key=lambda rung: (rung.cost > 0, rung.likelihood - rung.cost)).labels

    @cached_property
    def scales(self) -> list[Scale]:
        return [
            Scale(step, self._resolution * factor_at(step), round(count), self._score(*fit))
            for step, (count, *fit) in self._means.items()
        ]

    @cached_property
    def chosen(self) -> Scale:
        """The middle of the best scales. If none pays for its labels, that of modularity."""
        best = max(scale.score for scale in self.scales)
        tied = [scale for scale in self.scales if scale.score == best]
        is_free = self.request.resolution is None and self.request.parts.resolution
        if is_free and best > 0 and tied[0].n_communities > 1:
            return tied[len(tied) // 2]
        return next(scale for scale in self.scales if scale.step == 0)

    @cached_property
    def placed(self) -> np.ndarray:
        """The nodes that get a community. With a count given, a small separate piece is left out
        unless it holds one of that many largest communities: nothing says which it should join."""
        graph, count = self.model.graph, self.request.count
        if count is None or count == 1:
            return np.arange(graph.n)
        rungs = (ladder[self.chosen.step] for ladder in self.ladders)
        labels = max(rungs, key=lambda rung: rung.likelihood).labels
        piece = pieces(graph.edges.matrix(graph.n))
        largest = np.argsort(-graph.volumes(labels), kind="stable")[:count]
        is_large = np.bincount(piece)[piece] >= graph.n / count
        return np.flatnonzero(is_large | np.isin(piece, piece[np.isin(labels, largest)]))

    @cached_property
    def model_of_placed(self) -> Model:
        return self.model.among(self.placed)

    def settle(self) -> tuple[np.ndarray, sparse.csr_array]:
        """The labels of the placed nodes, and their posterior."""
        mean = average(self._posteriors())
        labels = likeliest(mean)
        if self.request.count is not None:
            labels = fill_empty(labels, mean)
        labels, mean = renumber(labels), mean[:, np.unique(labels)]
        if self.request.resolution is not None:  # sampling would undo it, so it moves no node
            mean = posterior(self.model_of_placed, labels, self._starts, self.request.rng)
        kept = merge_small(self.model_of_placed.graph, labels, self.request.min_size)
        return kept[labels], mean @ indicator(kept, kept.max() + 1)

    def scale_of(self, labels: np.ndarray) -> Scale:
        """The chosen one, unless a minimum size may have made `labels` something else."""
        if self.request.min_size == 1:
            return self.chosen
        score = self._score(self.model.log_likelihood(labels), label_cost(labels))
        return self.chosen._replace(n_communities=labels.max() + 1, score=score)

    def _posteriors(self) -> list[sparse.csr_array]:
        """One from each good start, the best first."""
        model, count, parts = self.model_of_placed, self.request.count, self.request.parts
        is_free = self.request.resolution is None
        near = [
            rung.labels[self.placed]
            for ladder in self.ladders
            for step, rung in ladder.items()
            if abs(step - self.chosen.step) <= _REACH
        ]
        core = core_groups(near)
        agreed = reinforced(model.graph, core, near) if parts.consensus else model.graph
        of_groups = agreed.merged(core)
        resolutions = self._fan() if count and is_free else [self.chosen.resolution] * self._starts

        def start(number: int, rng: np.random.Generator) -> tuple[float, sparse.csr_array]:
            price = resolutions[number] * model.density
            labels = alone(of_groups.n)
            for _ in range(2 if parts.multilevel else 0):
                labels = move_at_every_level(of_groups, price, labels, rng)
            labels = move_nodes(agreed, price, labels[core], rng)
            if count is not None:
                labels = merge_down(model, split_up(model, labels, count, rng), count)
            self._progress.finished("settled on a scale")
            probabilities = indicator(labels, labels.max() + 1)
            if parts.sampling and is_free:
                probabilities = posterior(model, labels, self._starts, rng)
                labels = likeliest(probabilities)
            self._progress.finished("sampled the labels")
            return self._score(model.log_likelihood(labels), label_cost(labels)), probabilities

        starts = sorted(self._each_start(start), key=lambda start: -start[0])
        good = _GOOD_START * starts[0][0] if count and starts[0][0] > 0 else -np.inf
        return [probabilities for score, probabilities in starts if score >= good]

    def _fan(self) -> list[float]:
        """The starts' resolutions for a given count. The best scale tends to have too many
        communities, so they lie below it, but not where many would have to be split."""
        step, count = self.chosen.step, self.request.count or 1
        enough = (scale.step for scale in self.scales if scale.n_communities >= _NEARLY * count)
        lowest = int(np.clip(min(enough, default=step), step - _REACH, step))
        return list(map(factor_at, np.linspace(lowest, max(step, lowest + 1), self._starts)))

    @cached_property
    def _means(self) -> dict[int, list[float]]:
        """At each step that all ladders have: the mean count, likelihood and cost."""
        means = {}
        for step in range(LOWEST_STEP, min(map(max, self.ladders)) + 1):
            rungs = (ladder[step] for ladder in self.ladders)
            facts = [(labels.max() + 1, likelihood, cost) for labels, likelihood, cost in rungs]
            means[step] = np.mean(facts, axis=0).tolist()
        return means

    @property
    def _resolution(self) -> float:
        return self.request.resolution or 1.0

    @cached_property
    def _excess(self) -> float:
        """What the likelihood is divided by, unless no labels would then pay for themselves."""
        if not self.request.parts.triangles:
            return 1
        excess = triangle_excess(self.model, self.tightest, self.request.rng)
        pays = any(likelihood > excess * cost for _, likelihood, cost in self._means.values())
        return excess if pays else 1

    @property
    def _starts(self) -> int:
        """Also the number of sweeps in each start's sampling."""
        edges = len(self.model.graph.edges.value) // 2
        return min(max(_EDGES_OF_ALL_STARTS // edges, _FEWEST_STARTS), _MOST_STARTS)

    @cached_property
    def _progress(self) -> Progress:
        return Progress(4 * self._starts, self.request.verbose)

    def _score(self, likelihood: float, cost: float) -> float:
        return likelihood if self.request.count else likelihood / self._excess - cost

    def _each_start(self, work: Callable[[int, np.random.Generator], Result]) -> list[Result]:
        """Each has its own stream of random numbers, so threads change nothing."""
        request = self.request
        streams = request.rng.spawn(self._starts if request.parts.consensus else 1)
        with ThreadPoolExecutor(request.threads) as pool:
            run = map if request.threads == 1 else pool.map
            return list(run(work, range(len(streams)), streams))
