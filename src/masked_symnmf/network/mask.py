"""Which pairs of nodes were observed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.network.blocks import NO_BLOCK, BlockSet, simplify, sum_at
from masked_symnmf.seeds import generator

MAX_NODES = 2**31 - 2


@dataclass(frozen=True, eq=False, repr=False)
class Mask:
    """A symmetric set of observed pairs, stored without an n x n array.

    Make one with `unknown_pairs`, `observed_pairs`, `surveyed` or `groups`, and combine masks with
    `|` (observed in either) and `&` (observed in both). Pairs count in both directions.

    The fields other than `n` are internal. The 0/1 matrix is their sum.
    """

    n: int
    block_sets: tuple[BlockSet, ...]
    exceptions: sparse.csr_array  # symmetric, sorted, int16: +1 adds a pair and -1 takes one away

    @classmethod
    def unknown_pairs(cls, n: int, pairs: ArrayLike) -> "Mask":
        """All pairs but these were observed."""
        n = _node_count(n)
        return cls(n, (BlockSet.everything(n),), -_pair_matrix(n, pairs))._shortest()

    @classmethod
    def observed_pairs(cls, n: int, pairs: ArrayLike) -> "Mask":
        """Only these pairs were observed. List (i, i) to observe a diagonal entry."""
        n = _node_count(n)
        return cls(n, (), _pair_matrix(n, pairs))._shortest()

    @classmethod
    def surveyed(cls, n: int, nodes: ArrayLike) -> "Mask":
        """The pairs with at least one end among `nodes` (indices, or n booleans) were observed."""
        n = _node_count(n)
        chosen = _as_array(nodes, "nodes")
        if chosen.dtype == bool and chosen.shape == (n,):
            chosen = np.flatnonzero(chosen)
        if chosen.ndim != 1:
            raise InputError(f"nodes must be a list of node indices, got shape {chosen.shape}")
        silent = np.zeros(n, dtype=np.int32)
        silent[_node_indices(n, chosen, "nodes")] = NO_BLOCK
        return cls(n, simplify([BlockSet.everything(n), BlockSet(-1, silent)]), _pair_matrix(n, []))

    @classmethod
    def groups(cls, group_of_node: ArrayLike) -> "Mask":
        """The pairs inside each group were observed. A node with None or NaN is in no group."""
        import pandas as pd  # slow to import, and nothing else in a fit needs it

        groups = np.asarray(group_of_node, dtype=object)
        if groups.ndim != 1 or groups.size == 0:
            raise InputError(f"group_of_node must hold one group a node, got shape {groups.shape}")
        block_set = BlockSet.from_keys(1, pd.factorize(groups)[0])
        return cls(len(groups), simplify([block_set]), _pair_matrix(len(groups), []))

    def __and__(self, other: "Mask") -> "Mask":
        if not isinstance(other, Mask):
            return NotImplemented
        return self._combine(other, self._products(other), np.logical_and)

    def __or__(self, other: "Mask") -> "Mask":
        if not isinstance(other, Mask):
            return NotImplemented
        overlap = [BlockSet(-weight, block) for weight, block in self._products(other)]
        return self._combine(other, [*self.block_sets, *other.block_sets, *overlap], np.logical_or)

    def __repr__(self) -> str:
        return f"<Mask of {self.n} nodes, {self.observed_fraction:.1%} of pairs observed>"

    @property
    def observed_fraction(self) -> float:
        """The share of pairs of distinct nodes that were observed."""
        return float(observed_partners(self).sum() / max(self.n * (self.n - 1), 1))

    def observes(self, pairs: ArrayLike) -> np.ndarray:
        """Whether each of the m x 2 pairs was observed."""
        return self._at(*as_pairs(self.n, pairs).T)

    def to_dense(self) -> np.ndarray:
        """The n x n boolean array, True where observed."""
        nodes = np.arange(self.n)
        return observed_between(self, nodes, nodes)

    def split(self, parts: int = 10, random_state: Any = None) -> tuple["Mask", "Mask"]:
        """The observed pairs in two masks: those to fit, and about one in `parts` to test on.

        Nodes are dealt into `parts` groups at random, and the pairs inside a group are held out,
        so neither mask has to list them. The diagonal is never held out.
        """
        if isinstance(parts, bool) or not isinstance(parts, Integral) or parts < 2:
            raise InputError(f"parts must be an integer of at least 2, got {parts!r}")
        groups = max(min(parts, self.n // 2), 1)  # a group of one holds no pair
        together = BlockSet.from_keys(1, generator(random_state).permutation(self.n) % groups)
        alone = BlockSet(1, np.arange(self.n, dtype=np.int32))
        kept = [BlockSet.everything(self.n), together._replace(weight=-1), alone]
        held_out = [together, alone._replace(weight=-1)]
        nothing = _pair_matrix(self.n, [])
        return (
            self & Mask(self.n, simplify(kept), nothing),
            self & Mask(self.n, simplify(held_out), nothing),
        )

    def _at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        total = sum_at(self.block_sets, rows, columns)
        if self.exceptions.nnz and len(rows):
            total += self.exceptions[rows, columns]
        return total > 0

    def _products(self, other: "Mask") -> list[BlockSet]:
        if other.n != self.n:
            raise InputError(f"cannot combine masks of {self.n} and {other.n} nodes")
        return [mine.times(theirs) for mine in self.block_sets for theirs in other.block_sets]

    def _combine(
        self, other: "Mask", block_sets: Iterable[BlockSet], rule: Callable[..., np.ndarray]
    ) -> "Mask":
        """`block_sets` is right except where either mask has an exception: correct it there."""
        merged = simplify(block_sets)
        exceptions = abs(self.exceptions) + abs(other.exceptions)
        rows, columns = exceptions.tocoo().coords
        observed = rule(self._at(rows, columns), other._at(rows, columns))
        exceptions.data = observed - sum_at(merged, rows, columns)
        exceptions.eliminate_zeros()
        return Mask(self.n, merged, exceptions)._shortest()

    def _shortest(self) -> "Mask":
        """List the other side when most pairs are listed, since work follows the list."""
        return _from_dense(self.to_dense()) if 2 * self.exceptions.nnz > self.n**2 else self


def observed_in_rows(mask: Mask) -> np.ndarray:
    """For each node, how many entries of its row were observed."""
    total = mask.exceptions.sum(axis=1, dtype=np.int64)
    for each in mask.block_sets:
        total += each.weight * np.r_[each.block_sizes(), 0][each.block]
    return total


def observed_between(mask: Mask, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Rows by columns: whether the pair was observed."""
    total = sum_at(mask.block_sets, rows[:, None], columns)
    if mask.exceptions.nnz:
        total += mask.exceptions[rows][:, columns].toarray()
    return total > 0


