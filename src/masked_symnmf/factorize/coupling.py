"""Choosing lam, the weight that draws U and V together."""

import numpy as np

from masked_symnmf.factorize.penalties import inner
from masked_symnmf.factorize.problem import Point, Problem, Stationarity
from masked_symnmf.factorize.starts import extreme_eigenpairs

MEETING_DISTANCE = 1e-3  # of ‖U - V‖ over ‖U‖


def theorem_bound(problem: Problem, start: np.ndarray) -> float:
    """Just above the bound of Theorem 2, with the Frobenius norm that its proof needs."""
    values, _ = extreme_eigenpairs(problem.network.adjacency, 1, "SA", 1e-6)
    residual = problem.errors(start, start)[0] ** 0.5
    bound = (problem.squared_norm**0.5 + residual - float(values[0])) / 2
    return bound * (1 + 1e-6)  # the inequality is strict, and the eigenvalue is good to this much


def first_lam(problem: Problem) -> float:
    """Where "auto" begins: low, since a large lam makes every step short."""
    return problem.scale / 16


def have_met(problem: Problem, point: Point) -> bool:
    size = max(inner(point.U, point.U) ** 0.5, 1e-3 * problem.scale**0.5)
    return point.gap <= MEETING_DISTANCE * size


def held_apart(problem: Problem, point: Point, stationarity: Stationarity) -> bool:
    """Whether the gap is there to stay, rather than a trace of factors still on the move."""
    return problem.lam * point.gap > 3 * stationarity.norm
