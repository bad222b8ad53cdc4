"""Safeguarded extrapolation: start each step beyond the last point, unless that ends up worse."""

from collections.abc import Callable, Iterator

import numpy as np

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.factorize.problem import Point, Problem
from masked_symnmf.factorize.rows import aligned_copy

Step = Callable[[np.ndarray, np.ndarray], Point]

_ROUNDING = 1e-15  # a rise this small is not worth a second try


@compiled_in_place
def extrapolate(current: np.ndarray, previous: np.ndarray, reach: float, keep: float) -> None:
    """Overwrite `previous` with a point beyond `current`, and at least `keep` times it."""
    for k in range(len(current)):
        previous[k] = max(current[k] + reach * (current[k] - previous[k]), keep * current[k])


def iterate(
    problem: Problem, step: Step, point: Point, extrapolates: bool = True, keep: float = 0.0
) -> Iterator[Point]:
    """Yield the points that `step` reaches. Two sets of arrays take turns, the given one included,
    so a point is good until the next but one is asked for."""
    U = aligned_copy(point.U)
    V = U if point.V is point.U else aligned_copy(point.V)
    run = 0  # steps since extrapolation last failed

    def step_from(reach: float) -> Point:
        def move(_: int, start: int, stop: int) -> None:
            extrapolate(point.U[start:stop].ravel(), U[start:stop].ravel(), reach, keep)
            if V is not U:
                extrapolate(point.V[start:stop].ravel(), V[start:stop].ravel(), reach, keep)

        problem.workers.run(move, problem.light_spans)
        return step(U, V)

    while True:
        reach = run / (run + 3) if extrapolates else 0.0
        reached = step_from(reach)
        run += 1
        if reach and not reached.objective <= point.objective:
            run = 1
            if not reached.objective <= point.objective * (1 + _ROUNDING):
                U[:], V[:] = point.U, point.V
                reached = step(U, V)
        U, V, point = point.U, point.V, reached
        yield point
