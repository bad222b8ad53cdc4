"""Low-rank imputation, then clustering.

Soft-impute (Mazumder, Hastie and Tibshirani, 2010) fills the hidden pairs at a rank equal to the
number of communities, and regularised spectral clustering divides the completed matrix.
"""

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.baselines._shared import (
    LowRankAnswer,
    cluster_directions,
    edges_of,
    leading_eigenpairs,
    required_count,
)
from masked_symnmf.network.mask import Mask

MAX_NODES = 20_000  # the completed matrix is dense
MAX_ROUNDS = 50
TOLERANCE = 1e-3
SHRINKAGE = 0.25  # of the last eigenvalue kept from the zero-filled matrix


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int
) -> LowRankAnswer | np.ndarray:
    count, edges = required_count(n_communities), edges_of(X)
    if mask.n > MAX_NODES:
        raise InputError(f"imputation takes at most {MAX_NODES:,} nodes, not {mask.n:,}")
    if edges.nnz == 0:
        return np.full(mask.n, -1)
    completed, values, vectors = _soft_impute(edges, mask, count, random_state)
    np.maximum(completed, 0, out=completed)
    degrees = completed.sum(axis=1)
    scale = (degrees + degrees.mean()) ** -0.5
    completed *= np.outer(scale, scale)
    _, embedding = leading_eigenpairs(completed, count, random_state)
    labels = cluster_directions(embedding, edges, count, random_state)
    return LowRankAnswer(labels, vectors * values, vectors)


def _soft_impute(
    edges: sparse.csr_array, mask: Mask, rank: int, random_state: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The completed matrix, and the eigenvalues and vectors of its low-rank estimate."""
    hidden = ~mask.to_dense()
    known = edges.toarray().astype(np.float32)
    values, vectors = (x.astype(np.float32) for x in leading_eigenpairs(edges, rank, random_state))
    threshold = SHRINKAGE * max(values.min(), 0)
    for _ in range(MAX_ROUNDS):
        before = values
        completed = (vectors * np.maximum(values - threshold, 0)) @ vectors.T
        completed *= hidden
        completed += known
        # The eigenvectors move little in a round, so one step of subspace iteration follows them.
        basis, _ = np.linalg.qr(completed @ vectors)
        values, rotation = np.linalg.eigh(basis.T @ completed @ basis)
        vectors = basis @ rotation
        if np.linalg.norm(values - before) <= TOLERANCE * np.linalg.norm(values):
            break
    return completed, np.maximum(values - threshold, 0), vectors
