"""Leiden at the resolution whose number of communities is nearest the true one."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from masked_symnmf.benchmark.methods._igraph import leiden, seeded_graph
from masked_symnmf.benchmark.methods._shared import required_count
from masked_symnmf.network.mask import Mask

TITLE = "Tuned Leiden"
CREDIT = "Traag, Waltman and van Eck, 2019; igraph"
SECONDS_PER_EDGE = 2e-5

LOG2_RESOLUTION_RANGE = (-8.0, 8.0)
# Components and communities below these fractions of the mean class are not counted. Small ones
# outlast the merging of large ones, so counting them would leave the network in one piece.
FRAGMENT = 0.25
SPLINTER = 0.05


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    bisections: int = 12,
) -> np.ndarray:
    wanted = required_count(n_communities)
    counted = _outside_fragments(X, wanted)
    low, high = LOG2_RESOLUTION_RANGE
    tried = []
    with seeded_graph(X, random_state) as graph:
        for _ in range(bisections):
            middle = (low + high) / 2
            labels = leiden(graph, 2**middle)
            sizes = np.bincount(labels[counted])
            excess = np.count_nonzero(sizes > SPLINTER * len(labels) / wanted) - wanted
            tried.append((abs(excess), labels))
            if excess == 0:
                break
            low, high = (low, middle) if excess > 0 else (middle, high)
    return min(tried, key=lambda attempt: attempt[0])[1]


def _outside_fragments(X: sparse.csr_array, wanted: int) -> np.ndarray:
    """The nodes outside the small components that hiding breaks off, and no resolution merges."""
    _, component = connected_components(X, directed=False)
    size = np.bincount(component)[component]
    return size >= min(max(2, FRAGMENT * len(size) / wanted), size.max())
