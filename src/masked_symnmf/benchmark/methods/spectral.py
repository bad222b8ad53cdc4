"""Regularised spectral clustering of the observed edges."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.methods._shared import (
    cluster_directions,
    edges_of,
    leading_eigenpairs,
    required_count,
)
from masked_symnmf.network.mask import Mask

TITLE = "Spectral"
CREDIT = "Qin and Rohe, 2013"
SECONDS_PER_EDGE = 1e-5


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    regularisation: float = 1.0,
) -> np.ndarray:
    count, edges = required_count(n_communities), edges_of(X)
    if edges.nnz == 0:
        return np.full(X.shape[0], -1)
    degrees = edges.sum(axis=1)
    padded = degrees + regularisation * degrees.mean()
    scale = sparse.diags_array(np.where(padded > 0, padded, 1) ** -0.5)
    _, vectors = leading_eigenpairs(scale @ edges @ scale, count, random_state)
    return cluster_directions(vectors, edges, count, random_state)
