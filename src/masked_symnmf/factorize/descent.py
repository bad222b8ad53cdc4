"""The loop around a solver: raise lam if asked to, keep the history, and decide when to stop."""

from collections.abc import Callable
from math import isfinite
from time import perf_counter
from typing import NamedTuple

import numpy as np

from masked_symnmf.factorize.coupling import have_met, held_apart
from masked_symnmf.factorize.momentum import iterate
from masked_symnmf.factorize.problem import Point, Problem
from masked_symnmf.factorize.rows import aligned_copy
from masked_symnmf.factorize.solvers import Solver
from masked_symnmf.factorize.stopping import CHECK_EVERY, Stopping

Watcher = Callable[[int, Point], None]


class Descent(NamedTuple):
    point: Point
    reason: str
    history: dict[str, np.ndarray]


def descend(
    problem: Problem,
    solver: Solver,
    start: np.ndarray,
    stopping: Stopping,
    raises_lam: bool,
    watch: Watcher,
) -> Descent:
    """Iterate from U = V = `start`, which is overwritten. The clock stops while `watch` runs."""
    history: dict[str, list[float]] = {"objective": [], "gap": [], "time": [], "lam": []}
    began = perf_counter()

    def record(iteration: int, point: Point) -> None:
        nonlocal began
        paused = perf_counter()
        values = (point.objective, point.gap, paused - began, problem.lam)
        for series, value in zip(history.values(), values, strict=True):
            series.append(value)
        watch(iteration, point)
        began += perf_counter() - paused

    keep = 0.5 if solver.multiplicative else 0.0
    point = problem.point(start, start if problem.symmetric else aligned_copy(start))
    points = iterate(problem, solver.step, point, solver.extrapolates, keep)
    record(0, point)
    reason, lam_set_at = "max_iter", 0
    residual, likely_done_at = 1.0, 0  # at the last regular check; and when to make one more
    for iteration in range(1, stopping.max_iter + 1):
        reached = next(points)
        if not isfinite(reached.objective):
            reason = "diverged"
            break
        point = reached
        record(iteration, point)
        last = iteration == stopping.max_iter
        regular = iteration % CHECK_EVERY == 0 or last
        if (stopping.tol or raises_lam) and (regular or iteration == likely_done_at):
            stationarity = problem.stationarity(point)
            if regular:
                before, residual = residual, stationarity.relative
                likely_done_at = iteration + stopping.iterations_left(before, residual)
            objectives = history["objective"]
            converged = stopping.converged(stationarity, objectives[lam_set_at:])
            converged |= stopping.stalled(objectives, at_zero=problem.squared_norm / 2)
            if raises_lam and not have_met(problem, point):
                spent = iteration + 1 - lam_set_at
                stuck = converged or held_apart(problem, point, stationarity, spent)
                if stuck and regular and not last:
                    problem.lam *= 2
                    lam_set_at = iteration + 1
                    resumed = problem.point(point.U, point.V)
                    points = iterate(problem, solver.step, resumed, solver.extrapolates, keep)
            elif converged:
                reason = "converged"
                break
        if history["time"][-1] > stopping.max_time and not last:
            reason = "time_limit"
            break

    # Solvers get the objective as a difference of large sums; a near-exact fit deserves better.
    problem.lam = history["lam"][-1]
    point = problem.point(point.U, point.V)
    history["objective"][-1] = point.objective
    return Descent(point, reason, {name: np.array(series) for name, series in history.items()})
