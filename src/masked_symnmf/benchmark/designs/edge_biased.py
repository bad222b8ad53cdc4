"""A coin decides each pair, and an edge has three times a non-edge's odds of being seen."""

import numpy as np
from numpy.random import Generator
from scipy import sparse

from masked_symnmf.benchmark.designs._draws import toss
from masked_symnmf.network.mask import Mask

EDGE_ODDS_RATIO = 3.0
TOSSES_COINS = True


def hide(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    from scipy.optimize import brentq  # slow to import, and the Snakefile reads this module

    n = adjacency.shape[0]
    density = sparse.triu(adjacency, 1).count_nonzero() / max(n * (n - 1) / 2, 1)

    def for_edges(for_others: float) -> float:
        return for_others / (for_others + EDGE_ODDS_RATIO * (1 - for_others))

    for_others = brentq(lambda p: density * for_edges(p) + (1 - density) * p - rate, 0, 1)

    def chances(i: int) -> np.ndarray:
        is_edge = adjacency[[i]].toarray()[0, i + 1 :] != 0
        return np.where(is_edge, for_edges(for_others), for_others)

    return toss(n, chances, rng)
