"""Eigenvalues at either end of a sparse symmetric matrix."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh

from masked_symnmf.factorize.workers import Workers

_DENSE_NODES = 400
_SHIFT = 1e-6  # ARPACK fails on an operator that is exactly zero


def leading_eigenpairs(
    matrix: sparse.csr_array, count: int, tol: float, workers: Workers
) -> tuple[np.ndarray, np.ndarray]:
    """The `count` largest eigenvalues, descending, and their vectors. A large matrix is taken in
    float32, which is enough for any `tol` down to 1e-4 and halves the traffic to memory."""
    n = matrix.shape[0]
    if matrix.nnz == 0:
        return np.zeros(count), np.zeros((n, count))
    if n <= max(_DENSE_NODES, 4 * count):
        values, vectors = linalg.eigh(matrix.toarray(), driver="evd")
        return _largest(values, vectors, count)

    unit = float(abs(matrix.data).max())  # ARPACK's tolerance has an absolute floor
    product = _multiplier(matrix, unit, workers)
    random = np.random.default_rng(0)
    values, vectors = np.empty(0), np.empty((n, 0), np.float32)

    def unexplained(x: np.ndarray) -> np.ndarray:
        x = x.ravel()
        explained = vectors @ (values * (x @ vectors)).astype(x.dtype)
        return product(x) - explained + _SHIFT * x

    rest = LinearOperator(matrix.shape, unexplained, dtype=np.float32)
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


def _multiplier(
    matrix: sparse.csr_array, unit: float, workers: Workers
) -> Callable[[np.ndarray], np.ndarray]:
    """`x -> matrix @ x / unit`, in float32 and on all threads."""
    spans, parts = workers.split(np.diff(matrix.indptr) + 1), {}
    weights = np.divide(matrix.data, unit, out=np.empty(matrix.nnz, np.float32))
    for start, stop in spans:
        # Set afterwards, since both slicing and the constructor would copy.
        parts[start] = part = sparse.csr_array((stop - start, matrix.shape[1]), dtype=np.float32)
        first, last = matrix.indptr[[start, stop]]
        part.data, part.indices = weights[first:last], matrix.indices[first:last]
        part.indptr = matrix.indptr[start : stop + 1] - first

    def product(x: np.ndarray) -> np.ndarray:
        y = np.empty_like(x)
        workers.run(lambda _, start, stop: np.copyto(y[start:stop], parts[start] @ x), spans)
        return y

    return product


def _largest(values: np.ndarray, vectors: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    order = np.argsort(-values, kind="stable")[:count]
    return values[order], vectors[:, order]
