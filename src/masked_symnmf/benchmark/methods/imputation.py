"""Low-rank imputation, then clustering.

Soft-impute fills the hidden pairs at a rank equal to the number of communities, and regularised
spectral clustering divides the completed matrix.
"""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.method import Skipped
from masked_symnmf.benchmark.methods._shared import (
    LowRankAnswer,
    cluster_directions,
    edges_of,
    leading_eigenpairs,
    required_count,
)
from masked_symnmf.network.mask import Mask

TITLE = "Imputation"
CREDIT = "soft-impute: Mazumder, Hastie and Tibshirani, 2010"
SECONDS_PER_EDGE = 5e-5

MAX_ROUNDS = 50
TOLERANCE = 1e-3


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    shrinkage: float = 0.25,
    max_nodes: int = 20_000,
) -> LowRankAnswer | np.ndarray:
    """`shrinkage` is a share of the last eigenvalue kept from the zero-filled matrix."""
    count, edges = required_count(n_communities), edges_of(X)
    if mask.n > max_nodes:  # the completed matrix is dense
        raise Skipped(f"imputation is capped at {max_nodes:,} nodes: raise its max_nodes")
    if edges.nnz == 0:
        return np.full(mask.n, -1)
    completed, values, vectors = _soft_impute(edges, mask, count, shrinkage, random_state)
    np.maximum(completed, 0, out=completed)
    degrees = completed.sum(axis=1)
    scale = (degrees + degrees.mean()) ** -0.5
    completed *= np.outer(scale, scale)
    _, embedding = leading_eigenpairs(completed, count, random_state)
    labels = cluster_directions(embedding, edges, count, random_state)
    return LowRankAnswer(labels, vectors * values, vectors)


def _soft_impute(
    edges: sparse.csr_array, mask: Mask, rank: int, shrinkage: float, random_state: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The completed matrix, and the eigenvalues and vectors of its low-rank estimate."""
    hidden = ~mask.to_dense()
    known = edges.toarray().astype(np.float32)
    values, vectors = (x.astype(np.float32) for x in leading_eigenpairs(edges, rank, random_state))
    threshold = shrinkage * max(values.min(), 0)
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
