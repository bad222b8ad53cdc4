"""Leiden at the resolution whose number of communities is nearest the true one."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from masked_symnmf.experiments.baselines._igraph import leiden, seeded_graph
from masked_symnmf.experiments.baselines._shared import required_count
from masked_symnmf.network.mask import Mask

LOG2_RESOLUTION_RANGE = (-8.0, 8.0)
BISECTIONS = 12
FRAGMENT = 0.25  # of the mean size of a class


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int
) -> np.ndarray:
    wanted = required_count(n_communities)
    counted = _outside_fragments(X, wanted)
    low, high = LOG2_RESOLUTION_RANGE
    tried = []
    with seeded_graph(X, random_state) as graph:
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            labels = leiden(graph, 2**middle)
            excess = len(np.unique(labels[counted])) - wanted
            tried.append((abs(excess), labels))
            if excess == 0:
                break
            low, high = (low, middle) if excess > 0 else (middle, high)
    return min(tried, key=lambda attempt: attempt[0])[1]


def _outside_fragments(X: sparse.csr_array, wanted: int) -> np.ndarray:
    """The nodes whose communities are counted.

    Hiding pairs breaks off small components, which no resolution can merge. Counting them would
    drive the resolution to zero and leave the rest of the network in one piece.
    """
    _, component = connected_components(X, directed=False)
    size = np.bincount(component)[component]
    return size >= min(max(2, FRAGMENT * len(size) / wanted), size.max())