def listed_and_rest(mask: Mask) -> tuple[np.ndarray, Mask]:
    """The unknown pairs that are stored one by one, and a mask that hides all the others."""
    listed = np.column_stack(sparse.triu(mask.exceptions < 0, 1).coords).astype(np.int64)
    return listed, Mask(mask.n, mask.block_sets, mask.exceptions.maximum(0))


def observed_partners(mask: Mask) -> np.ndarray:
    """For each node, how many others it was observed with."""
    nodes = np.arange(mask.n)
    return observed_in_rows(mask) - mask._at(nodes, nodes)


def surveyed_nodes(mask: Mask) -> np.ndarray | None:
    """Whether each node was surveyed, or None if what is unknown does not follow from that."""
    if silent := [each.block != NO_BLOCK for each in mask.block_sets if each.weight < 0]:
        return ~np.any(silent, axis=0)  # also if further pairs are unknown
    unknown = mask.n - 1 - observed_partners(mask)
    is_survey = (unknown[unknown > 0] == np.count_nonzero(unknown) - 1).all()
    return unknown == 0 if is_survey else None


def mask_among(mask: Mask, nodes: np.ndarray) -> Mask:
    """The mask on these nodes alone, in this order."""
    block_sets = (BlockSet.from_keys(weight, block[nodes]) for weight, block in mask.block_sets)
    return Mask(len(nodes), simplify(block_sets), submatrix(mask.exceptions, nodes))


