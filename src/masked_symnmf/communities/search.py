"""The method from end to end: a resolution, several starts, sampling and their consensus."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.consensus import average, fill_empty, likeliest
from masked_symnmf.communities.merging import merge_down
from masked_symnmf.communities.multilevel import move_at_every_level, move_nodes
from masked_symnmf.communities.planted import Model, label_cost
from masked_symnmf.communities.rows import indicator, renumber
from masked_symnmf.communities.sampling import posterior
from masked_symnmf.communities.splitting import split_up

if TYPE_CHECKING:
    import pandas as pd

_LOWEST_STEP = -4  # each step multiplies the resolution by √2
_PATIENCE = 2  # steps past the best before a direction is given up
_LABEL_COST_SHARE = 0.5  # the full cost would deny the communities of any sparse network
_FINE_RESOLUTION = 4.5
_SETTLED = 1.35  # communities that shrink by less over two steps have a size of their own
_SPREAD_GIVEN, _SPREAD_AUTO = (1.0, 1.5), (0.85, 1.2)  # of the starts, around the resolution
_GOOD_START = 0.85  # of the best score
_SWEEPS, _SWEEPS_IF_LARGE = 8, 3
_STARTS, _STARTS_IF_LARGE = 12, 3
_LARGE = 200_000  # edges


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
    count: int | None  # of communities, or None to choose it
    parts: Parts
    rng: np.random.Generator
    threads: int

    def labels(self) -> np.ndarray:
        """The answer alone, with no test against chance."""
        return self.settle(self.choose(self.trials()).resolution)[0]

    def trials(self) -> list[Trial]:
        """Partitions at rising and at falling resolutions, for as long as their score holds up."""
        tried = {0: self._trial(0)}
        stride = 2 if self._is_large else 1
        for direction in (stride, -stride) if self.parts.resolution else ():
            best, step = 0, direction
            while step >= _LOWEST_STEP and abs(step - best) <= _PATIENCE:
                tried[step] = self._trial(step)
                if tried[step].score >= tried[best].score and tried[step].score > 0:
                    best = step
                step += direction
        return [tried[step] for step in sorted(tried)]

    def choose(self, trials: list[Trial]) -> Trial:
        """The trial with the best score, unless the network has no scale of its own."""
        scores = np.array([trial.score for trial in trials])
        tied = np.flatnonzero(scores == scores.max())
        place = tied[len(tied) // 2]
        if scores[place] <= 0 or (self.count is None and self._never_settles(trials, place)):
            return next(trial for trial in trials if trial.resolution == 1)
        return trials[place]

    def settle(self, resolution: float) -> tuple[np.ndarray, sparse.csr_array]:
        """The labels and their posterior, from several starts around `resolution`."""
        low, high = _SPREAD_AUTO if self.count is None else _SPREAD_GIVEN
        spread = np.geomspace(low, high, _STARTS_IF_LARGE if self._is_large else _STARTS)
        if not self.parts.consensus:
            spread = np.array([np.sqrt(low * high)])
        with ThreadPoolExecutor(self.threads) as pool:
            run = map if self.threads == 1 else pool.map
            starts = list(run(self._start, resolution * spread, self.rng.spawn(len(spread))))

        starts.sort(key=lambda start: -start[0])
        good = min(starts[0][0], _GOOD_START * starts[0][0])
        mean = average([probabilities for score, probabilities in starts if score >= good])
        labels = likeliest(mean)
        if self.count is not None:
            return fill_empty(labels, mean), mean
        return renumber(labels), mean[:, np.unique(labels)]

    @property
    def _is_large(self) -> bool:
        return len(self.model.graph.edges.value) > 2 * _LARGE

    def _partition(self, resolution: float, rng: np.random.Generator, passes: int) -> np.ndarray:
        move = move_at_every_level if self.parts.multilevel else move_nodes
        labels = np.arange(self.model.graph.n, dtype=np.int32)
        for _ in range(passes):
            labels = move(self.model.graph, resolution * self.model.density, labels, rng)
        return labels

    def _score(self, labels: np.ndarray) -> float:
        cost = _LABEL_COST_SHARE * label_cost(labels) if self.count is None else 0
        return self.model.log_likelihood(labels, self.count) - cost

    def _trial(self, step: int) -> Trial:
        labels = self._partition(2 ** (step / 2), self.rng, passes=1 if self._is_large else 2)
        return Trial(2 ** (step / 2), labels, self._score(labels))

    def _never_settles(self, trials: list[Trial], place: int) -> bool:
        """Citation and similarity graphs have tight groups at every scale, so finer always wins."""
        if trials[place].resolution < _FINE_RESOLUTION:
            return False
        coarser, finer = trials[place + 1 - (1 if self._is_large else 2)], trials[place + 1]
        before, after = (self.model.graph.inside(at.labels)[1].sum() for at in (coarser, finer))
        return before > _SETTLED * after

    def _start(self, resolution: float, rng: np.random.Generator) -> tuple[float, sparse.csr_array]:
        labels = self._partition(resolution, rng, passes=2)
        if self.count is not None:
            labels = split_up(self.model, labels, self.count, rng)
            labels = merge_down(self.model, labels, self.count)
        if not self.parts.sampling:
            return self._score(labels), indicator(labels, labels.max() + 1)
        sweeps = _SWEEPS_IF_LARGE if self._is_large else _SWEEPS
        probabilities = posterior(self.model, labels, sweeps, rng)
        return self._score(likeliest(probabilities)), probabilities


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
