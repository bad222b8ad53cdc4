"""The bridge to igraph."""

import random
from collections.abc import Iterator
from contextlib import contextmanager

import igraph
import numpy as np
from scipy import sparse


@contextmanager
def seeded(random_state: int) -> Iterator[None]:
    """Meanwhile igraph draws from a generator of its own."""
    igraph.set_random_number_generator(random.Random(int(random_state)))
    try:
        yield
    finally:
        igraph.set_random_number_generator(random)


@contextmanager
def seeded_graph(X: sparse.csr_array, random_state: int) -> Iterator[igraph.Graph]:
    """X as a weighted graph without loops."""
    upper = sparse.triu(X, 1, format="coo")
    edges = np.column_stack(upper.coords).tolist()
    with seeded(random_state):
        yield igraph.Graph(X.shape[0], edges, edge_attrs={"weight": upper.data.tolist()})


def leiden(
    graph: igraph.Graph, resolution: float = 1.0, objective: str = "modularity"
) -> np.ndarray:
    """Leiden, repeated until a pass no longer raises its objective."""
    best, labels = -np.inf, list(range(graph.vcount()))
    # igraph's own n_iterations=-1 can cycle for ever among partitions of equal quality.
    while graph.ecount():
        found = graph.community_leiden(
            objective, "weight", resolution, initial_membership=labels, n_iterations=2
        )
        if found.quality <= best + 1e-12:
            break
        best, labels = found.quality, found.membership
    return np.array(labels)
