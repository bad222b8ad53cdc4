"""Projected gradient descent, with a step size for each row and an exact line search."""

import numpy as np

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.factorize.alternating import Alternating
from masked_symnmf.factorize.products import add_scaled, dot
from masked_symnmf.factorize.subproblem import Row, Side, build_programme, choose_entries, store_row

STEPS = 3


@compiled_in_place
def _curvature_along(hessian: np.ndarray, direction: np.ndarray, product: np.ndarray) -> float:
    """`d^T H d`, leaving `H d` in `product`."""
    for a in range(len(direction)):
        product[a] = dot(direction, hessian[a])
    return dot(direction, product)


@compiled_in_place
def descend(row: Row, size: int, negligible: float) -> None:
    x, gradient = row.x[:size], row.gradient[:size]
    direction, product = row.spare[0, :size], row.spare[1, :size]
    for _ in range(STEPS):
        # The step size that is best along the gradient if no bound gets in the way.
        for a in range(size):
            direction[a] = gradient[a] if x[a] > negligible or gradient[a] < 0 else 0.0
        curvature = _curvature_along(row.hessian, direction, product)
        if not curvature > 0:
            return
        step = dot(direction, direction) / curvature

        # Project that step, and go to the lowest point on the way there.
        for a in range(size):
            direction[a] = max(-step * gradient[a], -x[a])
        curvature = _curvature_along(row.hessian, direction, product)
        if not curvature > 0:
            return
        share = min(-dot(gradient, direction) / curvature, 1.0)
        add_scaled(x, share, direction)
        add_scaled(gradient, share, product)


@compiled_in_place
def update_rows(side: Side, out: np.ndarray, row: Row, start: int, stop: int) -> None:
    for i in range(start, stop):
        size = choose_entries(side, i, row)
        build_programme(side, i, row, size)
        descend(row, size, side.negligible)
        store_row(side, i, row, size, out)


class Solver(Alternating):
    kernel = update_rows
