"""Edges and observed pairs, counted by node and by community. A node is no partner of its own."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from masked_symnmf.network.counts import Counts
from masked_symnmf.network.rows import indicator, ranks_within


@dataclass(frozen=True)
class Census:
    """A group is a community, or the unassigned nodes, which come last."""

    edges: sparse.csr_array  # without loops
    observed: Counts
    labels: np.ndarray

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

    def of_groups(self) -> dict[str, np.ndarray]:
        """Inside each group, and between it and all other nodes."""
        nodes, observed = np.arange(len(self.labels)), self.observed
        inside = observed.times_at(self.members, nodes, self.group)
        totals = {
            "edgesInside": self.ties_inside / 2,
            "edgesOutside": self.ties_outside,
            "observedInside": inside / 2,
            "observedOutside": observed.times(np.ones(len(nodes))) - inside,
        }
        return {key: (self.members.T @ values).astype(np.int64) for key, values in totals.items()}


def largest_of_rows(matrix: sparse.sparray, count: int) -> sparse.coo_array:
    """The `count` largest entries of each row, by row and then from the largest."""
    every = sparse.csr_array(matrix).sorted_indices().tocoo()
    ranks = ranks_within(every.row, every.data)
    kept = np.flatnonzero(ranks < count)
    kept = kept[np.lexsort((ranks[kept], every.row[kept]))]
    return sparse.coo_array((every.data[kept], (every.row[kept], every.col[kept])), every.shape)
