"""Questions drawn at random."""

import numpy as np
from scipy import sparse

from masked_symnmf.network.mask import Mask

TITLE = "Random pairs"
FAMILY = "strategy"
COUNT = "either"


def ask(
    X: sparse.csr_array, count: int, *, mask: Mask, random_state: int, among: np.ndarray
) -> np.ndarray:
    return np.random.default_rng(random_state).permutation(len(among))[:count]
