"""Planted networks of up to a million nodes, at rank 32."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
from cases import LARGE_RANK, Case, planted
from sklearn.metrics import adjusted_rand_score
from timing import Figure, our_iteration, peak_memory, scikit_learn_iteration, seconds

from masked_symnmf import MaskedSymNMF

SIZES = (100_000, 1_000_000)
ITERATIONS, ROUNDS = 5, 3


def measure() -> Iterator[Figure]:
    for hiding, most in (("surveyed", 0.6), ("unknown", 1.5)):
        rows = []
        for n in SIZES:
            # A process of its own, so that the peak memory is this fit's.
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                rows.append(pool.submit(_fit, n, hiding).result())
        middle, large = rows
        name = f"{SIZES[-1]:,} nodes, {'surveyed' if hiding == 'surveyed' else 'unknown pairs'}"
        ratio = large["one"] / large["peer"]
        yield f"{name}: one iteration / scikit-learn's, unmasked", ratio, f"at most {most}"
        yield f"{name}: one thread / two", large["one"] / large["two"], "at least 1.6"
        yield f"{name}: whole fit on two threads, seconds", large["whole"], ""
        yield f"{name}: peak memory, GB", large["peak"], "at most 4"
        yield f"{name}: ARI with the planted communities", large["ari"], "at least 0.95"
        for key, what in (("one", "one iteration"), ("peak", "peak memory")):
            yield f"{name}: {what} / at {SIZES[-2]:,}", large[key] / middle[key], "at most 15"


def _fit(n: int, hiding: str) -> dict:
    case = planted(n, hiding)
    starts = []

    def keep_start(iteration: int, U: np.ndarray, _: np.ndarray) -> None:
        if iteration == 0:
            starts.append(U)

    # The callback's copies count against the peak, which spares a second eigendecomposition.
    model = MaskedSymNMF(LARGE_RANK, n_jobs=2)
    whole = seconds(lambda: model.fit(case.X, mask=case.mask, callback=keep_start))
    return {
        "whole": whole,
        "peak": peak_memory(),
        "ari": adjusted_rand_score(case.labels, model.labels_),
    } | _iteration_times(case, starts[0])


def _iteration_times(case: Case, start: np.ndarray) -> dict[str, float]:
    """Medians over rounds that take the three in turn, so that a busy moment slows all alike."""
    rounds = [
        {
            "one": our_iteration(case, start, ITERATIONS),
            "two": our_iteration(case, start, ITERATIONS, n_jobs=2),
            "peer": scikit_learn_iteration(case, start, 2),
        }
        for _ in range(ROUNDS)
    ]
    return pd.DataFrame(rounds).median().to_dict()
