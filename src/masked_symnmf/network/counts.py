"""How often each pair was looked at: 0 or 1 under a mask, or the number of its answers.

Counts are stored as a mask is: `masses` holds each node's share in each block that it belongs to,
and `listed` corrects single pairs. All of it adds up when nodes are merged and can be scaled node
by node, so the same form holds the counts between communities, and a model's exposures.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.compiled import compiled
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.rows import Rows, alone, entries, merge_rows, sum_inside


class Counts(NamedTuple):
    listed: Rows
    masses: Rows  # nodes by blocks
    block_weight: np.ndarray

    @classmethod
    def of(cls, mask: Mask) -> "Counts":
        """1 for each observed pair. A node is no partner of its own."""
        members = [each.members() for each in mask.block_sets]
        weights = np.array([each.weight for each in mask.block_sets], dtype=float)
        weights = np.repeat(weights, [blocks.shape[1] for blocks in members])
        masses = sparse.hstack([sparse.csr_array((mask.n, 0)), *members], format="csr")
        has_pair = np.bincount(masses.indices, minlength=len(weights)) > 1
        masses, weights = masses[:, has_pair], weights[has_pair]
        with_itself = mask.exceptions.diagonal() + masses @ weights
        listed = mask.exceptions - sparse.diags_array(with_itself)
        return cls(Rows.of(listed), Rows.of(masses), weights)

    @classmethod
    def of_pairs(cls, listed: Rows) -> "Counts":
        no_blocks = Rows.of(sparse.csr_array((len(listed.start) - 1, 0)))
        return cls(listed, no_blocks, np.zeros(0))

    @classmethod
    def side_by_side(cls, each: "list[Counts]") -> "Counts":
        """On all their nodes in turn, with no pair between two of them."""
        return cls(
            Rows.of(sparse.block_diag([counts.listed.matrix() for counts in each])),
            Rows.of(sparse.block_diag([counts._masses for counts in each])),
            np.concatenate([counts.block_weight for counts in each]),
        )

    def at(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        masses = self._masses
        in_blocks = masses[first].multiply(masses[second]) @ self.block_weight
        return in_blocks + self.listed.matrix()[first, second]

    def times(self, values: Any) -> Any:
        """The matrix of counts times a vector, or a matrix with few columns."""
        if values.ndim == 1:
            return _times(self, values.astype(float))
        masses, weights = self._masses, sparse.diags_array(self.block_weight)
        return masses @ (weights @ (masses.T @ values)) + self.listed.matrix() @ values

    def times_at(self, matrix: sparse.sparray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Some entries of `times(matrix)`, which as a whole could be too large."""
        place, block = (masses := self._masses[rows].tocoo()).coords
        totals = entries(self._masses.T @ matrix, block, columns[place])
        in_blocks = np.bincount(place, masses.data * self.block_weight[block] * totals, len(rows))
        return in_blocks + entries(self.listed.matrix() @ matrix, rows, columns)

    def inside(self, labels: np.ndarray) -> np.ndarray:
        """The total of each group, with each pair counted once."""
        masses = merge_rows(self.masses, labels, alone(len(self.block_weight)))
        in_blocks = masses._replace(value=self.block_weight[masses.column] * masses.value**2)
        return (sum_inside(self.listed, labels, labels.max() + 1) + in_blocks.sums()) / 2

    def merged(self, labels: np.ndarray) -> "Counts":
        """Between groups, with each group's own pairs twice on the diagonal."""
        masses = merge_rows(self.masses, labels, alone(len(self.block_weight)))
        return Counts(merge_rows(self.listed, labels, labels), masses, self.block_weight)

    def among(self, nodes: np.ndarray) -> "Counts":
        """Of these nodes alone. -1 stands for a further node, which was never looked at."""
        masses = self.masses.padded().matrix(len(self.block_weight))[nodes]
        return Counts(self.listed.among(nodes), Rows.of(masses), self.block_weight)

    def within(self, labels: np.ndarray) -> "Counts":
        """Without the pairs between communities."""
        masses, blocks = self.masses, len(self.block_weight)
        keys = labels[masses.row_of_entry()].astype(np.int64) * blocks + masses.column
        keys, column = np.unique(keys, return_inverse=True)
        masses = masses._replace(column=column.astype(np.int32))
        return Counts(self.listed.within(labels), masses, self.block_weight[keys % max(blocks, 1)])

    def scaled(self, factors: np.ndarray) -> "Counts":
        """Each pair's count times the factors of its two nodes."""
        listed, masses = self.listed, self.masses
        of_pair = factors[listed.row_of_entry()] * factors[listed.column]
        return self._replace(
            listed=listed._replace(value=listed.value * of_pair),
            masses=masses._replace(value=masses.value * factors[masses.row_of_entry()]),
        )

    def plus(self, other: "Counts") -> "Counts":
        return Counts(
            Rows.of(self.listed.matrix() + other.listed.matrix()),
            Rows.of(sparse.hstack([self._masses, other._masses], format="csr")),
            np.r_[self.block_weight, other.block_weight],
        )

    def as_matrix(self) -> sparse.csr_array:
        masses = self._masses
        return masses.multiply(self.block_weight) @ masses.T + self.listed.matrix()

    def sizes(self) -> tuple[int, int]:
        """The entries that are listed now, and at most how many more `as_matrix` would list."""
        return len(self.listed.value), int((np.bincount(self.masses.column) ** 2).sum())

    @property
    def _masses(self) -> sparse.csr_array:
        return self.masses.matrix(len(self.block_weight))


@compiled
def _times(counts: Counts, values: np.ndarray) -> np.ndarray:
    listed, masses, block_weight = counts
    of_blocks, result = np.zeros(len(block_weight)), np.zeros(len(values))
    for node, value in enumerate(values):
        for entry in range(masses.start[node], masses.start[node + 1]):
            of_blocks[masses.column[entry]] += masses.value[entry] * value
    for node in range(len(values)):
        for entry in range(masses.start[node], masses.start[node + 1]):
            block = masses.column[entry]
            result[node] += masses.value[entry] * block_weight[block] * of_blocks[block]
        for entry in range(listed.start[node], listed.start[node + 1]):
            result[node] += listed.value[entry] * values[listed.column[entry]]
    return result
