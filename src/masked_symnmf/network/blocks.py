"""The structured part of a mask.

A set of blocks sorts some nodes into disjoint blocks, and stands for `weight` times the 0/1 matrix
of the pairs inside a block. "Everything" is one block of all nodes; a survey is everything minus
the block of those who did not answer. The product of two sets is a set, so their sums are closed
under intersection and union, and cost one integer a node each, however many blocks there are.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError

NO_BLOCK = -1
MAX_BLOCK_SETS = 256


class BlockSet(NamedTuple):
    weight: int
    block: np.ndarray  # each node's block, numbered from 0 by first appearance, or NO_BLOCK

    @classmethod
    def from_keys(cls, weight: int, keys: np.ndarray) -> "BlockSet":
        """Nodes with equal keys share a block; a negative key is in none."""
        inside = keys >= 0
        _, first, inverse = np.unique(keys[inside], return_index=True, return_inverse=True)
        block = np.full(len(keys), NO_BLOCK, dtype=np.int32)
        block[inside] = np.argsort(np.argsort(first))[inverse]
        return cls(weight, block)

    @classmethod
    def everything(cls, n: int) -> "BlockSet":
        return cls(1, np.zeros(n, dtype=np.int32))

    def block_sizes(self) -> np.ndarray:
        return np.bincount(self.block[self.block != NO_BLOCK])

    def members(self) -> sparse.csr_array:
        """The 0/1 matrix of nodes by blocks."""
        nodes = np.flatnonzero(self.block != NO_BLOCK).astype(np.int32)
        ones = np.ones(len(nodes), dtype=np.int8)
        shape = (len(self.block), int(self.block.max()) + 1)
        return sparse.csr_array((ones, (nodes, self.block[nodes])), shape=shape)

    def times(self, other: "BlockSet") -> "BlockSet":
        """The entrywise product: pairs that share a block in both."""
        keys = self.block.astype(np.int64) * len(self.block) + other.block
        keys[(self.block == NO_BLOCK) | (other.block == NO_BLOCK)] = NO_BLOCK
        return BlockSet.from_keys(self.weight * other.weight, keys)


def simplify(block_sets: Iterable[BlockSet]) -> tuple[BlockSet, ...]:
    """The same sum, with equal sets merged and empty ones dropped."""
    weights: dict[bytes, int] = {}
    for weight, block in block_sets:
        if block.max() != NO_BLOCK:
            key = block.tobytes()
            weights[key] = weights.get(key, 0) + weight
    merged = tuple(BlockSet(w, np.frombuffer(key, np.int32)) for key, w in weights.items() if w)
    if len(merged) > MAX_BLOCK_SETS:
        raise InputError(
            f"this combination of masks needs {len(merged)} sets of blocks, and the limit is "
            f"{MAX_BLOCK_SETS}: describe it with fewer surveys and groupings, or list its pairs"
        )
    return merged


def sum_at(block_sets: Iterable[BlockSet], rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The sum of the sets at each (row, column); the two arrays broadcast."""
    total = np.zeros(np.broadcast_shapes(rows.shape, columns.shape), dtype=np.int16)
    for weight, block in block_sets:
        of_row = block[rows]
        total += np.int16(weight) * ((of_row == block[columns]) & (of_row != NO_BLOCK))
    return total
