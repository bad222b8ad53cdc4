"""Waves: how time and memory grow with their number."""

import tracemalloc
from collections.abc import Iterator

import numpy as np
from timing import Figure, processor_seconds

from masked_symnmf.benchmark.datasets.contacts import simulated
from masked_symnmf.benchmark.methods.find_waves import cluster

PEOPLE, CLASSES, FEW, MANY = 600, 10, 4, 40


def costs(people: int, days: int) -> np.ndarray:
    """Of reading, fitting and listing the moves: seconds of processor time, and GB of arrays."""
    study = simulated(people, CLASSES, days)
    waves = study.waves
    assert waves is not None

    def fit() -> None:
        cluster(study.adjacency, "auto", mask=study.mask, random_state=0, waves=waves).moves()

    taken = processor_seconds(fit)
    tracemalloc.start()  # apart, since it slows the fit many times over
    fit()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([taken, peak / 1e9])


def measure() -> Iterator[Figure]:
    costs(100, 3)  # loads the kernels
    few, many = costs(PEOPLE, FEW), costs(PEOPLE, MANY)
    for at, (what, unit) in enumerate((("time", "seconds"), ("memory", "GB of arrays"))):
        yield f"{PEOPLE:,} people in {MANY} waves: {unit}", many[at], ""
        yield (
            f"{PEOPLE:,} people in {MANY} waves: {what} / in {FEW}",
            many[at] / few[at],
            "at most 12",
        )
