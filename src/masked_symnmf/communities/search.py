"""The method from end to end: a resolution, several starts, sampling and their consensus."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.consensus import average, fill_empty, likeliest
from masked_symnmf.communities.merging import merge_down
from masked_symnmf.communities.multilevel import move_at_every_level, move_nodes
from masked_symnmf.communities.planted import Model, label_cost
from masked_symnmf.communities.rows import indicator, renumber
from masked_symnmf.communities.sampling import posterior

if TYPE_CHECKING:
    import pandas as pd

_STEP = 2**0.5  # between the resolutions tried
_LOWEST_STEP = -4
_PATIENCE = 2  # steps past the best before a direction is given up
_LABEL_COST_SHARE = 0.5
_FINE = 4.5
_SETTLED = 0.15
_LARGE = 200_000  # edges
SPREAD = (1, 1.5)
AUTOSPREAD = (0.85, 1.2)
KEEP = 0.5
SWEEPS = 6
STARTS = 12


@dataclass(frozen=True)
class Parts:
    """The parts of the method that an ablation can take out."""

    mask: bool = True
    degree_correction: bool = True
    multilevel: bool = True
    resolution: bool = True
    sampling: bool = True
    consensus: bool = True


class Trial(NamedTuple):
    resolution: float
    labels: np.ndarray
    score: float


@dataclass(frozen=True)
class Search:
    model: Model
    parts: Parts
    rng: np.random.Generator
    threads: int

    @property
    def is_large(self) -> bool:
        return len(self.model.graph.edges.value) > 2 * _LARGE

    def partition(self, resolution: float, rng: np.random.Generator, passes: int = 2) -> np.ndarray:
        move = move_at_every_level if self.parts.multilevel else move_nodes
        labels = np.arange(self.model.graph.n, dtype=np.int32)
        for _ in range(passes):
            labels = move(self.model.graph, resolution * self.model.density, labels, rng)
        return labels

    def trials(self, count: int | None) -> list[Trial]:
        """Partitions at rising and falling resolutions, for as long as their score improves."""

        def trial(step: int) -> Trial:
            labels = self.partition(_STEP**step, self.rng, 1 if self.is_large else 2)
            score = self.model.log_likelihood(labels, count)
            if count is None:
                score -= _LABEL_COST_SHARE * label_cost(labels)
            return Trial(_STEP**step, labels, score)

        tried = {0: trial(0)}
        for direction in (1, -1) if self.parts.resolution else ():
            step = direction
            while step >= _LOWEST_STEP:
                best = max(tried, key=lambda at: tried[at].score)
                if abs(step - best) > _PATIENCE:
                    break
                tried[step] = trial(step)
                step += direction
        return [tried[step] for step in sorted(tried)]

    def choose(self, trials: list[Trial], count: int | None) -> Trial:
        place = int(np.argmax([trial.score for trial in trials]))
        best = trials[place]
        if count is None and best.resolution > _FINE:
            coarser, finer = (
                self.model.graph.inside(trials[at].labels)[1].sum()
                for at in (place - 1, min(place + 1, len(trials) - 1))
            )
            if np.log(coarser / finer) / 2 > _SETTLED:
                return next(trial for trial in trials if trial.resolution == 1)
        return best

    def settle(self, resolution: float, count: int | None) -> tuple[np.ndarray, sparse.csr_array]:
        """The labels, and each node's probabilities, from starts around `resolution`."""

        def start(resolution: float, rng: np.random.Generator) -> tuple[float, sparse.csr_array]:
            labels = self.partition(resolution, rng)
            if count is not None:
                while labels.max() + 1 < count:
                    resolution *= _STEP
                    labels = self.partition(resolution, rng)
                labels = merge_down(self.model, labels, count)
            if self.parts.sampling:
                probabilities = posterior(self.model, labels, SWEEPS, rng)
            else:
                probabilities = indicator(labels, labels.max() + 1)
            labels = likeliest(probabilities)
            score = self.model.log_likelihood(labels)
            if count is None:
                score -= _LABEL_COST_SHARE * label_cost(labels)
            return score, probabilities

        starts = (4 if self.is_large else STARTS) if self.parts.consensus else 1
        spread = np.geomspace(*(AUTOSPREAD if count is None else SPREAD), starts)
        runs = self.map(start, resolution * spread, self.rng.spawn(starts))
        runs.sort(key=lambda run: -run[0])
        mean = average([probabilities for _, probabilities in runs[: max(1, int(starts * KEEP))]])
        labels = likeliest(mean)
        if count is not None:
            return fill_empty(labels, mean), mean
        return renumber(labels), mean[:, np.unique(labels)]

    def map(self, function: Callable[..., Any], *arguments: Iterable[Any]) -> list[Any]:
        if self.threads == 1:
            return list(map(function, *arguments))
        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(function, *arguments))


def evidence_table(trials: list[Trial], chosen: Trial | None, count: int) -> "pd.DataFrame":
    """One row for each count tried. The chosen trial stands for the `count` it settled on."""
    import pandas as pd  # slow to import, and nothing else in a fit needs it

    rows = {min(count, 1): (0.0, 0.0)}
    for trial in sorted(trials, key=lambda trial: trial.score):
        if trial is not chosen and trial.labels.any():
            rows[trial.labels.max() + 1] = trial.score, trial.resolution
    if chosen is not None:
        rows[count] = chosen.score, chosen.resolution
    return pd.DataFrame(
        [(int(tried), *rows[tried], tried == count) for tried in sorted(rows)],
        columns=["n_communities", "score", "resolution", "chosen"],
    )
