"""A fit of a toy network, which makes a method import and compile all that it needs."""

import warnings
from contextlib import suppress

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.cell import ASKING, Cell, Value
from masked_symnmf.benchmark.dataset import Dataset, numbered
from masked_symnmf.benchmark.fitting.run import fit_arrays
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.judgments import with_answers
from masked_symnmf.benchmark.method import Method, Skipped
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import observe
from masked_symnmf.network.waves import Waves


def warm_up(method: Method, count: int | str = 2) -> None:
    """For our own functions and solvers: a user's method is called for its cells alone."""
    labels = np.arange(12) // 6
    cliques = sparse.csr_array((labels[:, None] == labels) - np.eye(12))
    toy = Dataset(cliques, labels, Mask.unknown_pairs(12, [[0, 1], [0, 11]]), numbered(12))
    params: dict[str, Value] = {"max_iter": 12, "tol": 1e-300} if method.runner == "solver" else {}
    if method.family == "strategy" or method.takes("answers"):
        pairs = np.column_stack(np.triu_indices(12, 1))
        same, judge = 1.0 * np.equal(*labels[pairs.T]), np.arange(len(pairs)) % 2
        toy = with_answers(toy, Answers(pairs, same, np.ones(len(pairs)), judge, ["a", "b"]))
    if "waves" in method.parameters:
        toy = toy.with_waves(Waves.of(range(2), [observe(cliques, toy.mask)] * 2))
    design = ASKING if method.family == "strategy" else "given"
    if design == ASKING:
        params, count = {"questions": 60, "rounds": 2}, "auto"
    cell = Cell("toy", design, 0, 0, 0, method.name, method.family, count, 1, params=params)
    task = Task(cell, toy)
    with suppress(Skipped), warnings.catch_warnings(action="ignore"):
        fit_arrays(method, task, Stopwatch(), Stopwatch())
