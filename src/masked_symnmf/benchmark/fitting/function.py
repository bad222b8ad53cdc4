"""Methods that are a function: the recommended one, a baseline, or the user's own."""

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.fitting.course import Recorder
from masked_symnmf.benchmark.fitting.run import Outcome
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import ATTRIBUTES, Task
from masked_symnmf.benchmark.method import ON_REQUEST, Method, Skipped
from masked_symnmf.benchmark.own_files import load_own
from masked_symnmf.network.attributes import Attributes


def fit(method: Method, task: Task, watch: Stopwatch) -> Outcome:
    function, params = load(method), task.cell.params | _side_information(method, task)
    params |= _requested(function, method, task)
    course = Recorder(watch)
    if method.records and "record" not in params:
        params["record"] = course if params.get("curves") else None
        if "curves" not in method.parameters:
            params.pop("curves", None)
    with watch.running():
        answer = function(
            task.X, task.count, mask=task.mask, random_state=task.random_state, **params
        )
    return Outcome(answer, curve=course.points)


def _requested(function: Callable[..., Any], method: Method, task: Task) -> dict[str, Any]:
    """What is not there is left to the argument's default."""
    names = [n for n in ON_REQUEST if n in method.parameters and n not in task.cell.params]
    for name in set(names) - set(task.on_request):
        if inspect.signature(function).parameters[name].default is inspect.Parameter.empty:
            raise task.lacks(name)
    return {name: task.on_request[name] for name in names if name in task.on_request}


def _side_information(method: Method, task: Task) -> dict[str, Any]:
    """Two parameters stand for data. A user's function may have had other uses for their names."""
    params, side, is_ours = task.cell.params, dict[str, Any](), method.family != "custom"
    if (which := params.get("attributes")) in ATTRIBUTES or (is_ours and which):
        given = task.attributes(which)
        for_ours = given._replace(counts=given.counts.astype(float))
        side["attributes"] = for_ours if is_ours else _one_matrix(given)
    if (share := params.get("known_labels")) and (is_ours or isinstance(share, float)):
        side["known_labels"] = task.known_labels(share)
    return side


def _one_matrix(attributes: Attributes) -> sparse.csr_array:
    """The columns of numbers, with their mean in each gap, and then those of counts."""
    if not attributes.numbers.size:
        return attributes.counts
    numbers = np.ma.masked_invalid(attributes.numbers)
    filled = np.where(numbers.mask, numbers.mean(axis=0).filled(0), attributes.numbers)
    return sparse.hstack([sparse.csr_array(filled), attributes.counts], format="csr")


def load(method: Method) -> Callable[..., Any]:
    """Imports by name, so that a cell's fingerprint holds its own method and no other."""
    if method.family == "custom":
        import_module("numba")  # it may import Numba only once the stopwatch runs
        return load_own(method.target)
    module, _, name = method.target.partition(":")
    try:
        found = getattr(import_module(module), name)
    except ModuleNotFoundError as error:
        if (error.name or "masked_symnmf").startswith("masked_symnmf"):
            raise
        raise Skipped(
            f"{method.name} needs {error.name}, which is not installed: "
            f"run `pip install {error.name}`"
        ) from error
    return found[method.name.partition("/")[2]] if isinstance(found, dict) else found  # ablations
