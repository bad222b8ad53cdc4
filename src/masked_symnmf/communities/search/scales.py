"""Choosing among the ladders' steps."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from masked_symnmf.communities.model.base import Model
from masked_symnmf.communities.request import Request
from masked_symnmf.communities.search.ladder import Ladder, factor_at, tightest
from masked_symnmf.communities.tuning import TUNING

if TYPE_CHECKING:
    import pandas as pd


class Scale(NamedTuple):
    """What the ladders found at one step, on average."""

    step: int
    resolution: float
    n_communities: int
    likelihood: float
    cost: float


@dataclass(frozen=True)
class Scales:
    tried: list[Scale]
    request: Request
    overcount: float = 1.0  # the likelihood is divided by the excess of triangles,
    seen: float = 1.0  # and by how far the pairs were mostly observed

    @classmethod
    def of(cls, ladders: list[Ladder], model: Model, request: Request) -> "Scales":
        tried = []
        for step in range(min(ladders[0]), min(map(max, ladders)) + 1):
            facts = [(labels.max() + 1, *fit) for labels, *fit in (each[step] for each in ladders)]
            count, *fit = np.mean(facts, axis=0).tolist()
            resolution = (request.resolution or 1) * factor_at(step)
            tried.append(Scale(step, resolution, round(count), *fit))
        if request.count:
            return cls(tried, request)
        overcount = model.overcount(tightest(ladders), request.rng)
        # Hiding pairs takes from the likelihood and not from the cost, which would coarsen.
        seen = float(np.clip(model.observed_share / TUNING.mostly_observed, TUNING.least_cost, 1))
        for discount in (overcount if request.uses("triangles") else 1, 1):
            if any(scale.likelihood > discount * scale.cost for scale in tried):
                return cls(tried, request, discount, seen)
        return cls(tried, request)

    def score(self, likelihood: float, cost: float) -> float:
        return likelihood if self.request.count else likelihood / self.overcount / self.seen - cost

    @cached_property
    def chosen(self) -> Scale:
        """The middle of the best scales. If none pays for its labels, that of modularity."""
        best = max(scores := [self.score(scale.likelihood, scale.cost) for scale in self.tried])
        tied = [scale for scale, score in zip(self.tried, scores, strict=True) if score == best]
        is_free = self.request.resolution is None and self.request.uses("resolution")
        if is_free and best > 0 and tied[0].n_communities > 1:
            return tied[len(tied) // 2]
        return next(scale for scale in self.tried if scale.step == 0)

    def resolutions(self, starts: int) -> list[float]:
        """One for each start. With a count given, the best scale tends to have too many
        communities, so they lie below it, but not where many would have to be split."""
        step, count = self.chosen.step, self.request.count
        if count is None or self.request.resolution is not None:
            return [self.chosen.resolution] * starts
        enough = (each.step for each in self.tried if each.n_communities >= TUNING.nearly * count)
        lowest = int(np.clip(min(enough, default=step), step - TUNING.reach, step))
        return list(map(factor_at, np.linspace(lowest, max(step, lowest + 1), starts)))

    def table(self, count: int, chosen: Scale | None = None) -> "pd.DataFrame":
        """One row for each count tried. The `chosen` scale stands for the `count` it settled on."""
        import pandas as pd  # slow to import, and nothing else in a fit needs it

        def row(scale: Scale) -> tuple[float, float]:
            return self.score(scale.likelihood, scale.cost), scale.resolution

        rows = {min(count, 1): (0.0, 0.0)}
        for scale in sorted(self.tried, key=lambda scale: row(scale)[0]):
            if scale.n_communities not in (1, chosen and chosen.n_communities):
                rows[scale.n_communities] = row(scale)
        rows |= {count: row(chosen)} if chosen else {}
        return pd.DataFrame(
            [(int(tried), *rows[tried], tried == count) for tried in sorted(rows)],
            columns=["n_communities", "score", "resolution", "chosen"],
        )
