"""The paper's Algorithm 2.1: each factor in turn is solved to optimality, by active sets."""

from itertools import islice

import numpy as np

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.factorize.alternating import Alternating
from masked_symnmf.factorize.momentum import iterate
from masked_symnmf.factorize.problem import Point
from masked_symnmf.factorize.products import add_scaled, dot
from masked_symnmf.factorize.subproblem import Row, Side, build_programme, choose_entries, store_row

_MOST_REPEATS = 5000


@compiled_in_place
def _newton_step(row: Row, size: int, free: np.ndarray, step: np.ndarray) -> None:
    """Solve `H step = -gradient` on the free entries by Cholesky; the others get a step of 0."""
    lower = row.spare[2:]
    for a in range(size):
        lower[a, :size] = 0
        step[a] = 0
        if not free[a]:
            continue
        for b in range(a):
            if free[b]:
                lower[a, b] = (row.hessian[a, b] - dot(lower[a, :b], lower[b])) / lower[b, b]
        pivot = row.hessian[a, a] - dot(lower[a, :a], lower[a])
        lower[a, a] = np.sqrt(max(pivot, 1e-10 * row.hessian[a, a]))  # singular if lam is 0
        step[a] = (-row.gradient[a] - dot(lower[a, :a], step)) / lower[a, a]
    for a in range(size - 1, -1, -1):
        if free[a]:
            step[a] /= lower[a, a]
            add_scaled(step[:a], -step[a], lower[a])


@compiled_in_place
def _keenest(row: Row, size: int, negligible: float) -> int:
    """The entry at zero that gains most by rising, or -1 if none would rise noticeably."""
    keenest, largest = -1, negligible
    for a in range(size):
        rise = -row.gradient[a] / row.hessian[a, a]
        if row.x[a] == 0 and rise > largest:
            keenest, largest = a, rise
    return keenest


@compiled_in_place
def solve(row: Row, size: int, negligible: float) -> None:
    """Lawson and Hanson's method, started from x. Every move is feasible and downhill."""
    x, free, step = row.x, row.spare[0], row.spare[1]
    for a in range(size):
        free[a] = x[a] > 0
    for _ in range(10 * size):
        _newton_step(row, size, free, step)
        share, blocker = 1.0, -1
        for a in range(size):
            if x[a] + share * step[a] < 0:
                share, blocker = -x[a] / step[a], a
        for a in range(size):
            x[a] = max(x[a] + share * step[a], 0.0)
            add_scaled(row.gradient[:size], share * step[a], row.hessian[a])
        if blocker >= 0:
            x[blocker] = free[blocker] = 0
            continue
        entering = _keenest(row, size, negligible)
        if entering < 0:
            return
        free[entering] = 1


@compiled_in_place
def update_rows(side: Side, out: np.ndarray, row: Row, start: int, stop: int) -> None:
    for i in range(start, stop):
        # A solution can make an entry outside the programme worth raising: then go round again.
        for attempt in range(side.F.shape[1] + 1):
            size = choose_entries(side, i, row)
            if attempt and not _has_zero(row.x[:size]):
                break
            build_programme(side, i, row, size)
            if attempt and _keenest(row, size, side.negligible) < 0:
                break
            solve(row, size, side.negligible)
            store_row(side, i, row, size, out)
            if size == side.F.shape[1]:
                break


@compiled_in_place
def _has_zero(x: np.ndarray) -> bool:
    zeros = 0
    for value in x:
        zeros += value == 0
    return zeros > 0


class Solver(Alternating):
    extrapolates = False  # it would no longer be Algorithm 2.1
    scan_every = 1
    kernel = update_rows

    def update(self, factor: str, F: np.ndarray, G: np.ndarray) -> list[float]:
        """Where a penalty ties rows together, repeat the row solves until F stops moving."""
        problem, once = self.problem, super().update
        if all(penalty.degree == 1 for penalty in problem.penalties[factor]):
            return once(factor, F, G)

        def step(moving: np.ndarray, _: np.ndarray) -> Point:
            U, V = (moving, G) if factor == "U" else (G, moving)
            return problem.point(U, V, once(factor, moving, G))._replace(U=moving, V=moving)

        still = 1e-10 if F.dtype == np.float64 else 1e-6
        start = F.copy()
        for point in islice(iterate(problem, step, step(start, start)), _MOST_REPEATS):
            moved = np.linalg.norm(point.U - F)
            F[:] = point.U
            if not moved > still * np.linalg.norm(F):
                break
        return problem.errors(F, G)
