"""An observed network, laid out for the kernels.

With V fixed, row i of U solves a least-squares problem whose matrix is the sum of `v_j v_j^T` over
the observed j. That sum is built from the Gram matrix of each mask block that holds i, which all
its members share, and from the pairs listed for i alone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse

from masked_symnmf.network.blocks import NO_BLOCK
from masked_symnmf.network.forms import large_blocks
from masked_symnmf.network.mask import observed_in_rows
from masked_symnmf.network.observed import MaskedMatrix

_SEGMENT = 8192  # fixed, so that a Gram matrix is summed in one order on any number of threads


class SparseRows(NamedTuple):
    starts: np.ndarray
    columns: np.ndarray  # unsigned, which spares the kernels a check for negative indices
    values: np.ndarray

    @classmethod
    def of(cls, matrix: sparse.csr_array, dtype: DTypeLike) -> "SparseRows":
        return cls(
            matrix.indptr.astype(np.int64),
            np.ascontiguousarray(matrix.indices, np.int32).view(np.uint32),
            np.ascontiguousarray(matrix.data, dtype),
        )


class Layout(NamedTuple):
    edges: SparseRows
    listed: SparseRows  # the mask, minus its blocks
    blocks: np.ndarray  # n x sets: the node's block in each set of blocks, or NO_BLOCK
    has_non_edge: np.ndarray  # whether the row has an observed zero


class Segments(NamedTuple):
    """The members of all blocks, cut into runs that are summed separately."""

    members: SparseRows  # a row for each run, with the weight of its block as the values
    first: np.ndarray  # each block's first run


def lay_out(network: MaskedMatrix, rank: int) -> tuple[Layout, Segments]:
    """Blocks with fewer members than the rank are cheaper as listed pairs, and become those."""
    dtype = network.adjacency.dtype
    blocks, weights, listed = large_blocks(network.mask, rank)
    has_non_edge = observed_in_rows(network.mask) > np.diff(network.adjacency.indptr)
    edges = SparseRows.of(network.adjacency, dtype)
    layout = Layout(edges, SparseRows.of(listed, np.int16), blocks, has_non_edge)
    return layout, _segments(blocks, weights)


def _segments(blocks: np.ndarray, weights: np.ndarray) -> Segments:
    nodes, sets = np.nonzero(blocks != NO_BLOCK)
    order = np.argsort(blocks[nodes, sets], kind="stable")
    block = blocks[nodes, sets][order]
    place = np.arange(len(block)) - np.searchsorted(block, block)
    starts = np.flatnonzero(place % _SEGMENT == 0)
    ends = np.append(starts, len(block))
    members = SparseRows(ends, nodes[order].astype(np.uint32), weights[block])
    return Segments(members, first=np.flatnonzero(place[starts] == 0))
