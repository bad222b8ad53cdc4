"""The paper's synthetic matrices, and how well a fit recovers them."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.optimize import linear_sum_assignment


class LowRank(NamedTuple):
    X: np.ndarray
    U_true: np.ndarray


def low_rank(size: int, rank: int, noise: float, rng: Generator) -> LowRank:
    """X = A A^T with A uniform on (0, 1), plus symmetric Gaussian noise, cut off at zero.

    `noise` is the standard deviation as a fraction of the root mean square entry of A A^T.
    """
    A = rng.random((size, rank))
    X = A @ A.T
    if noise:
        X += noise * np.sqrt(np.mean(X**2)) * rng.standard_normal((size, size))
    return LowRank(np.maximum(np.triu(X) + np.triu(X, 1).T, 0), A)


def recovery(U_true: np.ndarray, U: np.ndarray) -> dict[str, float]:
    """Relative errors of U U^T on the whole clean matrix, and of U with its columns matched.

    The first can vanish while the second does not: nonnegative factors need not be unique.
    """
    if not np.isfinite(U).all():
        return {"error_matrix": np.nan, "error_factor": np.nan}
    # With [U* U] = Q R, both products can be compared in Q's few coordinates, with no m x m array.
    R_true, R = np.hsplit(np.linalg.qr(np.hstack([U_true, U]), mode="r"), [U_true.shape[1]])
    return {
        "error_matrix": _relative_error(R @ R.T, R_true @ R_true.T),
        "error_factor": _relative_error(match_columns(U, U_true), U_true),
    }


def match_columns(U: np.ndarray, target: np.ndarray) -> np.ndarray:
    """U with its columns in the order that brings it nearest to `target`."""
    return U[:, linear_sum_assignment(target.T @ U, maximize=True)[1]]


def _relative_error(estimate: np.ndarray, truth: np.ndarray) -> float:
    return float(np.linalg.norm(estimate - truth) / np.linalg.norm(truth))
