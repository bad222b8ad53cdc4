"""Values on the pairs of some nodes, and how often each pair was looked at."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.network.counts import Counts
from masked_symnmf.network.mask import Mask, as_mask
from masked_symnmf.network.rows import Rows, merge_rows, sum_inside


class Relation(NamedTuple):
    edges: Rows  # symmetric, with positive values
    counts: Counts

    @classmethod
    def of(cls, edges: sparse.csr_array, mask: Mask | None = None) -> "Relation":
        """`edges` has no loop, and lies within the mask."""
        return cls(Rows.of(edges), Counts.of(as_mask(mask, edges.shape[0])))

    @property
    def n(self) -> int:
        return len(self.edges.start) - 1

    def merged(self, labels: np.ndarray) -> "Relation":
        """With one node for each label."""
        return Relation(merge_rows(self.edges, labels, labels), self.counts.merged(labels))

    def among(self, nodes: np.ndarray) -> "Relation":
        """Of these nodes alone. -1 stands for a further node, which was never looked at."""
        return Relation(self.edges.among(nodes), self.counts.among(nodes))

    def plus(self, other: "Relation") -> "Relation":
        edges = Rows.of(self.edges.matrix() + other.edges.matrix())
        return Relation(edges, self.counts.plus(other.counts))

    def with_values(self, values: np.ndarray) -> "Relation":
        return self._replace(edges=self.edges._replace(value=values))

    def within(self, labels: np.ndarray) -> "Relation":
        """Without the edges between communities."""
        return self._replace(edges=self.edges.within(labels))

    def inside(self, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sums of the values and of the counts in each community, each pair taken once."""
        return sum_inside(self.edges, labels, labels.max() + 1) / 2, self.counts.inside(labels)

    def totals(self) -> tuple[float, float]:
        values, counts = self.inside(np.zeros(self.n, np.int32))
        return values[0], counts[0]

    def volumes(self, labels: np.ndarray) -> np.ndarray:
        """The sum of the values at the nodes of each community."""
        return np.bincount(labels, self.edges.sums())
