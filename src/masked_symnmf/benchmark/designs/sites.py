"""Observed inside each of four random sites, and by a coin between them."""

from numpy.random import Generator
from scipy import sparse

from masked_symnmf.benchmark.designs._draws import toss
from masked_symnmf.network.mask import Mask

SITES = 4
HIGHEST_RATE = 1 - 1 / SITES
TOSSES_COINS = True


def hide(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    n = adjacency.shape[0]
    site = rng.integers(SITES, size=n)
    between = rate / (1 - 1 / SITES)
    if between >= 1:
        return Mask.groups(site)
    return toss(n, lambda i: between * (site[i + 1 :] != site[i]), rng)
