"""Alternating minimisation: what HALS, PGD and ANLS share, given their kernel for rows."""

from collections.abc import Callable

import numpy as np

from masked_symnmf.factorize.penalties import Penalty, inner, total_gradient
from masked_symnmf.factorize.problem import Point, Problem
from masked_symnmf.factorize.products import Fixed, Span
from masked_symnmf.factorize.subproblem import Half, Programme

_MOST_DOUBLINGS = 60
_ROUNDING = 16 * np.finfo(np.float64).eps


class Alternating:
    extrapolates = True
    multiplicative = False
    kernel: Callable[..., None]
    # Looking for zeros that should rise costs as much as all the rest, and few do.
    scan_every = 4

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.scans, self._steps = True, 0
        self._programmes = [Programme.allocate(problem.rank) for _ in range(problem.workers.count)]

    def step(self, U: np.ndarray, V: np.ndarray) -> Point:
        """One iteration, in place."""
        self.update("U", U, V)
        errors = self.update("V", V, U)
        self._steps += 1
        self.scans = self._steps < self.scan_every or self._steps % self.scan_every == 0
        return self.problem.point(U, V, errors)

    def update(self, factor: str, F: np.ndarray, G: np.ndarray) -> list[float]:
        """Lower the objective in F, and return the two `Problem.errors` afterwards.

        Penalties tie rows together. They are replaced by a quadratic that touches them at F and
        separates by rows; as long as it lies above them, lowering it lowers the objective.
        """
        penalties, fixed = self.problem.penalties[factor], self.problem.fix(G)
        slope = total_gradient(penalties, F)
        curvature = np.zeros(len(slope))
        if not penalties:
            return self._solve(fixed, F, slope, curvature)
        for penalty in penalties:
            curvature += penalty.curvature(F)
        before = F.copy()
        for _ in range(_MOST_DOUBLINGS):
            linear = slope - curvature[:, None].astype(F.dtype) * before
            errors = self._solve(fixed, F, linear, curvature)
            if _lies_above(penalties, before, F, slope, curvature):
                return errors
            F[:] = before
            curvature *= 2
        return self.problem.errors(F, G)

    def _solve(
        self, fixed: Fixed, F: np.ndarray, linear: np.ndarray, curvature: np.ndarray
    ) -> list[float]:
        problem = self.problem
        # Hidden pairs are subtracted, so a true zero can come out as rounding of either sign.
        least = _ROUNDING * abs(fixed.grams.diagonal(0, 1, 2)).sum(axis=0) + problem.negligible**2
        half = Half(F, problem.lam, linear, curvature, least, problem.negligible, self.scans)

        def visit(span: Span) -> None:
            type(self).kernel(fixed, half, self._programmes[span.worker], span)

        error, squared_gap = problem.visit_rows(fixed, F, visit, with_model=self.scans)
        return [max(error + problem.squared_norm, 0.0), squared_gap]


def _lies_above(
    penalties: list[Penalty],
    before: np.ndarray,
    after: np.ndarray,
    slope: np.ndarray,
    curvature: np.ndarray,
) -> bool:
    if all(penalty.degree <= 2 for penalty in penalties):
        return True  # their Hessians are constant, so the bound holds everywhere
    move = after - before
    old, new = (sum(penalty.value(F) for penalty in penalties) for F in (before, after))
    bound = old + inner(slope, move) + inner(curvature[:, None] * move, move) / 2
    return bool(new <= bound + 16 * np.finfo(after.dtype).eps * (old + curvature.max()))
