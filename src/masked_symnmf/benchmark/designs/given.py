"""Nothing is hidden beyond what the data itself lacks."""

from numpy.random import Generator
from scipy import sparse

from masked_symnmf.network.mask import Mask

HIGHEST_RATE = 0


def hide(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    return Mask.unknown_pairs(adjacency.shape[0], [])
