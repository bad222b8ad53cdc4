"""Leiden on each wave alone."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.methods import leiden
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.waves import Waves

TITLE = "Leiden, each wave alone"
CREDIT = "Traag, Waltman and van Eck, 2019; igraph"
COUNT = "chosen"
SECONDS_PER_EDGE = 1e-5


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int, waves: Waves
) -> np.ndarray:
    return np.array(
        [
            leiden.cluster(adjacency, n_communities, mask=seen, random_state=random_state)
            for adjacency, seen in waves.matrices
        ]
    )
