"""Leiden on the modularity of the observed edges."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.methods._igraph import leiden, seeded_graph
from masked_symnmf.network.mask import Mask

TITLE = "Leiden"
CREDIT = "Traag, Waltman and van Eck, 2019; igraph"
COUNT = "chosen"
SECONDS_PER_EDGE = 3e-6


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    resolution: float = 1.0,
) -> np.ndarray:
    with seeded_graph(X, random_state) as graph:
        return leiden(graph, resolution)
