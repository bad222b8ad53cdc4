"""Regularised spectral clustering (Qin and Rohe, 2013) of the observed edges."""

import numpy as np
from scipy import sparse

from masked_symnmf.experiments.baselines._shared import (
    cluster_directions,
    edges_of,
    leading_eigenpairs,
    required_count,
)
from masked_symnmf.network.mask import Mask


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int
) -> np.ndarray:
    count, edges = required_count(n_communities), edges_of(X)
    if edges.nnz == 0:
        return np.full(X.shape[0], -1)
    degrees = edges.sum(axis=1)
    scale = sparse.diags_array((degrees + degrees.mean()) ** -0.5)
    _, vectors = leading_eigenpairs(scale @ edges @ scale, count, random_state)
    return cluster_directions(vectors, edges, count, random_state)
