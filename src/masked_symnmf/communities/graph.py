"""A network as the model sees it: observed edges, and the exposure of each observed pair.

Each node has an activity θ. The exposure of a pair is θ_i θ_j if it was observed and 0 if not, and
without communities a pair's expected weight is proportional to it. Exposure is stored as the mask
is: `masses` holds each node's θ in each block that it belongs to, and `exceptions` corrects single
pairs. All of it adds up when nodes are merged, so a graph of communities is a Graph too.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.rows import Rows, indicator, merge_rows
from masked_symnmf.compiled import compiled
from masked_symnmf.network.layers import sum_at
from masked_symnmf.network.mask import Mask

_ACTIVITY_ROUNDS = 30


class Graph(NamedTuple):
    edges: Rows
    exceptions: Rows
    masses: Rows  # nodes by blocks
    block_weight: np.ndarray

    @property
    def n(self) -> int:
        return len(self.edges.start) - 1

    def merged(self, labels: np.ndarray) -> "Graph":
        """The graph with one node for each label."""
        blocks = np.arange(len(self.block_weight), dtype=np.int32)
        return Graph(
            merge_rows(self.edges, labels, labels),
            merge_rows(self.exceptions, labels, labels),
            merge_rows(self.masses, labels, blocks),
            self.block_weight,
        )

    def among(self, nodes: np.ndarray) -> "Graph":
        """The graph of these nodes alone."""
        edges, exceptions = (Rows.of(rows.matrix(self.n)[nodes][:, nodes]) for rows in self[:2])
        masses = Rows.of(self.masses.matrix(len(self.block_weight))[nodes])
        return Graph(edges, exceptions, masses, self.block_weight)

    def spread(self, places: np.ndarray, n: int) -> "Graph":
        """The graph of n nodes that has these at `places`. The others have no edge or exposure."""
        lift = sparse.csr_array(indicator(places, n).T)
        edges, exceptions = (Rows.of(lift @ rows.matrix(self.n) @ lift.T) for rows in self[:2])
        masses = Rows.of(lift @ self.masses.matrix(len(self.block_weight)))
        return Graph(edges, exceptions, masses, self.block_weight)

    def plus(self, other: "Graph") -> "Graph":
        """Two layers on the same nodes, with their weights and their exposures added."""
        edges, exceptions = (
            Rows.of(mine.matrix(self.n) + theirs.matrix(self.n))
            for mine, theirs in zip(self[:2], other[:2], strict=True)
        )
        blocks = [graph.masses.matrix(len(graph.block_weight)) for graph in (self, other)]
        masses = Rows.of(sparse.hstack(blocks, format="csr"))
        return Graph(edges, exceptions, masses, np.r_[self.block_weight, other.block_weight])

    def within(self, labels: np.ndarray) -> "Graph":
        """The graph without the edges between communities."""
        start, column, value = self.edges
        is_inside = labels[self.edges.row_of_entry()] == labels[column]
        start = np.r_[0, np.cumsum(is_inside)][start]
        return self._replace(edges=Rows(start, column[is_inside], value[is_inside]))

    def inside(self, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The edge weight and the exposure inside each community, each pair counted once."""
        count = labels.max() + 1
        blocks = np.arange(len(self.block_weight), dtype=np.int32)
        masses = merge_rows(self.masses, labels, blocks)
        in_blocks = self.block_weight[masses.column] * masses.value**2
        exposure = _sum_inside(self.exceptions, labels, count)
        exposure += np.bincount(masses.row_of_entry(), in_blocks, count)
        return _sum_inside(self.edges, labels, count) / 2, exposure / 2

    def totals(self) -> tuple[float, float]:
        """The edge weight and the exposure of all pairs."""
        weight, exposure = self.inside(np.zeros(self.n, np.int32))
        return weight[0], exposure[0]

    def volumes(self, labels: np.ndarray) -> np.ndarray:
        """The weight of the edges at the nodes of each community."""
        return np.bincount(labels, self.edges.matrix(self.n).sum(axis=1))

    def exposure_between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        masses = self.masses.matrix(len(self.block_weight))
        in_blocks = masses[first].multiply(masses[second]) @ self.block_weight
        return in_blocks + self.exceptions.matrix(self.n)[first, second]

    def exposed_to(self, values: np.ndarray) -> np.ndarray:
        """The matrix of exposures times `values`."""
        masses = self.masses.matrix(len(self.block_weight))
        in_blocks = masses @ (self.block_weight * (masses.T @ values))
        return in_blocks + self.exceptions.matrix(self.n) @ values

    def with_activity(self, activity: np.ndarray) -> "Graph":
        """Multiply each node's θ by `activity`."""
        exceptions, masses = self.exceptions, self.masses
        of_pair = activity[exceptions.row_of_entry()] * activity[exceptions.column]
        return self._replace(
            exceptions=exceptions._replace(value=exceptions.value * of_pair),
            masses=masses._replace(value=masses.value * activity[masses.row_of_entry()]),
        )


def observed_graph(edges: sparse.csr_array, mask: Mask, nodes: np.ndarray) -> Graph:
    """The graph among `nodes`, with every θ at 1 and no node exposed to itself."""
    exceptions = mask.exceptions[nodes][:, nodes]
    with_itself = exceptions.diagonal() + sum_at(mask.layers, nodes, nodes)
    members = [layer.members()[nodes] for layer in mask.layers]
    weights = [layer.weight for layer in mask.layers]
    return Graph(
        Rows.of(edges[nodes][:, nodes]),
        Rows.of(exceptions - sparse.diags_array(with_itself.astype(float))),
        Rows.of(sparse.hstack([sparse.csr_array((len(nodes), 0)), *members], format="csr")),
        np.repeat(np.array(weights, dtype=float), [block.shape[1] for block in members]),
    )


def fit_activity(graph: Graph) -> np.ndarray:
    """The θ under which each node's observed pairs are expected to hold its observed weight.

    It is rounded to whole numbers. Their sums are exact in any order, so that equal masks in
    different forms give the same exposures to the last bit, and break ties alike.
    """
    strength = np.bincount(graph.edges.row_of_entry(), graph.edges.value, graph.n)
    activity = np.ones(graph.n)
    for _ in range(_ACTIVITY_ROUNDS):
        activity = np.sqrt(activity * strength / graph.exposed_to(activity))
        activity = np.maximum(activity, 1e-6 * activity.mean())
    total = max(2.0**24, 256.0 * graph.n) * np.e / 2  # irrational, so that no θ lies on a step
    return np.ceil(activity * (total / activity.sum()))


@compiled
def _sum_inside(rows: Rows, labels: np.ndarray, count: int) -> np.ndarray:
    sums = np.zeros(count)
    for i in range(len(labels)):
        total = 0.0
        for entry in range(np.uint64(rows.start[i]), np.uint64(rows.start[i + 1])):
            total += rows.value[entry] * (labels[np.uint32(rows.column[entry])] == labels[i])
        sums[labels[i]] += total
    return sums
