"""Plain uncertainty sampling: the pairs whose chance of "same" is nearest a half."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.results.communities import Communities
from masked_symnmf.network.mask import Mask

TITLE = "Uncertainty sampling"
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
    rows = np.random.default_rng(random_state).permutation(len(among))  # ties fall at random
    certainty = abs(found.same_probability(among[rows]) - 0.5)
    return rows[np.argsort(certainty, kind="stable")[:count]]
