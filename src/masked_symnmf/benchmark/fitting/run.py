"""From a cell to its fit."""

import traceback
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from masked_symnmf.benchmark import designs
from masked_symnmf.benchmark.fitting.answer import arrays_of
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.method import Method, Skipped, cause_of, shortened
from masked_symnmf.benchmark.packing import pack, plain


@dataclass
class Outcome:
    """What a runner's `fit(method, task, watch)` returns."""

    answer: Any
    columns: dict[str, Any] = field(default_factory=dict)
    curve: list[dict[str, float]] = field(default_factory=list)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)  # to store beside the answer


def runner(method: Method) -> ModuleType:
    """By name, so that the estimator is no part of a baseline's fingerprint, nor the reverse."""
    return import_module(f"{__package__}.{method.runner}")


def fit_arrays(
    method: Method, task: Task, watch: Stopwatch, judging: Stopwatch
) -> tuple[Outcome, dict[str, np.ndarray]]:
    """The outcome, and all the arrays to store. A design with a `fit` calls the method itself."""
    if task.lacks_waves:
        raise task.lacks("waves")
    fit = runner(method).fit
    if conduct := getattr(designs.load(task.cell.design), "fit", None):
        fit = partial(conduct, fit)
    outcome = fit(method, task, watch)
    with judging.running():  # score_pairs is the method's code too, and may never return
        arrays = arrays_of(outcome.answer, task, method.parameters)
    return outcome, arrays | outcome.arrays


def run_cell(method: Method, task: Task, watch: Stopwatch, judging: Stopwatch) -> dict[str, Any]:
    """The columns, arrays and curve of a fit, whatever the method does or raises."""
    arrays, curve = {}, []
    try:
        outcome, found = fit_arrays(method, task, watch, judging)
        arrays = {name: pack(array) for name, array in found.items()}
        columns, curve = {"status": "ok", **outcome.columns}, outcome.curve
    except Skipped as remedy:
        columns = {"status": "skipped", "message": shortened(str(remedy))}
    except FloatingPointError as error:
        message = shortened(f"diverged: {error}")
        columns = {"status": "diverged", "stop_reason": "diverged", "message": message}
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        columns = {"status": "failed", "message": cause_of(error)}
    if columns["status"] != "skipped":
        columns |= watch.columns
    return {"columns": plain(columns), "arrays": arrays, "curve": plain(curve)}
