"""When a fit has converged."""

from collections.abc import Sequence
from dataclasses import dataclass

from masked_symnmf.factorize.problem import Stationarity

DEFAULT_TOL = {"kkt": 1e-5, "paper": 1e-6}


@dataclass(frozen=True)
class Stopping:
    rule: str
    tol: float
    window: int
    max_iter: int
    max_time: float

    @classmethod
    def make(
        cls, rule: str, tol: float | None, solver: str, max_iter: int, max_time: float | None
    ) -> "Stopping":
        return cls(
            rule,
            DEFAULT_TOL[rule] if tol is None else tol,
            window=50 if solver == "pgd" else 100,
            max_iter=max_iter,
            max_time=float("inf") if max_time is None else max_time,
        )

    def converged(self, stationarity: Stationarity, objectives: Sequence[float]) -> bool:
        """`objectives` are those since lam last changed."""
        if self.rule == "kkt":
            return stationarity.relative < self.tol
        if stationarity.norm < self.tol:
            return True
        long_enough = len(objectives) > self.window
        return long_enough and abs(objectives[-1 - self.window] - objectives[-1]) < self.tol
