"""The adjacency matrix as a picture, which tells unknown pairs from observed non-edges."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import to_rgb

from masked_symnmf.network.counts import Counts
from masked_symnmf.network.mask import observed_partners
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.rows import indicator

COLOURS = {"edge": "#10345c", "absent": "#ffffff", "unknown": "#fbe9c9"}
MAX_CELLS = 600  # a side; past this, a cell stands for several nodes
_LEAST_INK = 0.3


def matrix_order(network: MaskedMatrix, levels: Sequence[np.ndarray]) -> np.ndarray:
    """Every level's communities in one piece, with the best observed and connected nodes first."""
    within = -np.diff(network.adjacency.indptr), -observed_partners(network.mask)
    places = (np.where(labels < 0, network.n, labels) for labels in reversed(levels))
    return np.lexsort((*within, *places))


def blocks(labels: np.ndarray, order: np.ndarray) -> list[tuple[int, int, int]]:
    """Each community's label, first row and size."""
    found, starts, sizes = np.unique(labels[order], return_index=True, return_counts=True)
    return list(zip(found.tolist(), starts.tolist(), sizes.tolist(), strict=True))


def matrix_colours(network: MaskedMatrix, order: np.ndarray) -> np.ndarray:
    """The matrix with its nodes in `order`, as a square of RGB values."""
    n, side = network.n, min(network.n, MAX_CELLS)
    cell = np.empty(n, np.int32)
    cell[order] = np.arange(n) * side // n
    cells, sizes = indicator(cell, side), np.bincount(cell)
    pairs = np.outer(sizes, sizes) - np.diag(sizes)
    observed = Counts.of(network.mask).merged(cell).as_matrix().toarray()
    unknown = (pairs - observed) / np.maximum(pairs, 1)
    ink = _ink((cells.T @ network.adjacency @ cells).toarray())
    edge, absent, hidden = (np.array(to_rgb(colour)) for colour in COLOURS.values())
    ground = absent + unknown[..., None] * (hidden - absent)
    return np.clip(ground + ink[..., None] * (edge - ground), 0, 1)


def _ink(weight: np.ndarray) -> np.ndarray:
    """A lone edge stays visible, unless nearly every cell has one."""
    has_edge = weight > 0
    if not has_edge.any():
        return weight
    least = _LEAST_INK * (1 - has_edge.mean()) + 0.05
    strong = np.quantile(weight[has_edge], 0.95 + 0.05 * has_edge.mean())
    return has_edge * (least + (1 - least) * np.minimum(weight / strong, 1))
