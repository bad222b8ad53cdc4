"""Infomap on the observed edges, the best of several trials."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.methods._igraph import seeded_graph
from masked_symnmf.network.mask import Mask

TITLE = "Infomap"
CREDIT = "Rosvall and Bergstrom, 2008; igraph"
COUNT = "chosen"
SECONDS_PER_EDGE = 3e-5


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    trials: int = 10,
) -> np.ndarray:
    with seeded_graph(X, random_state) as graph:
        weights = "weight" if graph.ecount() else None
        return np.array(graph.community_infomap(edge_weights=weights, trials=trials).membership)
