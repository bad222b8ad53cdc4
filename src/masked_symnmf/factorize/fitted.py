"""What a pair of factors says about nodes and their pairs."""

from contextlib import closing

import numpy as np
from scipy import sparse

from masked_symnmf.factorize.problem import NEGLIGIBLE, Problem
from masked_symnmf.factorize.workers import Workers
from masked_symnmf.network.mask import observed_in_rows
from masked_symnmf.network.observed import MaskedMatrix

_NUMBERS_AT_ONCE = 1 << 20


def has_ties(network: MaskedMatrix, similarity: sparse.csr_array | None) -> np.ndarray:
    """Whether anything joins each node to another."""
    ties = np.diff(network.adjacency.indptr) - (network.adjacency.diagonal() > 0)
    return (ties if similarity is None else ties + np.diff(similarity.indptr)) > 0


def labels_of(U: np.ndarray, tied: np.ndarray) -> np.ndarray:
    """Each row's largest column, or -1 where nothing speaks for any."""
    largest = U.max(axis=1)
    # Multiplicative updates approach zero, and never reach it.
    zero = 4 * NEGLIGIBLE[U.dtype.name] * largest.max()
    return np.where(tied & (largest > zero), U.argmax(axis=1), -1)


def fitted_values(U: np.ndarray, V: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """The entries of `(U V^T + V U^T) / 2`, so that a pair's order does not matter."""
    parts = np.array_split(pairs, len(pairs) * U.shape[1] // _NUMBERS_AT_ONCE + 1)
    sums = [np.vecdot(U[i], V[j]) + np.vecdot(U[j], V[i]) for i, j in map(np.transpose, parts)]
    return np.concatenate(sums) / 2


def mean_squared_error(U: np.ndarray, V: np.ndarray, network: MaskedMatrix) -> float:
    """Of the fitted values, over all observed entries, with no visit to each of them."""
    network = network._replace(adjacency=network.adjacency.astype(U.dtype, copy=False))
    with closing(Workers(1)) as workers:
        problem = Problem(network, 2 * U.shape[1], workers)
        error = problem.errors(np.hstack([U, V]), np.hstack([V, U]) / 2)[0]
    return error / int(observed_in_rows(network.mask).sum())
