"""What a method found, in the one form that the page takes."""

import warnings
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from masked_symnmf.communities.find import fulfil
from masked_symnmf.communities.result import Communities, at_level
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import ObservedNetwork


class Level(NamedTuple):
    labels: np.ndarray
    confidence: np.ndarray


@dataclass(frozen=True)
class Finding:
    network: ObservedNetwork
    levels: list[Level]  # nested, from coarse to fine
    chosen: int  # the place of the answer among them
    scores_between: Callable[[np.ndarray, np.ndarray], np.ndarray]  # rows by columns
    score_means: str  # completes "A score is"
    refit: Callable[[Mask, bool], np.ndarray]  # the labels under a mask, with or without a new seed
    evidence: pd.DataFrame | None  # for the count, if it was chosen
    known: Mapping[int, Any] = field(default_factory=dict)  # the given label of a position
    attribute_weight: float | None = None

    @property
    def answer(self) -> Level:
        return self.levels[self.chosen]

    @classmethod
    def of(cls, found: Communities) -> "Finding":
        counts = [labels.max() + 1 for labels in found.levels]
        chosen = counts.index(found.n_communities)
        levels = [at_level(found, at) for at in range(len(counts))]
        request, network, side = found._question
        return cls(
            network,
            [Level(level.labels, level.confidence) for level in levels],
            chosen,
            lambda rows, columns: found._scores.between(rows, columns),
            "the expected weight, where a typical edge counts 1",
            partial(_refit, found),
            found.evidence if request.resolution is None else None,
            side.known,
            found.attribute_weight,
        )


def _refit(found: Communities, mask: Mask, has_new_seed: bool) -> np.ndarray:
    request, network, side = found._question
    rng = deepcopy(request.rng)
    request = replace(
        request,
        rng=np.random.default_rng(rng.integers(2**31)) if has_new_seed else rng,
        informative_mask=request.informative_mask and mask is network.mask,
        verbose=False,
    )
    with warnings.catch_warnings(action="ignore"):  # they would be taken for the answer's
        other = fulfil(request, network._replace(mask=mask), None, side)
    if found._best is None:
        return other.labels
    return min(other.levels, key=lambda labels: abs(labels.max() - found.labels.max()))
