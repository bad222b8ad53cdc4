"""Methods that are a function: the recommended one, a baseline, or the user's own."""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from masked_symnmf.benchmark.fitting.run import Outcome
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.method import Method, Skipped


def fit(method: Method, task: Task, watch: Stopwatch) -> Outcome:
    function, params = load(method), task.cell.params
    with watch.running():
        answer = function(
            task.X, task.count, mask=task.mask, random_state=task.random_state, **params
        )
    return Outcome(answer)


def load(method: Method) -> Callable[..., Any]:
    """Imports by name, so that a cell's fingerprint holds its own method and no other."""
    module, _, name = method.target.partition(":")
    if method.family == "custom":
        import_module("numba")  # it may import Numba only once the stopwatch runs
        if str(Path.cwd()) not in sys.path:
            sys.path.append(str(Path.cwd()))
    try:
        found = getattr(import_module(module), name)
    except ModuleNotFoundError as error:
        if method.family == "custom" or (error.name or "masked_symnmf").startswith("masked_symnmf"):
            raise
        raise Skipped(
            f"{method.name} needs {error.name}, which is not installed: "
            f"run `pip install {error.name}`"
        ) from error
    return found[method.name.partition("/")[2]] if isinstance(found, dict) else found  # ablations
