"""How well a fit recovers a low-rank matrix."""

import numpy as np
from scipy.optimize import linear_sum_assignment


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
