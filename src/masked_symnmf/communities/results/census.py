"""Edges and observed pairs, counted by node and by community. A node is no partner of its own."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from masked_symnmf.network.counts import Counts
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, entries, indicator, ranks_within


@dataclass(frozen=True)
class Census:
    """A group is a community, or the unassigned nodes, which come last."""

    edges: sparse.csr_array  # without loops
    observed: Counts
    labels: np.ndarray

    @classmethod
    def of(cls, matrix: MaskedMatrix, labels: np.ndarray) -> "Census":
        return cls(matrix.without_loops(), Counts.of(matrix.mask), labels)

    @cached_property
    def count(self) -> int:
        return int(self.labels.max()) + 1

    @cached_property
    def group(self) -> np.ndarray:
        return np.where(self.labels < 0, self.count, self.labels)

    @cached_property
    def members(self) -> sparse.csr_array:
        return indicator(self.group, self.count + 1)

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.group, minlength=self.count + 1)

    @cached_property
    def ties(self) -> sparse.csr_array:
        """Nodes by groups: the number of edges."""
        return (self.edges.sign() @ self.members).sorted_indices()

    @cached_property
    def ties_inside(self) -> np.ndarray:
        return self.ties[np.arange(len(self.labels)), self.group]

    @cached_property
    def ties_outside(self) -> np.ndarray:
        return np.diff(self.edges.indptr) - self.ties_inside

    @cached_property
    def weight_inside(self) -> np.ndarray:
        return entries(self.edges @ self.members, np.arange(len(self.labels)), self.group)

    @cached_property
    def observed_inside(self) -> np.ndarray:
        return self.observed.times_at(self.members, np.arange(len(self.labels)), self.group)

    def most_central(self, count: int) -> np.ndarray:
        """So many members of each community, from the most central.

        That is the one with the most weight inside, if its unknown pairs there have the mean
        weight of the observed ones. Edges alone would favour those who were surveyed.
        """
        weight, observed = self.weight_inside, self.observed_inside
        mean = self.members.T @ weight / np.maximum(self.members.T @ observed, 1)
        expected = weight + mean[self.group] * (self.sizes[self.group] - 1 - observed)
        order = np.lexsort((-weight, -expected, self.group))
        group = self.group[order]
        place = np.arange(len(order)) - np.searchsorted(group, group)
        return order[(place < count) & (group < self.count)]

    def between(self) -> tuple[np.ndarray, np.ndarray]:
        """Communities by communities, dense: edges and observed pairs, with their own twice."""
        merged = Relation(Rows.of(self.edges.sign()), self.observed).merged(self.group.astype("i4"))
        edges, observed = merged.edges.matrix(), merged.counts.as_matrix()
        communities = np.s_[: self.count, : self.count]
        return edges.toarray()[communities], observed.toarray()[communities]

    def of_groups(self) -> dict[str, np.ndarray]:
        """Inside each group, and between it and all other nodes."""
        inside = self.observed_inside
        totals = {
            "edgesInside": self.ties_inside / 2,
            "edgesOutside": self.ties_outside,
            "observedInside": inside / 2,
            "observedOutside": self.observed.times(np.ones(len(inside))) - inside,
        }
        return {key: (self.members.T @ values).astype(np.int64) for key, values in totals.items()}


def largest_of_rows(matrix: sparse.sparray, count: int) -> sparse.coo_array:
    """The `count` largest entries of each row, by row and then from the largest."""
    every = sparse.csr_array(matrix).sorted_indices().tocoo()
    ranks = ranks_within(every.row, every.data)
    kept = np.flatnonzero(ranks < count)
    kept = kept[np.lexsort((ranks[kept], every.row[kept]))]
    return sparse.coo_array((every.data[kept], (every.row[kept], every.col[kept])), every.shape)
