"""Observed when either end answered; all nodes are equally likely to."""

import numpy as np
from numpy.random import Generator
from scipy import sparse

from masked_symnmf.network.mask import Mask


def hide(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    n = adjacency.shape[0]
    return Mask.surveyed(n, rng.random(n) >= np.sqrt(rate))
