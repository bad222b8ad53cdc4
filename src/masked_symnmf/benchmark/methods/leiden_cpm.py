"""Leiden on the constant Potts model, which finds groups at least as dense as its resolution."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.methods._igraph import leiden, seeded_graph
from masked_symnmf.network.mask import Mask

TITLE = "Leiden with CPM"
CREDIT = "Traag, Van Dooren and Nesterov, 2011; igraph"
COUNT = "chosen"
SECONDS_PER_EDGE = 1e-5


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    resolution: float = 0.1,
) -> np.ndarray:
    with seeded_graph(X, random_state) as graph:
        return leiden(graph, resolution, "CPM")
