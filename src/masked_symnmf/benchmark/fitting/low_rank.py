"""The paper's synthetic matrices."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator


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
