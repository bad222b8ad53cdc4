"""Starting factors. They are made from observed entries alone."""

from typing import Any

import numpy as np
from scipy import linalg, sparse

from masked_symnmf.errors import InputError
from masked_symnmf.factorize.problem import Problem
from masked_symnmf.factorize.products import Span
from masked_symnmf.factorize.spectrum import leading_eigenpairs
from masked_symnmf.seeds import generator

_TIE = 0.02


def make_start(problem: Problem, init: Any, random_state: Any) -> np.ndarray:
    if not isinstance(init, str):
        return given_start(problem, init)
    return svd_start(problem) if init == "svd" else random_start(problem, generator(random_state))


def svd_start(problem: Problem) -> np.ndarray:
    """The larger-signed half of each leading eigenvector of P(X)."""
    X = problem.network.adjacency
    values, vectors = leading_eigenpairs(X, problem.rank, 1e-3, problem.workers)
    _separate_ties(values, vectors)
    # A zero column would never move, so a spent eigenvalue still gets a little weight.
    spent = 1e-3 * values[0]
    weights = np.sqrt(np.maximum(values, spent))
    U = np.empty(vectors.shape, problem.dtype)
    for column, (weight, vector) in enumerate(zip(weights, vectors.T, strict=True)):
        U[:, column] = weight * np.maximum(vector if vector @ abs(vector) >= 0 else -vector, 0)
    U[problem.negligible > U] = 0
    U[np.diff(X.indptr) == 0, : np.count_nonzero(values > spent)] = 0  # it is only rounding there
    return _best_scaled(problem, U)


def _separate_ties(values: np.ndarray, vectors: np.ndarray) -> None:
    """Eigenvectors of nearly equal eigenvalues come in an arbitrary rotation that mixes
    communities. Turn them so that each points at one node, chosen by pivoted QR."""
    first = 0
    while first < len(values):
        last = int(np.count_nonzero(values >= values[first] - _TIE * abs(values[first])))
        if last - first > 1:
            tied = vectors[:, first:last]
            pivots = linalg.qr(tied.T, mode="r", pivoting=True)[1][: last - first]
            tied[:] = tied @ linalg.polar(tied[pivots].T)[0]
        first = last


def random_start(problem: Problem, random: np.random.Generator) -> np.ndarray:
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
    zeros = problem.negligible > U
    level = 1e-2 * (U.mean() or (problem.scale / U.size) ** 0.5)
    # Uneven, or columns that are all zero would stay equal to each other.
    U[zeros] = level * np.random.default_rng(0).uniform(0.5, 1.5, np.count_nonzero(zeros))


def _best_scaled(problem: Problem, U: np.ndarray) -> np.ndarray:
    """Scale U so that U U^T fits the observed entries best."""

    def project(span: Span) -> None:
        for out, product in zip(span.out, (span.data, span.model), strict=True):
            out[span.rows] = np.einsum("ij,ij->i", U[span.rows], product[:, : problem.rank])

    agreement, predicted = problem.visit_rows(problem.fix(U), U, project)
    if predicted > 1e-9 * problem.squared_norm and agreement > 0:
        U *= (agreement / predicted) ** 0.5
    return U
