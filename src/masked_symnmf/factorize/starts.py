"""Starting factors. They are made from observed entries alone."""

from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import eigsh

from masked_symnmf.errors import InputError
from masked_symnmf.factorize.problem import Problem

_DENSE_NODES = 400


def extreme_eigenpairs(
    matrix: sparse.csr_array, count: int, which: str, tol: float
) -> tuple[np.ndarray, np.ndarray]:
    """The `count` largest ("LA") or smallest ("SA") eigenvalues, ascending, and their vectors."""
    n = matrix.shape[0]
    if matrix.nnz == 0:
        return np.zeros(count), np.zeros((n, count))
    if n <= max(_DENSE_NODES, 4 * count):
        subset = (n - count, n - 1) if which == "LA" else (0, count - 1)
        values, vectors = linalg.eigh(matrix.toarray(), driver="evd")
        return values[subset[0] : subset[1] + 1], vectors[:, subset[0] : subset[1] + 1]
    # ARPACK's tolerance has an absolute floor, so give it entries of order 1.
    unit = matrix.data.max()
    scaled = matrix if unit == 1 else matrix / unit
    values, vectors = eigsh(scaled, count, which=which, tol=tol, rng=np.random.default_rng(0))
    return values * unit, vectors


def svd_start(problem: Problem) -> np.ndarray:
    """The larger-signed half of each leading eigenvector of P(X)."""
    values, vectors = extreme_eigenpairs(problem.network.adjacency, problem.rank, "LA", 1e-3)
    # A zero column would never move, so a spent eigenvalue still gets a little weight.
    weights = np.sqrt(np.maximum(values, 1e-3 * values[-1]))
    U = np.empty(vectors.shape, problem.dtype)
    for column, (weight, vector) in enumerate(zip(weights[::-1], vectors.T[::-1], strict=True)):
        U[:, column] = weight * np.maximum(vector if vector @ abs(vector) >= 0 else -vector, 0)
    U[U < problem.negligible] = 0
    return _best_scaled(problem, U)


def random_start(problem: Problem, random: Any) -> np.ndarray:
    U = (
        random.random((problem.network.n, problem.rank))
        * (problem.scale / problem.network.n) ** 0.5
    )
    return _best_scaled(problem, U.astype(problem.dtype, copy=False))


def given_start(problem: Problem, init: Any) -> np.ndarray:
    shape = (problem.network.n, problem.rank)
    try:
        U = np.array(init.toarray() if sparse.issparse(init) else init, problem.dtype, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"init must be 'svd', 'random' or an array of shape {shape}") from error
    if U.shape != shape:
        raise InputError(f"init must have shape {shape} (nodes, n_components), got {U.shape}")
    if not np.isfinite(U).all() or (U < 0).any():
        raise InputError("init must be finite and not negative")
    return U


def lift_zeros(problem: Problem, U: np.ndarray) -> None:
    """A multiplicative update cannot leave zero, and needs long to leave its neighbourhood."""
    zeros = U < problem.negligible
    level = 1e-2 * (U.mean() or (problem.scale / U.size) ** 0.5)
    # Uneven, or columns that are all zero would stay equal to each other.
    U[zeros] = level * np.random.default_rng(0).uniform(0.5, 1.5, np.count_nonzero(zeros))


def _best_scaled(problem: Problem, U: np.ndarray) -> np.ndarray:
    """Scale U so that U U^T fits the observed entries best."""
    agreement = float(np.einsum("ij,ij->", U, problem.network.adjacency @ U, dtype=np.float64))
    predicted = problem.errors(U, U)[0] - problem.squared_norm + 2 * agreement
    if predicted > 1e-9 * problem.squared_norm and agreement > 0:
        U *= (agreement / predicted) ** 0.5
    return U
