"""A coin decides each pair."""

from numpy.random import Generator
from scipy import sparse

from masked_symnmf.benchmark.designs._draws import toss
from masked_symnmf.network.mask import Mask

TOSSES_COINS = True


def hide(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    return toss(adjacency.shape[0], lambda i: rate, rng)
