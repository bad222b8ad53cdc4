"""What the caller asks of `find_communities`, checked."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from joblib import effective_n_jobs

from masked_symnmf.errors import InputError
from masked_symnmf.seeds import generator


@dataclass(frozen=True)
class Request:
    count: int | None  # of communities, or None to choose it
    resolution: float | None
    min_size: int
    informative_mask: bool
    rng: np.random.Generator
    threads: int
    verbose: bool
    without: str | None = None  # the part that an ablation takes out

    def uses(self, part: str) -> bool:
        return part != self.without

    @classmethod
    def checked(
        cls,
        n: int,
        n_communities: Any,
        *,
        resolution: Any = None,
        min_size: Any = 1,
        informative_mask: Any = False,
        random_state: Any = None,
        n_jobs: Any = None,
        verbose: Any = False,
    ) -> "Request":
        is_auto = isinstance(n_communities, str) and n_communities == "auto"
        if not (is_auto or (is_whole(n_communities) and 1 <= n_communities <= n)):
            raise InputError(
                f'n_communities must be "auto" or a whole number from 1 to {n}, '
                f"got {n_communities!r}"
            )
        if not (is_whole(min_size) and min_size >= 1):
            raise InputError(f"min_size must be a whole number from 1 up, got {min_size!r}")
        if not isinstance(informative_mask, bool | np.bool_):
            raise InputError(f"informative_mask must be True or False, got {informative_mask!r}")
        if n_jobs is not None and not (isinstance(n_jobs, Integral) and n_jobs):
            raise InputError(f"n_jobs must be None or a nonzero integer, got {n_jobs!r}")
        return cls(
            None if is_auto else int(n_communities),
            None if resolution is None else _resolution(resolution),
            int(min_size),
            bool(informative_mask),
            _generator(random_state),
            int(effective_n_jobs(n_jobs)),
            bool(verbose),
        )


def is_whole(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _resolution(value: Any) -> float:
    least, most = 1e-6, 1e6
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        raise InputError(
            f"resolution must be a number from {least:f} to {most:,.0f}, got {value!r}"
        )
    return float(value)


def _generator(random_state: Any) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31, size=4)
    elif isinstance(random_state, np.random.Generator):
        random_state = random_state.integers(2**31, size=4)
    return generator(random_state)
