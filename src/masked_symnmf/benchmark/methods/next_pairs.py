"""The questions that `next_pairs` advises."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.results.communities import Communities
from masked_symnmf.network.mask import Mask

TITLE = "next_pairs"
FAMILY = "strategy"
COUNT = "either"


def ask(
    X: sparse.csr_array,
    count: int,
    *,
    mask: Mask,
    random_state: int,
    among: np.ndarray,
    found: Communities,
) -> np.ndarray:
    chosen = found.next_pairs(count, among=among)[["source", "target"]].to_numpy(int)
    keys = X.shape[0], 1
    return np.searchsorted(among @ keys, np.sort(chosen, axis=1) @ keys)
