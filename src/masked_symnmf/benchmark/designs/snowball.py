"""Observed when either end was visited by a breadth-first crawl from a few random nodes."""

import numpy as np
from numpy.random import Generator
from scipy import sparse

from masked_symnmf.benchmark.designs._draws import answers_needed
from masked_symnmf.network.mask import Mask

CRAWL_SEEDS = 5


def hide(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    n = adjacency.shape[0]
    wanted = answers_needed(n, rate, rng)
    shuffled = rng.permutation(n)
    visited = np.zeros(n, dtype=bool)
    while (room := wanted - visited.sum()) > 0:
        wave = np.flatnonzero((adjacency @ visited > 0) & ~visited)
        if len(wave) == 0:  # the start, or the components reached so far are used up
            wave = shuffled[~visited[shuffled]][:CRAWL_SEEDS]
        visited[rng.permutation(wave)[:room]] = True
    return Mask.surveyed(n, visited)
