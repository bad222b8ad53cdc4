"""Scores of pairs that are sums over the paths between them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

_CHUNK = 20_000  # pairs at a time


class PathCounts(NamedTuple):
    """A ranking of pairs by the entries of `left @ right.T`. It finds no communities."""

    left: sparse.csr_array
    right: sparse.csr_array
    labels: None = None

    def score_pairs(self, pairs: np.ndarray) -> np.ndarray:
        chunks = np.array_split(pairs, 1 + len(pairs) // _CHUNK)
        sums = (self.left[c[:, 0]].multiply(self.right[c[:, 1]]).sum(axis=1) for c in chunks)
        return np.concatenate(list(sums))


def degrees_to(power: float, edges: sparse.csr_array) -> sparse.dia_array:
    """The diagonal matrix of the nodes' weights to this power."""
    strength = edges.sum(axis=1)
    return sparse.diags_array(np.where(strength > 0, strength, 1) ** power)
