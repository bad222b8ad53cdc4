"""The paper's objective and masks written out plainly, sharing no code with the package."""

import numpy as np
from hypothesis import strategies as st

from masked_symnmf import Mask


def objective(X, M, U, V, lam=0.0, alpha=0.0, beta=0.0, gamma=0.0, W=None):
    W = (np.where(M, X, 0) if W is None else W) * (1 - np.eye(len(X)))
    laplacian = np.diag(W.sum(axis=1)) - W
    return (
        np.sum(np.where(M, X - U @ V.T, 0) ** 2) / 2
        + lam / 2 * np.sum((U - V) ** 2)
        + alpha / 2 * np.trace(V.T @ laplacian @ V)
        + beta * np.sum(U)
        + gamma / 4 * np.sum((U.T @ U - np.eye(U.shape[1])) ** 2)
    )


def finite_differences(function, F, step=1e-6):
    slope = np.empty_like(F)
    for index in np.ndindex(F.shape):
        nudge = np.zeros_like(F)
        nudge[index] = step
        slope[index] = (function(F + nudge) - function(F - nudge)) / (2 * step)
    return slope


def symmetric(matrix):
    return np.triu(matrix) + np.triu(matrix, 1).T


def network(n=24, seed=0, observed=0.7):
    """Three noisy weighted communities, and a random mask with the diagonal observed."""
    random = np.random.default_rng(seed)
    group = np.arange(n) % 3
    edges = random.random((n, n)) < np.where(group[:, None] == group, 0.8, 0.15)
    X = symmetric(edges * random.uniform(0.5, 1.5, (n, n)))
    return X, symmetric(random.random((n, n)) < observed) | np.eye(n, dtype=bool)


def simple_mask(kind, n, seed):
    """A Mask, and the same thing as a boolean array."""
    random = np.random.default_rng(seed)
    if kind == "surveyed":
        answered = random.random(n) < random.random()
        return Mask.surveyed(n, np.flatnonzero(answered)), answered[:, None] | answered
    if kind == "groups":
        group = random.integers(random.integers(1, n // 2 + 2), size=n)
        return Mask.groups(group), group[:, None] == group
    pairs = random.integers(n, size=(random.integers(n * n), 2))
    listed = np.zeros((n, n), dtype=bool)
    listed[pairs[:, 0], pairs[:, 1]] = listed[pairs[:, 1], pairs[:, 0]] = True
    if kind == "unknown":
        return Mask.unknown_pairs(n, pairs), ~listed
    return Mask.observed_pairs(n, pairs), listed


def masks(n):
    """Every form of mask, and their unions and intersections, each with its boolean array."""
    kinds = st.sampled_from(["surveyed", "groups", "unknown", "observed"])

    def combine(parts):
        union = st.builds(lambda a, b: (a[0] | b[0], a[1] | b[1]), parts, parts)
        return union | st.builds(lambda a, b: (a[0] & b[0], a[1] & b[1]), parts, parts)

    simple = st.builds(simple_mask, kinds, st.just(n), st.integers(0, 10**6))
    return st.recursive(simple, combine, max_leaves=5)
