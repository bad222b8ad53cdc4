"""Observed where the mean of two uniform draws is at least `rate`: a triangular law."""

from numpy.random import Generator
from scipy import sparse

from masked_symnmf.benchmark.designs._draws import toss
from masked_symnmf.network.mask import Mask

TOSSES_COINS = True


def hide(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    hidden = 2 * rate**2 if rate <= 0.5 else 1 - 2 * (1 - rate) ** 2
    return toss(adjacency.shape[0], lambda i: hidden, rng)
