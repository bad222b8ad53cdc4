"""The mask as evidence, for when pairs inside a community were likelier to be observed.

An unobserved pair then speaks against a shared community, as an absent edge does. A pair that was
observed and found empty may speak for one, and counts as a weak edge.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from masked_symnmf.communities.graph import Graph, observed_graph
from masked_symnmf.communities.rows import indicator
from masked_symnmf.network.mask import as_mask

# Pairs observed one by one give about 1. Those observed in cliques or stars give 1.6 and more, and
# would pass these shapes off as communities.
_MOST_DISPERSION = 1.3
_UNDERRATED = 3  # labels fitted to the edges alone flatter them, and their errors blur the rest
_ALWAYS_LISTED, _LISTED_PER_ENTRY = 2_000_000, 20


def with_mask_as_evidence(graph: Graph, partition: Callable[[Graph], np.ndarray]) -> Graph:
    """A wholly observed graph that holds the evidence of both the edges and the mask.

    `partition` gives first labels, which show how much an observed non-edge says.
    """
    n = graph.n
    edges, times_observed = graph.edges.matrix(n), graph.exposed_to(np.ones(n))
    # So that the nodes which were observed most do not gather in one community.
    evening = sparse.diags_array(times_observed**-0.5)

    def wholly_observed(weights: sparse.csr_array) -> Graph:
        evened = (evening @ weights @ evening).sorted_indices()
        return observed_graph(evened, as_mask(None, n), np.arange(n))

    of_edges = wholly_observed(edges)
    non_edges = _non_edges(graph)
    if non_edges is None:
        return of_edges
    labels = partition(of_edges)
    edge_says, _ = _fit(edges.sign(), labels)
    non_edge_says, dispersion = _fit(non_edges, labels)
    if min(edge_says, non_edge_says) <= 0 or dispersion > _MOST_DISPERSION:
        return of_edges
    return wholly_observed(edges + min(_UNDERRATED * non_edge_says / edge_says, 1) * non_edges)


def _non_edges(graph: Graph) -> sparse.csr_array | None:
    """The observed pairs without an edge, or None if the mask's blocks are too large to list."""
    n, masses = graph.n, graph.masses.matrix(len(graph.block_weight))
    stored = n + len(graph.edges.value) + len(graph.exceptions.value)
    if (masses.sum(axis=0) ** 2).sum() > max(_ALWAYS_LISTED, _LISTED_PER_ENTRY * stored):
        return None
    observed = masses.multiply(graph.block_weight) @ masses.T + graph.exceptions.matrix(n)
    return sparse.csr_array(observed - (graph.edges.matrix(n) > 0))


def _fit(pairs: sparse.csr_array, labels: np.ndarray) -> tuple[float, float]:
    """The log of the rate inside communities over that between, and Pearson's dispersion of each
    node's count of pairs with each community around those rates."""
    strength, count = pairs.sum(axis=1), labels.max() + 1
    volume = np.bincount(labels, strength)
    ties = sparse.coo_array(pairs @ indicator(labels, count))
    is_own = ties.col == labels[ties.row]
    inside, between = ties.data[is_own].sum(), ties.data[~is_own].sum()
    if inside == 0 or between == 0:  # the communities stand apart without help, or not at all
        return 0.0, 1.0
    rate_inside = inside / ((volume**2).sum() - (strength**2).sum())
    rate_between = between / (volume.sum() ** 2 - (volume**2).sum())
    partners = volume[ties.col] - is_own * strength[ties.row]
    expected = strength[ties.row] * partners * np.where(is_own, rate_inside, rate_between)
    pearson = (ties.data**2 / expected).sum() - inside - between
    return float(np.log(rate_inside / rate_between)), float(pearson / (len(labels) * count))
