"""Planted networks of up to a million nodes, at rank 32."""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
from cases import LARGE_RANK, Case, planted
from matplotlib.figure import Figure as Canvas
from pages import DOCS
from sklearn.metrics import adjusted_rand_score
from timing import Figure, our_iteration, scikit_learn_iteration, seconds

from masked_symnmf import MaskedSymNMF
from masked_symnmf.atomic import atomic_path

SIZES = (10_000, 100_000, 1_000_000)
PLOT = DOCS / "figures" / "scaling.png"
ITERATIONS, ROUNDS = 5, 3


def measure() -> Iterator[Figure]:
    rows = []
    for hiding, most in (("surveyed", 1.5), ("unknown", 3)):
        for n in SIZES:
            # A process of its own, so that the peak memory is this fit's.
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                rows.append(pool.submit(_fit, n, hiding).result())
        middle, large = rows[-2:]
        name = f"{SIZES[-1]:,} nodes, {'surveyed' if hiding == 'surveyed' else 'unknown pairs'}"
        ratio = large["one"] / large["peer"]
        yield f"{name}: one iteration / scikit-learn's, unmasked", ratio, f"at most {most}"
        yield f"{name}: one thread / two", large["one"] / large["two"], "at least 1.6"
        yield f"{name}: whole fit on two threads, seconds", large["whole"], ""
        yield f"{name}: peak memory, GB", large["peak"], "at most 4"
        yield f"{name}: ARI with the planted communities", large["ari"], "at least 0.95"
        for key, what in (("one", "one iteration"), ("peak", "peak memory")):
            yield f"{name}: {what} / at {SIZES[-2]:,}", large[key] / middle[key], "at most 15"
    _plot(pd.DataFrame(rows))


def _fit(n: int, hiding: str) -> dict:
    case = planted(n, hiding)
    starts = []

    def keep_start(iteration: int, U: np.ndarray, _: np.ndarray) -> None:
        if iteration == 0:
            starts.append(U)

    # The callback's copies count against the peak, which spares a second eigendecomposition.
    model = MaskedSymNMF(LARGE_RANK, n_jobs=2)
    whole = seconds(lambda: model.fit(case.X, mask=case.mask, callback=keep_start))
    bytes_a_unit = 1 if sys.platform == "darwin" else 1024
    return {
        "n": n,
        "hiding": hiding,
        "whole": whole,
        "peak": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_a_unit / 1e9,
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


def _plot(rows: pd.DataFrame) -> None:
    canvas = Canvas(figsize=(8, 3.2), layout="constrained")
    time, memory = canvas.subplots(1, 2)
    styles = {
        "surveyed": ("surveyed", "#0072B2", "o"),
        "unknown": ("unknown pairs", "#D55E00", "s"),
    }
    for hiding, (label, colour, marker) in styles.items():
        part = rows[rows["hiding"] == hiding]
        time.loglog(part["n"], part["one"], color=colour, marker=marker, label=label)
        memory.semilogx(part["n"], part["peak"], color=colour, marker=marker)
    peer = rows.groupby("n")["peer"].mean()
    time.loglog(peer.index, peer, "--", color="0.4", label="scikit-learn, no mask")
    time.set(xlabel="nodes (10 edges each)", ylabel="seconds an iteration, one thread")
    memory.set(xlabel="nodes (10 edges each)", ylabel="peak memory of a fit (GB)", ylim=(0, None))
    time.legend(frameon=False)
    with atomic_path(PLOT) as path:
        canvas.savefig(path, dpi=130)
