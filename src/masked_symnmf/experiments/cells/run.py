"""From a cell to its result."""

import math
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from masked_symnmf.experiments.cells.cell import Cell
from masked_symnmf.experiments.cells.problem import LowRankProblem, NetworkProblem
from masked_symnmf.experiments.cells.stopwatch import Stopwatch, TimeLimit


def run_cell(cell: Cell, arrays: Path | None) -> dict[str, Any]:
    """Fit and score. Divergence and the time limit are results; any other error is raised."""
    problem = NetworkProblem(cell, arrays) if arrays else LowRankProblem(cell)
    # By name, so that the estimator is no part of a baseline's fingerprint, nor the reverse.
    adapter = import_module(f"{__package__}.{'symnmf' if cell.family == 'symnmf' else 'function'}")
    watch = Stopwatch(cell.time_limit)
    try:
        result = {"status": "ok", **adapter.fit(cell, problem, watch)}
    except TimeLimit:
        result = _unfinished("time_limit", f"stopped at the limit of {cell.time_limit:g} s")
    except FloatingPointError as error:
        result = _unfinished("diverged", f"diverged: {error}")
    if result["status"] != "skipped":
        result["seconds"] = watch.seconds
    return _plain(result | problem.describe())


def _unfinished(status: str, message: str) -> dict[str, Any]:
    return {"status": status, "stop_reason": status, "message": message}


def _plain(value: Any) -> Any:
    """As JSON holds it: Python's own numbers, and None for those that are not finite."""
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
