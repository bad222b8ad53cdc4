"""Eigenvalues at either end of a sparse symmetric matrix."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh

_DENSE_NODES = 400
_SHIFT = 1e-6  # ARPACK fails on an operator that is exactly zero


def leading_eigenpairs(
    matrix: sparse.csr_array, count: int, tol: float
) -> tuple[np.ndarray, np.ndarray]:
    """The `count` largest eigenvalues, descending, and their vectors."""
    n = matrix.shape[0]
    if matrix.nnz == 0:
        return np.zeros(count), np.zeros((n, count))
    if n <= max(_DENSE_NODES, 4 * count):
        values, vectors = linalg.eigh(matrix.toarray(), driver="evd")
        return _largest(values, vectors, count)

    unit = float(abs(matrix.data).max())  # ARPACK's tolerance has an absolute floor
    random = np.random.default_rng(0)
    values, vectors = np.empty(0), np.empty((n, 0), matrix.dtype)

    def unexplained(x: np.ndarray) -> np.ndarray:
        x = x.ravel()
        explained = vectors @ (values * (x @ vectors)).astype(x.dtype)
        return matrix @ x / unit - explained + _SHIFT * x

    rest = LinearOperator(matrix.shape, unexplained, dtype=matrix.dtype)
    # Lanczos can miss copies of a repeated eigenvalue, which communities of one size produce.
    for _ in range(count):
        more_values, more_vectors = eigsh(rest, count, which="LA", tol=tol, rng=random)
        values, vectors = _largest(
            np.append(values, more_values - _SHIFT), np.hstack([vectors, more_vectors]), count
        )
        del more_vectors
        clearly_missed = 1.02 * max(values[-1], tol * values[0], _SHIFT)
        if count == 1 or eigsh(rest, 1, which="LA", tol=0.05, rng=random)[0][0] < clearly_missed:
            break
    return values * unit, vectors


def _largest(values: np.ndarray, vectors: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    order = np.argsort(-values, kind="stable")[:count]
    return values[order], vectors[:, order]
