"""What each compiled kernel computes, in dense NumPy. Tests hold the kernels to these.

M is the 0/1 mask, F the factor being updated and G the fixed one. No fit runs this code.
"""

import numpy as np
from scipy.optimize import lsq_linear


def products(
    X: np.ndarray, M: np.ndarray, F: np.ndarray, G: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`P(X) G` and `P(F G^T) G`."""
    return (M * X) @ G, (M * (F @ G.T)) @ G


def errors(X: np.ndarray, M: np.ndarray, F: np.ndarray, G: np.ndarray) -> tuple[float, float]:
    return np.sum(M * (X - F @ G.T) ** 2), np.sum((F - G) ** 2)


def gradient(X: np.ndarray, M: np.ndarray, F: np.ndarray, G: np.ndarray, lam: float) -> np.ndarray:
    data, model = products(X, M, F, G)
    return model - data + lam * (F - G)


def taking_part(
    X: np.ndarray, M: np.ndarray, F: np.ndarray, G: np.ndarray, lam: float, scans: bool
) -> np.ndarray:
    return (F > 0) | (scans & (gradient(X, M, F, G, lam) < 0))


def hals_sweep(
    X: np.ndarray, M: np.ndarray, F: np.ndarray, G: np.ndarray, lam: float, free: np.ndarray
) -> np.ndarray:
    """The paper's column-wise sweep, over the entries where `free` is true."""
    F = F.copy()
    residual, curvature = M * (X - F @ G.T), M @ G**2 + lam
    for k in range(F.shape[1]):
        pull = residual @ G[:, k] + lam * (G[:, k] - F[:, k])
        move = free[:, k] * np.maximum(pull / curvature[:, k], -F[:, k])
        F[:, k] += move
        residual -= M * np.outer(move, G[:, k])
    return F


def pgd_step(
    X: np.ndarray, M: np.ndarray, F: np.ndarray, G: np.ndarray, lam: float, free: np.ndarray
) -> np.ndarray:
    def best_multiple(direction: np.ndarray) -> np.ndarray:
        curvature = (M * (direction @ G.T) ** 2).sum(axis=1) + lam * (direction**2).sum(axis=1)
        descent = -(slope * direction).sum(axis=1)
        return (descent / np.where(curvature > 0, curvature, np.inf))[:, None]

    slope = free * gradient(X, M, F, G, lam)
    step = best_multiple(-slope * ((F > 1e-12) | (slope < 0)))
    direction = np.maximum(-step * slope, -F)
    return F + np.minimum(best_multiple(direction), 1) * direction


def anls_solve(X: np.ndarray, M: np.ndarray, G: np.ndarray, lam: float) -> np.ndarray:
    """By BVLS, since `scipy.optimize.nnls` 1.17 stops short of the optimum on a few of these."""
    ridge = np.sqrt(lam) * np.eye(G.shape[1])
    systems = (
        (np.vstack([G[seen], ridge]), np.concatenate([x[seen], ridge @ g]))
        for x, seen, g in zip(X, M.astype(bool), G, strict=True)
    )
    return np.array([lsq_linear(A, b, (0, np.inf), "bvls", tol=1e-14).x for A, b in systems])


def mu_step(
    X: np.ndarray, M: np.ndarray, F: np.ndarray, G: np.ndarray, lam: float, exponent: float
) -> np.ndarray:
    data, model = products(X, M, F, G)
    return F * ((data + lam * G) / (model + lam * F)) ** exponent


def extrapolate(current: np.ndarray, previous: np.ndarray, reach: float, keep: float) -> np.ndarray:
    return np.maximum(current + reach * (current - previous), keep * current)
