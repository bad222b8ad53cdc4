"""Clocks that the benchmarks share."""

import resource
import sys
from collections.abc import Callable
from time import perf_counter, process_time
from typing import Any

import numpy as np
from cases import Case
from sklearn.decomposition import NMF
from threadpoolctl import threadpool_limits

from masked_symnmf import MaskedSymNMF

Figure = tuple[str, float, str]  # what was measured, the figure, and its target


def seconds(work: Callable[[], Any]) -> float:
    """On the wall's clock, which alone shows what threads gain."""
    began = perf_counter()
    work()
    return perf_counter() - began


def processor_seconds(work: Callable[[], Any]) -> float:
    """On one BLAS thread, and with the processes that `work` waits for."""

    def clock() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return process_time() + children.ru_utime + children.ru_stime

    with threadpool_limits(1):
        began = clock()
        work()
        return clock() - began


def least_times(*works: Callable[[], Any], repeats: int = 3) -> np.ndarray:
    """The least processor time of each, which leaves out the loading of kernels."""
    return np.min([[processor_seconds(work) for work in works] for _ in range(repeats)], axis=0)


def peak_memory() -> float:
    """Of this process, in GB."""
    bytes_a_unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_a_unit / 1e9


def median_ratio(first: Callable[[], float], second: Callable[[], float], repeats: int) -> float:
    """Taken in turns, so that a busy moment slows both alike."""
    return float(np.median([first() / second() for _ in range(repeats)]))


def our_iteration(case: Case, start: np.ndarray, iterations: int, **options: Any) -> float:
    """Mean seconds of the first iterations, with the objective, its safeguard and the history."""
    model = MaskedSymNMF(start.shape[1], lam=1, init=start, max_iter=iterations, tol=0, **options)
    return float(np.diff(model.fit(case.X, mask=case.mask).history_["time"]).mean())


def scikit_learn_iteration(case: Case, start: np.ndarray, iterations: int) -> float:
    """Mean seconds of unmasked coordinate descent on one thread, without its set-up."""

    def fit(count: int) -> float:
        model = NMF(start.shape[1], init="custom", solver="cd", max_iter=count, tol=0)
        W, H = start.copy(), start.T.copy()
        with threadpool_limits(1):
            return seconds(lambda: model.fit(case.X, W=W, H=H))

    return (fit(iterations + 1) - fit(1)) / iterations
