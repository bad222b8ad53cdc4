"""The estimator's parameters, checked."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.factorize.solvers import NAMES, SYMMETRIC_NAMES
from masked_symnmf.factorize.stopping import DEFAULT_TOL


@dataclass(frozen=True)
class Settings:
    """All that shapes a fit but the rank. `MaskedSymNMF` describes each field."""

    solver: str
    symmetric: bool
    lam: float | str
    alpha: float
    beta: float
    gamma: float
    init: Any
    max_iter: int
    tol: float | None
    stop: str
    max_time: float | None
    random_state: Any
    n_jobs: int | None

    def __post_init__(self) -> None:
        _check_choice("symmetric", self.symmetric, (False, True))
        _check_choice("solver", self.solver, NAMES)
        if self.symmetric:
            _check_choice("with symmetric=True, solver", self.solver, SYMMETRIC_NAMES)
        _check_choice("stop", self.stop, tuple(DEFAULT_TOL))
        if isinstance(self.init, str) and self.init not in ("svd", "random"):
            raise InputError(f"init must be 'svd', 'random' or an array, got {self.init!r}")
        _check_number("lam", self.lam, Real, also=("auto", "bound"))
        for name in ("alpha", "beta", "gamma"):
            _check_number(name, getattr(self, name), Real)
        for name in ("tol", "max_time"):
            _check_number(name, getattr(self, name), Real, also=(None,))
        _check_number("max_iter", self.max_iter, Integral)
        if self.n_jobs is not None and not (isinstance(self.n_jobs, Integral) and self.n_jobs):
            raise InputError(f"n_jobs must be None or a nonzero integer, got {self.n_jobs!r}")

    @property
    def penalised(self) -> bool:
        return bool(self.alpha or self.beta or self.gamma)


def checked_ranks(n_components: Any, n: int) -> list[int] | None:
    """The ranks to choose among, ascending, or None for "auto"."""
    if isinstance(n_components, str) and n_components == "auto":
        return None
    is_list = isinstance(n_components, list | tuple | range) or np.ndim(n_components) == 1
    ranks = list(n_components) if is_list else [n_components]
    if not ranks or not all(_is_number(rank, Integral) and 1 <= rank <= n for rank in ranks):
        raise InputError(
            f"n_components (the rank) must be an integer from 1 to {n}, the number of nodes "
            f"(n_samples={n}), a list of such, or 'auto', got {n_components!r}"
        )
    return sorted(set(map(int, ranks)))


def _is_number(value: Any, kind: Any) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def _check_choice(name: str, value: Any, allowed: tuple[Any, ...]) -> None:
    if np.ndim(value) or value not in allowed:
        raise InputError(f"{name} must be {' or '.join(map(repr, allowed))}, got {value!r}")


def _check_number(name: str, value: Any, kind: Any, also: tuple[Any, ...] = ()) -> None:
    if isinstance(value, str | None) and value in also:
        return
    if not _is_number(value, kind) or not 0 <= value < np.inf:
        number = "an integer" if kind is Integral else "a finite number"
        allowed = " or ".join([f"{number} of at least 0", *map(repr, also)])
        raise InputError(f"{name} must be {allowed}, got {value!r}")
