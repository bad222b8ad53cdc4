"""Arrays as the plain values that the page's script reads."""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

_MAX_NAME = 100  # characters


def name(value: Any) -> str:
    text = str(value)
    return text if len(text) <= _MAX_NAME else f"{text[: _MAX_NAME - 1]}…"


def short(values: np.ndarray) -> np.ndarray:
    """To three digits."""
    distinct, which = np.unique(values, return_inverse=True)
    return np.array([float(f"{value:.3g}") for value in distinct.tolist()])[which]


def shares(values: np.ndarray) -> list[float]:
    return list(values.astype(float).round(3).tolist())


def points(places: np.ndarray) -> dict[str, Any]:
    return dict(zip("xy", places.T.round(1).tolist(), strict=True))


def rows(*columns: np.ndarray) -> list[tuple[Any, ...]]:
    return list(zip(*(column.tolist() for column in columns), strict=True))


def by_row(matrix: sparse.coo_array, *columns: np.ndarray) -> list[list[tuple[Any, ...]]]:
    """For each row of the sorted matrix, a list with these values for each of its entries."""
    every, bounds = rows(*columns), np.searchsorted(matrix.row, np.arange(matrix.shape[0] + 1))
    return [every[start:end] for start, end in pairwise(bounds.tolist())]
