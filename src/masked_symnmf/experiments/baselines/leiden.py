"""Leiden (Traag, Waltman and van Eck, 2019) on the observed edges, at resolution 1."""

import numpy as np
from scipy import sparse

from masked_symnmf.experiments.baselines._igraph import leiden, seeded_graph
from masked_symnmf.network.mask import Mask


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int
) -> np.ndarray:
    with seeded_graph(X, random_state) as graph:
        return leiden(graph)
