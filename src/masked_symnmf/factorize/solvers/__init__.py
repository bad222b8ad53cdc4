"""One file a solver. Each defines a class `Solver` that fits the protocol below."""

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, ClassVar, Protocol

if TYPE_CHECKING:
    import numpy as np

    from masked_symnmf.factorize.problem import Point, Problem

_MODULES = sorted(module.name for module in iter_modules(__path__))
_SYMMETRIC = "symmetric_"

NAMES = tuple(name for name in _MODULES if not name.startswith(_SYMMETRIC))
SYMMETRIC_NAMES = tuple(m.removeprefix(_SYMMETRIC) for m in _MODULES if m.startswith(_SYMMETRIC))


class Solver(Protocol):
    extrapolates: ClassVar[bool]  # whether a step may start beyond the last point; see momentum.py
    multiplicative: ClassVar[bool]  # whether an entry that reaches zero would stay there

    def __init__(self, problem: "Problem") -> None: ...

    def step(self, U: "np.ndarray", V: "np.ndarray") -> "Point":
        """Update the factors in place, without raising the objective."""


def solver_class(name: str, symmetric: bool = False) -> type[Solver]:
    """Imports by name, so that a fit depends on no other solver's code."""
    module = import_module(f"{__name__}.{_SYMMETRIC if symmetric else ''}{name}")
    solver: type[Solver] = module.Solver
    return solver
