"""Choosing lam, the weight that draws U and V together."""

import numpy as np

from masked_symnmf.factorize.penalties import inner
from masked_symnmf.factorize.problem import Point, Problem, Stationarity
from masked_symnmf.factorize.spectrum import leading_eigenpairs

MEETING_DISTANCE = 1e-3  # of ‖U - V‖ over ‖U‖
_LONGEST_STAGE = 50


def theorem_bound(problem: Problem, start: np.ndarray) -> float:
    """Just above the bound of Theorem 2, with the Frobenius norm that its proof needs."""
    tol = 1e-4
    smallest = -leading_eigenpairs(-problem.network.adjacency, 1, tol, problem.workers)[0][0]
    residual = problem.errors(start, start)[0] ** 0.5
    bound = (problem.squared_norm**0.5 + residual - smallest + tol * abs(smallest)) / 2
    return float(bound) * (1 + 1e-6)  # the inequality is strict


def first_lam(problem: Problem, lam: float | str, start: np.ndarray) -> float:
    if problem.symmetric:
        return 0.0
    if lam == "auto":
        return problem.scale / 16  # low, since a large lam makes every step short
    return theorem_bound(problem, start) if lam == "bound" else float(lam)


def relative_gap(problem: Problem, point: Point) -> float:
    return point.gap / max(inner(point.U, point.U) ** 0.5, 1e-3 * problem.scale**0.5)


def have_met(problem: Problem, point: Point) -> bool:
    return relative_gap(problem, point) <= MEETING_DISTANCE


def held_apart(problem: Problem, point: Point, stationarity: Stationarity, spent: int) -> bool:
    """Whether the gap is there to stay, rather than a trace of factors still on the move.

    The smaller the gap, the closer to convergence the fit must be, since what is left undone at
    this lam is slower to do at the next. `spent` is the number of iterations at this lam.
    """
    settled = spent >= _LONGEST_STAGE or stationarity.relative < 0.03 * relative_gap(problem, point)
    return settled and problem.lam * point.gap > 3 * stationarity.norm