def submatrix(matrix: sparse.csr_array, nodes: np.ndarray) -> sparse.csr_array:
    part = matrix[nodes][:, nodes]
    part.sort_indices()
    return part


def as_mask(mask: Any, n: int) -> Mask:
    """A Mask of n nodes from None (all observed), a Mask, or a dense or sparse boolean matrix."""
    if mask is None:
        return Mask.unknown_pairs(n, [])
    if isinstance(mask, Mask):
        if mask.n != n:
            raise InputError(f"the mask has {mask.n} nodes, but the network has {n}")
        return mask
    matrix = sparse.csr_array(mask) if sparse.issparse(mask) else _as_array(mask, "the mask")
    if matrix.shape != (n, n):
        raise InputError(f"the mask must have the network's shape {(n, n)}, got {matrix.shape}")
    values = matrix.data if sparse.issparse(matrix) else matrix
    if matrix.dtype != bool and not np.isin(values, (0, 1)).all():
        raise InputError("the mask must hold only True (observed) and False, or 1 and 0")
    matrix = matrix.astype(bool)
    rows, columns = (matrix > matrix.T).nonzero()
    if len(rows):
        i, j = rows[0], columns[0]
        raise InputError(f"the mask must be symmetric: ({i}, {j}) is observed, ({j}, {i}) is not")
    if sparse.issparse(matrix):
        return Mask.observed_pairs(n, np.column_stack(matrix.nonzero()))
    return _from_dense(matrix)


def as_pairs(n: int, pairs: ArrayLike) -> np.ndarray:
    """A checked m x 2 array of node indices."""
    array = _as_array(pairs, "pairs")
    if array.size == 0:
        return np.empty((0, 2), dtype=np.int32)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"pairs must be an m x 2 array, got shape {array.shape}")
    return _node_indices(n, array, "pairs")


def _from_dense(observed: np.ndarray) -> Mask:
    n = len(observed)
    if 2 * np.count_nonzero(observed) <= n * n:
        return Mask(n, (), sparse.csr_array(observed).astype(np.int16))
    return Mask(n, (BlockSet.everything(n),), -sparse.csr_array(~observed).astype(np.int16))


def _pair_matrix(n: int, pairs: ArrayLike) -> sparse.csr_array:
    rows, columns = as_pairs(n, pairs).T
    listed = sparse.csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=(n, n))
    return (listed + listed.T).astype(np.int16)


def _node_count(n: int) -> int:
    if isinstance(n, bool) or not isinstance(n, Integral) or not 1 <= n <= MAX_NODES:
        raise InputError(f"n must be a number of nodes from 1 to {MAX_NODES}, got {n!r}")
    return int(n)


def _node_indices(n: int, nodes: np.ndarray, name: str) -> np.ndarray:
    if nodes.size == 0:
        return nodes.astype(np.int32)
    whole = nodes.dtype.kind in "iu" or (nodes.dtype.kind == "f" and (nodes == nodes.round()).all())
    if not whole:
        raise InputError(f"{name} must hold integer node indices, got {nodes.dtype} values")
    for extreme in (nodes.min(), nodes.max()):
        if not 0 <= extreme < n:
            raise InputError(f"{name} holds node {extreme}, outside the range 0..{n - 1}")
    return nodes.astype(np.int32, copy=False)


def _as_array(values: Any, name: str) -> np.ndarray:
    if isinstance(values, Iterable) and not hasattr(values, "__array__"):
        values = list(values)  # sets and generators
    try:
        return np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} must have rows of equal length") from error
