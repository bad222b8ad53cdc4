"""Infomap (Rosvall and Bergstrom, 2008) on the observed edges, the best of ten trials."""

import numpy as np
from scipy import sparse

from masked_symnmf.experiments.baselines._igraph import seeded_graph
from masked_symnmf.network.mask import Mask


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int
) -> np.ndarray:
    with seeded_graph(X, random_state) as graph:
        weights = "weight" if graph.ecount() else None
        return np.array(graph.community_infomap(edge_weights=weights, trials=10).membership)
