"""`find_communities` on each wave alone, among those who were present."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.find import find_communities
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.waves import Waves

TITLE = "find_communities, each wave alone"
COUNT = "chosen"
SECONDS_PER_EDGE = 3e-4


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int, waves: Waves
) -> np.ndarray:
    labels = np.full(waves.present.shape, -1)
    for row, wave, present in zip(labels, waves.matrices, waves.present, strict=True):
        if wave.adjacency.nnz:
            adjacency, seen = wave.among(np.flatnonzero(present))
            row[present] = find_communities(adjacency, mask=seen, random_state=random_state).labels
    return labels
