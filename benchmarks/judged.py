"""Judgments: how time and memory grow, and the time that questions take."""

import tracemalloc
from collections.abc import Iterator
from time import process_time
from typing import Any

import numpy as np
from cases import judged
from timing import Figure

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets.simulated import duplicates
from masked_symnmf.benchmark.methods import correlation

SMALL, MIDDLE, LARGE = 24_000, 100_000, 240_000


def timed(dataset: Dataset) -> tuple[Any, float, float]:
    """The result, its seconds of processor time, and the most that its arrays held, in GB."""
    tracemalloc.start()
    began, found = process_time(), judged(dataset)
    taken, peak = process_time() - began, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return found, taken, peak / 1e9


def measure() -> Iterator[Figure]:
    judged(duplicates(120)).next_pairs(1)  # loads the kernels
    small = duplicates(SMALL)
    costs, began = np.array(timed(small)[1:]), process_time()
    assert small.answers is not None
    correlation.cluster(
        small.adjacency, "auto", mask=small.mask, random_state=0, answers=small.answers
    )
    yield (
        f"{SMALL:,} records: time / correlation clustering's",
        costs[0] / (process_time() - began),
        "",
    )
    large = np.array(timed(duplicates(LARGE))[1:])
    for at, (what, unit) in enumerate((("time", "seconds"), ("memory", "GB of arrays"))):
        yield f"{LARGE:,} records: {unit}", large[at], ""
        yield f"{LARGE:,} records: {what} / at {SMALL:,}", large[at] / costs[at], "at most 14"
    found, taken, _ = timed(duplicates(MIDDLE))
    began = process_time()
    found.next_pairs(1000)
    yield (
        f"{MIDDLE:,} records: 1,000 questions / the fit",
        (process_time() - began) / taken,
        "at most 1",
    )
