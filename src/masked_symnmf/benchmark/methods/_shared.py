"""Steps that several baselines take."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from masked_symnmf.errors import InputError
from masked_symnmf.network.observed import observe


class LowRankAnswer(NamedTuple):
    """Labels, and factors whose product `left @ right.T` estimates the matrix."""

    labels: np.ndarray
    left: np.ndarray
    right: np.ndarray

    def score_pairs(self, pairs: np.ndarray) -> np.ndarray:
        i, j = pairs.T
        return (np.vecdot(self.left[i], self.right[j]) + np.vecdot(self.left[j], self.right[i])) / 2


def edges_of(X: sparse.csr_array) -> sparse.csr_array:
    """X in double precision, without self-loops."""
    return observe(X).without_loops().astype(np.float64)


def required_count(n_communities: int | str) -> int:
    if isinstance(n_communities, str):
        raise InputError("this baseline cannot choose the number of communities: give it the count")
    return n_communities


def leading_eigenpairs(matrix: Any, count: int, random_state: int) -> tuple[np.ndarray, np.ndarray]:
    """The largest eigenvalues of a symmetric matrix or operator, and their vectors."""
    n = matrix.shape[0]
    if n <= max(200, 2 * count):
        values, vectors = np.linalg.eigh(matrix @ np.eye(n))
        return values[-count:], vectors[:, -count:]
    start = np.random.default_rng(random_state).random(n)
    return eigsh(matrix, count, which="LA", v0=start, tol=1e-6)


def cluster_directions(
    embedding: np.ndarray, edges: sparse.csr_array, count: int, random_state: int
) -> np.ndarray:
    """k-means on unit-length rows, so that degree does not decide. Isolated nodes get -1."""
    from sklearn.cluster import KMeans  # slow to import, and not every baseline gets here
    from sklearn.preprocessing import normalize

    connected = edges.sum(axis=1) > 0
    labels = np.full(len(embedding), -1)
    if connected.any():
        k_means = KMeans(min(count, connected.sum()), n_init=10, random_state=random_state)
        labels[connected] = k_means.fit_predict(normalize(embedding[connected]))
    return labels
