"""The rounds of the design `asking`: questions, replayed answers, and the same fit for all."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from masked_symnmf.benchmark.cell import BUDGET
from masked_symnmf.benchmark.fitting.run import Outcome
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.judgments import distinct_pairs, rows_of, with_answers
from masked_symnmf.benchmark.method import Method
from masked_symnmf.benchmark.methods.find_judgments import cluster
from masked_symnmf.errors import InputError
from masked_symnmf.network.answers import Answers


def ask_in_rounds(
    call: Callable[[Method, Task, Stopwatch], Outcome], method: Method, task: Task, watch: Stopwatch
) -> Outcome:
    """`call` runs the strategy as it runs any method, on a task that has only what was asked."""
    if "answers" not in task.on_request:
        raise task.lacks("answers")
    recorded = _one_a_pair(task.on_request["answers"], task.rng("replay"))
    own = dict(task.cell.params)
    questions, rounds = (int(own.pop(key)) for key in BUDGET)  # type: ignore[arg-type]
    questions = min(questions, len(recorded.pairs))
    totals = np.unique(np.ceil(np.arange(1, rounds + 1) * questions / rounds).astype(int))
    cell = replace(task.cell, holdout=0, params=own)

    is_asked, labels = np.zeros(len(recorded.pairs), bool), []
    is_asked[task.rng("first round").permutation(len(is_asked))[: totals[0]]] = True
    for count in [*np.diff(totals).tolist(), 0]:
        answers = rows_of(recorded, is_asked)
        shown = Task(cell, with_answers(task.dataset, answers))
        with watch.running():
            found = cluster(
                shown.X,
                task.count,
                mask=shown.mask,
                random_state=task.random_state,
                answers=answers,
            )
        labels.append(found.labels.copy())
        if count:
            left = np.flatnonzero(~is_asked)
            shown.count, shown.random_state = count, task.random_state ^ len(labels)
            shown.on_request |= {"found": found, "among": recorded.pairs[left]}
            is_asked[left[_checked(call(method, shown, watch).answer, count, len(left))]] = True
    arrays = {"labels_by_round": np.array(labels), "questions": totals, "asked": answers.pairs}
    return Outcome(labels[-1], {"hidden_fraction": shown.describe()["hidden_fraction"]}, [], arrays)


def _one_a_pair(answers: Answers, rng: Generator) -> Answers:
    """One answer for each judged pair, drawn at random, in the order of the pairs."""
    pairs, place = distinct_pairs(answers)
    shuffled = rng.permutation(len(place))
    first = np.unique(place[shuffled], return_index=True)[1]
    return rows_of(answers, shuffled[first])._replace(pairs=pairs)


def _checked(answer: Any, count: int, candidates: int) -> np.ndarray:
    rows = np.asarray(answer)
    are_numbers = rows.shape == (count,) and rows.dtype.kind in "iu"
    if not are_numbers or len(np.intersect1d(rows, np.arange(candidates))) < count:
        raise InputError(
            f"a strategy must return {count} different row numbers of `among`, from 0 to "
            f"{candidates - 1}, got {rows.dtype} values of shape {rows.shape}"
            + (" with some repeated or out of range" if are_numbers else "")
        )
    return rows
