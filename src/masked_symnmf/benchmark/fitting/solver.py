"""Methods that are a solver of the paper's models."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from masked_symnmf.benchmark.fitting.course import SPACED_ITERATIONS
from masked_symnmf.benchmark.fitting.recovery import recovery
from masked_symnmf.benchmark.fitting.run import Outcome
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.method import Method
from masked_symnmf.factorize.estimator import MaskedSymNMF


class Factors(NamedTuple):
    """A factorisation X ~ U V^T, seen as the answer of a method."""

    U: np.ndarray
    V: np.ndarray

    @property
    def labels(self) -> np.ndarray:
        return self.U.argmax(axis=1)

    def score_pairs(self, pairs: np.ndarray) -> np.ndarray:
        i, j = pairs.T
        return (np.vecdot(self.U[i], self.V[j]) + np.vecdot(self.U[j], self.V[i])) / 2


def fit(method: Method, task: Task, watch: Stopwatch) -> Outcome:
    params: dict[str, Any] = dict(task.cell.params)
    curves, solver = params.pop("curves", False), method.target.removeprefix("symmetric_")
    model = MaskedSymNMF(
        int(task.count),
        solver=solver,
        symmetric=solver != method.target,
        random_state=task.random_state,
        **params,
    )
    points: dict[int, dict[str, float]] = {}

    def note(iteration: int, U: np.ndarray) -> None:
        errors = recovery(task.matrix.U_true, U) if task.matrix else {}
        points[iteration] = {"iteration": iteration, "seconds": watch.seconds, **errors}

    def follow(iteration: int, U: np.ndarray, V: np.ndarray) -> None:
        if iteration in SPACED_ITERATIONS:
            with watch.paused():
                note(iteration, U)

    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # see stop_reason
        with watch.running():
            model.fit(task.X, mask=task.mask, callback=follow if curves else None)
        if model.stop_reason_ == "diverged":
            raise FloatingPointError(f"not finite after {model.n_iter_} iterations")
        if curves:
            note(model.n_iter_, model.U_)
        curve = [
            point | {name: model.history_[name][i] for name in ("objective", "gap", "lam")}
            for i, point in points.items()
        ]
        factors, gap = Factors(model.U_, model.V_), np.linalg.norm(model.U_ - model.V_)
        columns = errors_of(factors, task) | {
            "stop_reason": model.stop_reason_,
            "n_iter": model.n_iter_,
            "objective": model.objective_,
            "gap": gap,
            "relative_gap": gap / (np.linalg.norm(model.U_) or 1),
        }
        if not model.symmetric:
            columns["lam_final"] = model.lam_
            model.set_params(lam="bound", max_iter=0).fit(task.X, mask=task.mask)
            columns["lam_bound"] = model.lam_
    return Outcome(factors, columns, curve)


def errors_of(factors: Factors, task: Task) -> dict[str, Any]:
    """Measured now, since the factors are too large to store."""
    errors, samples = {}, {}
    if task.matrix:
        product = factors.U @ factors.V.T
        squares = ((product + product.T) / 2 - task.matrix.X) ** 2
        fitted = task.fitted.to_dense()
        parts = {"error_observed": np.triu(fitted, 1), "error_hidden": np.triu(~fitted, 1)}
        errors = {name: np.sqrt(squares[part].mean()) for name, part in parts.items() if part.any()}
        errors |= recovery(task.matrix.U_true, factors.U)
    else:
        samples["error_observed"], samples["error_hidden"] = task.pairs
    return errors | {name: s.error(factors.score_pairs(s.pairs)) for name, s in samples.items()}
