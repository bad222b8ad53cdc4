"""Signs, in the numbers alone, that weights are not the strengths of ties."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

_USUAL_CODES = (9, 88, 98, 99, 888, 998, 999, 9999)
_TELLING_EDGES = 10
_SAMPLED_NODES = 60


class Oddities(NamedTuple):
    are_distances: bool = False
    code: float | None = None  # for missing
    dwarfed: float | None = None  # the usual weight, if it is nothing beside the largest

    @classmethod
    def of(cls, adjacency: sparse.csr_array) -> "Oddities":
        n, weights = adjacency.shape[0], adjacency.data
        edges = (adjacency.nnz - np.count_nonzero(adjacency.diagonal())) // 2
        if not edges or (top := weights.max()) == weights.min():
            return cls()
        is_full = edges > 0.9 * n * (n - 1) / 2 and n > 5
        usual = float(np.median(weights[:: len(weights) // 1000 + 1]))
        dwarfs = top / 1e9 > usual or (top / 100 > usual and (weights / top).sum() < 4)
        return cls(
            is_full and _are_like_distances(adjacency),
            likely_code(weights),
            usual if dwarfs and edges >= _TELLING_EDGES else None,
        )


def likely_code(weights: np.ndarray) -> float | None:
    """A 9 among weights of 1, or a 99 among weights up to 5."""
    if (top := np.fmax.reduce(weights, initial=0)) not in _USUAL_CODES:
        return None
    rest = weights[(weights > 0) & (weights < top)]
    return float(top) if len(rest) and rest.max() <= top / 9 else None


def _are_like_distances(adjacency: sparse.csr_array) -> bool:
    """Two nodes that are close have like distances to all others."""
    step = adjacency.shape[0] // _SAMPLED_NODES + 1
    weights = adjacency[::step, ::step].toarray() / adjacency.data.max()
    np.fill_diagonal(weights, np.nan)
    unlike = np.nanmean(abs(weights[:, None] - weights), axis=2)
    upper = np.triu_indices(len(weights), 1)
    with np.errstate(all="ignore"):
        return bool(np.corrcoef(weights[upper], unlike[upper])[0, 1] > 0.5)
