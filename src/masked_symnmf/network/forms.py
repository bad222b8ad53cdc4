"""A mask's own arrays, for those who are handed them: a file, and the solvers' kernels."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from masked_symnmf.network.blocks import NO_BLOCK, BlockSet
from masked_symnmf.network.mask import Mask

_CSR_PARTS = ("data", "indices", "indptr")


def to_arrays(mask: Mask) -> dict[str, np.ndarray]:
    return {
        "layer_weights": np.array([each.weight for each in mask.block_sets]),
        "layer_blocks": np.array([each.block for each in mask.block_sets]),
    } | {f"exceptions_{part}": getattr(mask.exceptions, part) for part in _CSR_PARTS}


def from_arrays(n: int, arrays: Mapping[str, np.ndarray]) -> Mask:
    block_sets = tuple(map(BlockSet, arrays["layer_weights"].tolist(), arrays["layer_blocks"]))
    parts = tuple(arrays[f"exceptions_{part}"] for part in _CSR_PARTS)
    return Mask(n, block_sets, sparse.csr_array(parts, shape=(n, n)))


def large_blocks(mask: Mask, least: int) -> tuple[np.ndarray, np.ndarray, sparse.csr_array]:
    """Each node's blocks of `least` nodes or more, their weights, and the rest of the mask."""
    listed, numbered, weights = mask.exceptions, [], np.empty(0, np.int16)
    for each in mask.block_sets:
        large = each.block_sizes() >= least
        if not large.all():
            small = each.members()[:, np.flatnonzero(~large)].astype(np.int16)
            listed = listed + each.weight * (small @ small.T).sorted_indices()
        if large.any():
            number = np.where(large, len(weights) + np.cumsum(large) - 1, NO_BLOCK)
            numbered.append(np.where(each.block == NO_BLOCK, NO_BLOCK, number[each.block]))
            weights = np.append(weights, np.full(large.sum(), each.weight, np.int16))
    return np.array(numbered, dtype=np.int32).reshape(-1, mask.n).T.copy(), weights, listed


def size_of_large_blocks(mask: Mask, least: int) -> tuple[int, int]:
    """How many blocks that gives, and at most how many entries in the rest."""
    sizes = np.concatenate([np.zeros(0, int), *(each.block_sizes() for each in mask.block_sets)])
    return int((sizes >= least).sum()), mask.exceptions.nnz + int((sizes[sizes < least] ** 2).sum())
