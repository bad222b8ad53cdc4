"""Projected gradient descent, with a step size for each row and an exact line search."""

import numpy as np

from masked_symnmf.compiled import compiled_in_place, inlined
from masked_symnmf.factorize.alternating import Alternating
from masked_symnmf.factorize.products import Fixed, Span
from masked_symnmf.factorize.rows import add_scaled, clear, dot
from masked_symnmf.factorize.subproblem import (
    Half,
    Programme,
    build_programme,
    choose_entries,
    store_row,
)

STEPS = 3


@inlined
def _curvature_along(hessian: np.ndarray, direction: np.ndarray, product: np.ndarray) -> float:
    """`d^T H d`, leaving `H d` in `product`."""
    clear(product, len(direction))
    for a in range(len(direction)):
        add_scaled(product, direction[a], hessian[a], len(direction))
    return dot(direction, product)


@inlined
def descend(programme: Programme, size: int, negligible: float) -> None:
    x, gradient, hessian = programme.x, programme.gradient, programme.hessian
    direction, product = programme.spare[0], programme.spare[1]
    for _ in range(STEPS):
        # The step size that is best along the gradient if no bound gets in the way.
        for a in range(size):
            direction[a] = gradient[a] if x[a] > negligible or gradient[a] < 0 else 0.0
        curvature = _curvature_along(hessian, direction[:size], product)
        if not curvature > 0:
            return
        step = dot(direction[:size], direction) / curvature

        # Project that step, and go to the lowest point on the way there.
        for a in range(size):
            direction[a] = max(-step * gradient[a], -x[a])
        curvature = _curvature_along(hessian, direction[:size], product)
        if not curvature > 0:
            return
        share = min(-dot(gradient[:size], direction) / curvature, 1.0)
        add_scaled(x, share, direction, size)
        add_scaled(gradient, share, product, size)


@compiled_in_place
def update_rows(fixed: Fixed, half: Half, programme: Programme, span: Span) -> None:
    for at in range(len(span.data)):
        i, data = span.start + at, span.data[at]
        size = choose_entries(half, i, fixed.G[i], data, span.model[at], programme)
        if size:
            build_programme(fixed, half, i, data, programme, size, span.scratch)
            descend(programme, size, half.negligible)
        store_row(half, i, fixed.G[i], data, programme, size, span.out)


class Solver(Alternating):
    kernel = update_rows
