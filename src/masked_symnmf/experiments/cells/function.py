"""Cells that call a function: the recommended method, a baseline, or the user's own.

Each is imported by name, so that a cell's fingerprint holds its own method and no other.
"""

import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from masked_symnmf.experiments import baselines
from masked_symnmf.experiments.cells.cell import Cell
from masked_symnmf.experiments.cells.problem import Problem
from masked_symnmf.experiments.cells.stopwatch import Stopwatch


def fit(cell: Cell, problem: Problem, watch: Stopwatch) -> dict[str, Any]:
    try:
        method = _LOADERS[cell.family](cell)
    except baselines.MissingLibrary as remedy:
        return {"status": "skipped", "message": str(remedy)}
    with watch.running():
        answer = method(
            problem.X, problem.count, mask=problem.mask, random_state=problem.random_state
        )
    return problem.score(answer)


def _communities(cell: Cell) -> Callable[..., Any]:
    _, _, ablation = cell.method.partition("/")
    if ablation:
        ablations = import_module("masked_symnmf.communities.ablation").ABLATIONS
        method = {name.replace("_", "-"): f for name, f in ablations.items()}[ablation]
    else:
        method = import_module("masked_symnmf.communities.find").find_communities
    return partial(method, informative_mask=cell.informative_mask, n_jobs=1)


def _baseline(cell: Cell) -> Callable[..., Any]:
    return baselines.load(cell.method.replace("-", "_"))


def _custom(cell: Cell) -> Callable[..., Any]:
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    module, _, function = cell.method.partition(":")
    return getattr(import_module(module), function)


_LOADERS = {"communities": _communities, "baseline": _baseline, "custom": _custom}
