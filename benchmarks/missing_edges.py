"""The first call of `missing_edges`, which fits the scores of pairs and searches for the best."""

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
from cases import Case, planted, star
from timing import Figure, processor_seconds

from masked_symnmf import find_communities

SMALL_STAR, LARGE_STAR, LARGE = 4_000, 40_000, 1_000_000


def times(case: Case, repeats: int = 1) -> np.ndarray:
    """Of the fit, and of ten missing edges after it."""

    def once() -> tuple[float, float]:
        find, found = partial(find_communities, case.X, mask=case.mask, random_state=0), []
        with warnings.catch_warnings(action="ignore"):  # that a star has no communities
            fitting = processor_seconds(lambda: found.append(find()))
        return fitting, processor_seconds(lambda: found[0].missing_edges(10))

    return np.min([once() for _ in range(repeats)], axis=0)


def measure() -> Iterator[Figure]:
    small, large = (times(star(n), 2)[1] for n in (SMALL_STAR, LARGE_STAR))
    name = f"a star of {LARGE_STAR:,} nodes"
    yield f"{name}: seconds", large, ""
    yield f"{name}: time / at {SMALL_STAR:,}", large / small, "at most 15"
    fitting, ranking = times(planted(LARGE, "surveyed"))
    yield f"planted, {LARGE:,} nodes: seconds", ranking, ""
    yield f"planted, {LARGE:,} nodes: time / the fit's", ranking / fitting, "at most 0.3"
