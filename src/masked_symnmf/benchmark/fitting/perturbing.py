"""The design `perturbed`: a fit, and more with other seeds and a tenth of the edges dropped."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.fitting.answer import checked_labels, checked_numbers
from masked_symnmf.benchmark.fitting.run import Outcome
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.method import Method, Skipped

DROPPED = 0.1
COPIES = 5


def fit_and_perturb(
    call: Callable[[Method, Task, Stopwatch], Outcome], method: Method, task: Task, watch: Stopwatch
) -> Outcome:
    """A dropped edge becomes an observed non-edge. The first fit knows nothing of the copies."""
    if "answers" in method.parameters:
        raise Skipped(f"the design perturbed drops edges, and {method.name} takes answers")
    if task.dataset.waves:
        raise Skipped(f"the design perturbed is for one network, and {task.cell.dataset} has waves")
    outcome, n = call(method, task, watch), task.fitted.n
    if callable(stability := getattr(outcome.answer, "stability", None)):
        with watch.running():
            outcome.arrays["stability"] = checked_numbers(stability(), n, "stability", "nodes")

    rng, again = task.rng("perturbing"), []
    for _ in range(COPIES):
        upper = sparse.triu(task.dataset.adjacency, format="csr")
        upper.data = upper.data * (rng.random(upper.nnz) >= DROPPED)
        thinned = sparse.csr_array(upper + sparse.triu(upper, 1).T)
        copy = Task(task.cell, task.dataset._replace(adjacency=thinned))
        copy.random_state = int(rng.integers(2**31))
        answer = call(method, copy, watch).answer
        again.append(checked_labels(getattr(answer, "labels", answer), n))
    outcome.arrays["labels_again"] = np.array(again)
    return outcome
