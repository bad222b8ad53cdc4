"""Networks that need no download. Each is fixed: seeds vary the mask, not the network."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.dataset import Dataset, numbered
from masked_symnmf.benchmark.datasets._source import Size, Source
from masked_symnmf.network.mask import Mask


def karate() -> Dataset:
    """Zachary's karate club (1977) and its two factions, as NetworkX ships it."""
    import networkx as nx

    graph = nx.karate_club_graph()
    labels = np.array([club != "Mr. Hi" for _, club in graph.nodes(data="club")], dtype=int)
    return _wholly_observed(nx.to_numpy_array(graph) > 0, labels)


def planted() -> Dataset:
    """400 nodes in 8 communities of unequal size, with uneven degrees and 30% of edges between."""
    rng = np.random.default_rng(0)
    labels = np.repeat(np.arange(8), [80, 70, 60, 50, 45, 40, 30, 25])
    degrees = 24 * rng.lognormal(-0.125, 0.5, len(labels))
    inside = (labels[:, None] == labels) / np.bincount(labels, degrees)[labels]
    expected = np.outer(degrees, degrees) * (0.65 * inside + 0.35 / degrees.sum())
    return _wholly_observed(rng.random(expected.shape) < expected, labels)


def no_communities() -> Dataset:
    """An Erdős–Rényi graph of 500 nodes and mean degree 12: one class, and nothing to find."""
    n = 500
    return _wholly_observed(
        np.random.default_rng(0).random((n, n)) < 12 / n, np.zeros(n, dtype=int)
    )


def lfr(mixing: float) -> Dataset:
    """NetworkX's version of the benchmark of Lancichinetti, Fortunato and Radicchi (2008).

    NetworkX's graphs have about 1.5 times the share of edges between communities that it is asked
    for, so `mixing` is scaled down to be the share that they really have.
    """
    import networkx as nx

    graph = nx.LFR_benchmark_graph(
        n=500,
        tau1=2.5,
        tau2=1.5,
        mu=mixing / 1.5,
        min_degree=10,
        max_degree=50,
        min_community=20,
        max_community=80,
        seed=0,
    )
    first_members = [min(graph.nodes[node]["community"]) for node in graph]
    labels = np.unique(first_members, return_inverse=True)[1]
    return _wholly_observed(nx.to_numpy_array(graph) > 0, labels)


def _wholly_observed(is_edge: np.ndarray, labels: np.ndarray) -> Dataset:
    """The 0/1 graph of the entries above the diagonal."""
    upper = np.triu(is_edge, 1)
    adjacency = sparse.csr_array((upper | upper.T).astype(float))
    return Dataset(adjacency, labels, Mask.unknown_pairs(len(labels), []), numbered(len(labels)))


def _generated(make: Callable[[], Dataset], size: Size) -> Source:
    return Source(make, size, "generated", licence="", family="generated")


SOURCES = {
    "karate": Source(karate, Size(34, 78, 2), "Zachary, 1977"),
    "planted": _generated(planted, Size(400, 4490, 8)),
    "lfr-0.3": _generated(partial(lfr, 0.3), Size(500, 5508, 10)),
    "lfr-0.5": _generated(partial(lfr, 0.5), Size(500, 5615, 10)),
    "random": _generated(no_communities, Size(500, 2951, 1)),
}
