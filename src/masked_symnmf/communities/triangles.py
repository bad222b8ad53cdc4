"""How far friends of friends are linked beyond what communities explain.

The model takes edges for independent. Those that close triangles are not, and make the small
cliques that they form look like evidence for communities.
"""

import numpy as np

from masked_symnmf.communities.graph import Graph
from masked_symnmf.communities.planted import Model

_SAMPLE = 20_000


def triangle_excess(model: Model, labels: np.ndarray, rng: np.random.Generator) -> float:
    """The weight of observed pairs with a common neighbour over its expectation, from 1 up."""
    graph = model.graph
    first, second = _with_a_common_neighbour(graph, rng)
    if len(first) == 0:
        return 1.0
    rates = model.rates(*graph.inside(labels))
    rate = np.where(labels[first] == labels[second], rates.inside[labels[first]], rates.between)
    observed = graph.edges.matrix(graph.n)[first, second].sum()
    return float(max(1, (observed + 1) / (rate @ graph.exposure_between(first, second) + 1)))


def _with_a_common_neighbour(graph: Graph, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """The ends of random walks of two edges."""
    start, neighbour, _ = graph.edges
    entry = rng.integers(len(neighbour), size=_SAMPLE)
    middle = np.searchsorted(start, entry, side="right") - 1
    first, second = neighbour[entry], neighbour[rng.integers(start[middle], start[middle + 1])]
    return first[first != second], second[first != second]
