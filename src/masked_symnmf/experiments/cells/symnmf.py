"""Cells that fit one of the paper's models."""

import warnings
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from masked_symnmf.experiments.cells.cell import SYMMETRIC, Cell
from masked_symnmf.experiments.cells.problem import Problem
from masked_symnmf.experiments.cells.stopwatch import Stopwatch
from masked_symnmf.experiments.metrics import Factors
from masked_symnmf.factorize.estimator import MaskedSymNMF

_PASSED_ON = ("lam", "alpha", "beta", "gamma", "init", "max_iter", "tol", "stop")
_CURVE_ITERATIONS = {0, *np.geomspace(1, 1e8, 8 * 40 + 1).round().astype(int).tolist()}


def fit(cell: Cell, problem: Problem, watch: Stopwatch) -> dict[str, Any]:
    symmetric = cell.method.startswith(SYMMETRIC)
    model = MaskedSymNMF(
        n_components=int(problem.count),
        solver=cell.method.removeprefix(SYMMETRIC).replace("-", "_"),
        symmetric=symmetric,
        random_state=problem.random_state,
        n_jobs=1,
        **{name: value for name, value in cell.values.items() if name in _PASSED_ON},
    )
    points: dict[int, dict[str, float]] = {}

    def record(iteration: int, U: np.ndarray, V: np.ndarray) -> None:
        if iteration in _CURVE_ITERATIONS:
            with watch.paused():
                points[iteration] = {"seconds": watch.seconds, **problem.track(U)}

    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # see stop_reason
        with watch.running():
            model.fit(problem.X, mask=problem.mask, callback=record if cell.curves else None)
        if model.stop_reason_ == "diverged":
            raise FloatingPointError(f"not finite after {model.n_iter_} iterations")

        gap = np.linalg.norm(model.U_ - model.V_)
        row = problem.score(Factors(model.U_, model.V_)) | {
            "stop_reason": model.stop_reason_,
            "n_iter": model.n_iter_,
            "objective": model.objective_,
            "gap": gap,
            "relative_gap": gap / (np.linalg.norm(model.U_) or 1),
        }
        if cell.curves:
            points[model.n_iter_] = {"seconds": watch.seconds, **problem.track(model.U_)}
            row["curve"] = _curve(points, model.history_)
        if not symmetric:
            row["lam_final"] = model.lam_
            model.set_params(lam="bound", max_iter=0).fit(problem.X, mask=problem.mask)
            row["lam_bound"] = model.lam_
    return row


def _curve(points: dict[int, dict[str, float]], history: Any) -> list[dict[str, float]]:
    return [
        {
            "iteration": i,
            **point,
            **{name: history[name][i] for name in ("objective", "gap", "lam")},
        }
        for i, point in points.items()
    ]
