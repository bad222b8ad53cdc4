"""When a fit has converged."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, log

from masked_symnmf.factorize.problem import Stationarity

DEFAULT_TOL = {"kkt": 1e-5, "paper": 1e-6}
CHECK_EVERY = 10  # iterations; a check costs almost as much as one

_STALL = 2e-3
_SETTLING = 40  # iterations, whose large steps say nothing about the later ones
_SHORTEST_STALL, _LONGEST_STALL = 15, 300


@dataclass(frozen=True)
class Stopping:
    rule: str
    tol: float
    solver: str
    max_iter: int
    max_time: float
    ends_at_stall: bool

    @classmethod
    def make(
        cls, rule: str, tol: float | None, solver: str, max_iter: int, max_time: float | None
    ) -> "Stopping":
        return cls(
            rule,
            DEFAULT_TOL[rule] if tol is None else tol,
            solver,
            max_iter,
            max_time=float("inf") if max_time is None else max_time,
            ends_at_stall=rule == "kkt" and tol is None,
        )

    def converged(self, stationarity: Stationarity, objectives: Sequence[float]) -> bool:
        """`objectives` are those since lam last changed."""
        if self.rule == "kkt":
            return stationarity.relative < self.tol
        if stationarity.norm < self.tol:
            return True
        window = 50 if self.solver == "pgd" else 100
        return len(objectives) > window and abs(objectives[-1 - window] - objectives[-1]) < self.tol

    def iterations_left(self, before: float, now: float) -> int:
        """If the relative residual goes on falling as between these two checks; 0 if unknown."""
        if self.rule != "kkt" or not 0 < self.tol < now < before:
            return 0
        return ceil(CHECK_EVERY * log(now / self.tol) / log(before / now))

    def stalled(self, objectives: Sequence[float], at_zero: float) -> bool:
        """Whether the objective hardly moved in the later half of the fit.

        Hardly, that is, beside the objective, which a near-exact fit takes towards zero, and beside
        its fall from `at_zero`, where the factors are zero: on a sparse network that is far less.
        """
        window = min((len(objectives) - _SETTLING) // 2, _LONGEST_STALL)
        # An entry near zero takes long to grow by multiplication, and the objective waits for it.
        shortest = _LONGEST_STALL if self.solver == "mu" else _SHORTEST_STALL
        if not self.ends_at_stall or window < shortest:
            return False
        recent, now = objectives[-1 - window :], objectives[-1]
        return max(recent) - min(recent) <= _STALL * min(now, abs(at_zero - now))
