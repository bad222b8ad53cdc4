"""A stored fit beside the truth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import observe

UNASSIGNED = -1


@dataclass
class Judged:
    cell: Cell
    dataset: Dataset | None  # None for a low-rank matrix, which has no classes
    arrays: dict[str, np.ndarray]  # the stored answer: `labels`, and maybe `confidence`, `ranking`

    @cached_property
    def task(self) -> Task:
        """Drawn again from the cell's seeds."""
        dataset = self.dataset
        if dataset and "asked" in self.arrays:
            asked = Mask.observed_pairs(dataset.mask.n, self.arrays["asked"])
            return Task(self.cell, dataset, asked)
        return Task(self.cell, dataset)

    @cached_property
    def truth(self) -> np.ndarray:
        """Each node's class, or -1 if it has none or the method was told it."""
        truth = self.task.dataset.labels.copy()
        if isinstance(share := self.cell.params.get("known_labels"), float) and share:
            truth[list(self.task.known_labels(share))] = -1
        return truth

    @cached_property
    def edges(self) -> sparse.csr_array:
        """Those that the method saw, without loops."""
        return observe(self.task.X).without_loops()

    @cached_property
    def labels(self) -> np.ndarray:
        """Among judgments an item that matches nothing is a group, and no failure to answer."""
        if self.task.dataset.answers is not None:
            return each_alone(self.arrays["labels"])
        return scored_labels(self.arrays["labels"], self.edges)


def each_alone(labels: np.ndarray) -> np.ndarray:
    """Labels from 0, with each unassigned node in a group of its own."""
    used, numbers = np.unique(labels[labels >= 0], return_inverse=True)
    alone = len(used) + np.cumsum(labels < 0) - 1
    alone[labels >= 0] = numbers
    return alone


def scored_labels(labels: np.ndarray, edges: sparse.csr_array) -> np.ndarray:
    """Labels from 0, with UNASSIGNED where the method gave none or the node has no neighbour."""
    neighbours = (edges != 0).sum(axis=1) - (edges.diagonal() != 0)
    assigned = (labels >= 0) & (neighbours > 0)
    scored = np.full(len(labels), UNASSIGNED)
    scored[assigned] = np.unique(labels[assigned], return_inverse=True)[1]
    return scored


def weight_between(edges: sparse.csr_array, labels: np.ndarray) -> sparse.csr_array:
    """Total weight between each two groups; the unassigned nodes are group 0."""
    rows, columns = (entries := edges.tocoo()).coords
    shape = (labels.max() + 2,) * 2
    return sparse.csr_array((entries.data, (labels[rows] + 1, labels[columns] + 1)), shape=shape)


def contingency(first: np.ndarray, second: np.ndarray) -> sparse.csr_array:
    """The number of nodes with each two labels, in the labels' sorted order."""
    rows, columns = (np.unique(labels, return_inverse=True)[1] for labels in (first, second))
    shape = rows.max(initial=-1) + 1, columns.max(initial=-1) + 1
    return sparse.csr_array((np.ones(len(rows), dtype=np.int64), (rows, columns)), shape=shape)
