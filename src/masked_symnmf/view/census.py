"""Edges and observed pairs, counted by node and by community. A node is no partner of its own."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from masked_symnmf.communities.rows import indicator
from masked_symnmf.network.layers import NO_BLOCK
from masked_symnmf.network.mask import Mask, observed_partners


@dataclass(frozen=True)
class Census:
    """A group is a community, or the unassigned nodes, which come last."""

    edges: sparse.csr_array  # without loops
    mask: Mask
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
        return _sorted(self.edges.sign() @ self.members)

    @cached_property
    def ties_inside(self) -> np.ndarray:
        return self.ties[np.arange(self.mask.n), self.group]

    @cached_property
    def ties_outside(self) -> np.ndarray:
        return np.diff(self.edges.indptr) - self.ties_inside

    def observed_with(self, nodes: np.ndarray, groups: np.ndarray) -> np.ndarray:
        """For each node and the group beside it, how many members it was observed with."""
        total = entries(self.mask.exceptions @ self.members, nodes, groups)
        for layer in self.mask.layers:
            block = layer.block[nodes]
            in_block = entries(layer.members().T @ self.members, np.maximum(block, 0), groups)
            total += layer.weight * in_block * (block != NO_BLOCK)
        itself = self.mask.observes(np.column_stack([nodes, nodes]))
        return total - (itself & (self.group[nodes] == groups))

    def of_groups(self) -> dict[str, np.ndarray]:
        """Inside each group, and between it and all other nodes."""
        inside = self.observed_with(np.arange(self.mask.n), self.group)
        totals = {
            "edgesInside": self.ties_inside / 2,
            "edgesOutside": self.ties_outside,
            "observedInside": inside / 2,
            "observedOutside": observed_partners(self.mask) - inside,
        }
        return {key: (self.members.T @ values).astype(np.int64) for key, values in totals.items()}


def entries(matrix: sparse.sparray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return _sorted(matrix)[rows, columns] if len(rows) else np.zeros(0)


def ranks_within(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Each value's place in its group, from 0 for the largest. Equal ones keep their order."""
    order = np.lexsort((-values, groups))
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks


def largest_of_rows(matrix: sparse.sparray, count: int) -> sparse.coo_array:
    """The `count` largest entries of each row, by row and then from the largest."""
    every = sparse.coo_array(_sorted(matrix))
    ranks = ranks_within(every.row, every.data)
    kept = np.flatnonzero(ranks < count)
    kept = kept[np.lexsort((ranks[kept], every.row[kept]))]
    return sparse.coo_array((every.data[kept], (every.row[kept], every.col[kept])), every.shape)


def _sorted(matrix: sparse.sparray) -> sparse.csr_array:
    rows = sparse.csr_array(matrix)
    rows.sum_duplicates()
    return rows
