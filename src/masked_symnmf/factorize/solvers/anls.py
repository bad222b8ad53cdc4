"""The paper's Algorithm 2.1: each factor in turn is solved to optimality, by active sets."""

from itertools import islice

import numpy as np

from masked_symnmf.compiled import compiled_in_place, inlined
from masked_symnmf.factorize.alternating import Alternating
from masked_symnmf.factorize.momentum import iterate
from masked_symnmf.factorize.problem import Point
from masked_symnmf.factorize.products import Fixed, Span, model_products
from masked_symnmf.factorize.rows import add_scaled, dot
from masked_symnmf.factorize.subproblem import (
    Half,
    Programme,
    build_programme,
    choose_entries,
    store_row,
)

_MOST_REPEATS = 5000


@inlined
def _newton_step(programme: Programme, size: int, free: np.ndarray, step: np.ndarray) -> None:
    """Solve `H step = -gradient` on the free entries by Cholesky; the others get a step of 0."""
    hessian, lower = programme.hessian, programme.spare[2:]
    for a in range(size):
        lower[a, :size] = 0
        step[a] = 0
        if not free[a]:
            continue
        for b in range(a):
            if free[b]:
                lower[a, b] = (hessian[a, b] - dot(lower[a, :b], lower[b])) / lower[b, b]
        pivot = hessian[a, a] - dot(lower[a, :a], lower[a])
        lower[a, a] = np.sqrt(max(pivot, 1e-10 * hessian[a, a]))  # singular if lam is 0
        step[a] = (-programme.gradient[a] - dot(lower[a, :a], step)) / lower[a, a]
    for a in range(size - 1, -1, -1):
        if free[a]:
            step[a] /= lower[a, a]
            for b in range(a):
                step[b] -= step[a] * lower[a, b]


@inlined
def _keenest(programme: Programme, size: int, negligible: float) -> int:
    """The entry at zero that gains most by rising, or -1 if none would rise noticeably."""
    keenest, largest = -1, negligible
    for a in range(size):
        rise = -programme.gradient[a] / programme.hessian[a, a]
        if programme.x[a] == 0 and rise > largest:
            keenest, largest = a, rise
    return keenest


@inlined
def solve(programme: Programme, size: int, negligible: float) -> None:
    """Lawson and Hanson's method, started from x. Every move is feasible and downhill."""
    x, free, step = programme.x, programme.spare[0], programme.spare[1]
    for a in range(size):
        free[a] = x[a] > 0
    for _ in range(10 * size):
        _newton_step(programme, size, free, step)
        share, blocker = 1.0, -1
        for a in range(size):
            if x[a] + share * step[a] < 0:
                share, blocker = -x[a] / step[a], a
        for a in range(size):
            x[a] = max(x[a] + share * step[a], 0.0)
            add_scaled(programme.gradient, share * step[a], programme.hessian[a], size)
        if blocker >= 0:
            x[blocker] = free[blocker] = 0
            continue
        entering = _keenest(programme, size, negligible)
        if entering < 0:
            return
        free[entering] = 1


@compiled_in_place
def update_rows(fixed: Fixed, half: Half, programme: Programme, span: Span) -> None:
    rank = half.F.shape[1]
    for at in range(len(span.data)):
        i, data, model = span.start + at, span.data[at], span.model[at]
        # A solution can make an entry outside the programme worth raising: then go round again.
        for attempt in range(rank + 1):
            size = choose_entries(half, i, fixed.G[i], data, model, programme)
            if attempt and not _has_zero(programme.x[:size]):
                break
            build_programme(fixed, half, i, data, programme, size, span.scratch)
            if attempt and _keenest(programme, size, half.negligible) < 0:
                break
            solve(programme, size, half.negligible)
            store_row(half, i, fixed.G[i], data, programme, size, span.out)
            if size == rank:
                break
            model_products(fixed, half.F, span.model[at : at + 1], span.scratch, i, model[:0])


@inlined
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
