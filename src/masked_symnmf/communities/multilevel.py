"""Leiden's multilevel moves (Traag, Waltman and van Eck, 2019), with exposure as the expectation.

They maximise the sum, over pairs inside communities, of weight - price * exposure. At the right
price this is the likelihood of a planted partition over the observed pairs.
"""

import numpy as np

from masked_symnmf.communities.graph import Graph
from masked_symnmf.communities.rows import alone, renumber
from masked_symnmf.communities.tally import exposure_to, gather, new_tally, shift
from masked_symnmf.compiled import compiled

_MAX_SWEEPS = 20


def move_nodes(
    graph: Graph, price: float, labels: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Improve on `labels` by moving one node at a time."""
    labels, order = labels.copy(), _shuffled(graph.n, rng)
    anywhere, unsettled = np.zeros(graph.n, np.int32), np.ones(graph.n, bool)
    for _ in range(_MAX_SWEEPS):
        if not _sweep(graph, price, labels, order, unsettled, anywhere, False):
            break
    return renumber(labels)


def move_at_every_level(
    graph: Graph, price: float, labels: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Improve on `labels` by moving nodes, then groups of nodes, then groups of groups."""
    node_at_level = alone(graph.n)
    while True:
        labels = move_nodes(graph, price, labels, rng)
        # Merging parts of communities, not whole ones, lets the next level move a part elsewhere.
        parts = alone(graph.n)
        _sweep(graph, price, parts, _shuffled(graph.n, rng), np.ones(graph.n, bool), labels, True)
        parts = renumber(parts)
        if parts.max() + 1 == graph.n:
            return labels[node_at_level]
        graph, node_at_level = graph.merged(parts), parts[node_at_level]
        of_part = np.empty(graph.n, np.int32)
        of_part[parts] = labels
        labels = of_part


def _shuffled(n: int, rng: np.random.Generator) -> np.ndarray:
    """A random order of nodes. In a large graph it keeps short runs whole, for the cache's sake."""
    run = 1 + n // 4096
    order = (run * rng.permutation(-(-n // run))[:, None] + np.arange(run)).ravel()
    return order[order < n]


@compiled
def _sweep(
    graph: Graph,
    price: float,
    labels: np.ndarray,
    order: np.ndarray,
    unsettled: np.ndarray,
    region: np.ndarray,
    only_lone_nodes: bool,
) -> int:
    """Move each unsettled node to the best community in its region, and count the moves.

    Community c lies in the region of node c.
    """
    tally = new_tally(graph, labels)
    vacant = moves = 0
    for node in order:
        own = best = int(labels[node])
        if not unsettled[node] or (only_lone_nodes and tally.size[own] > 1):
            continue
        unsettled[node] = False
        shift(graph, tally, node, own, -1)
        best_gain = -np.inf
        for place in range(gather(graph, tally, labels, node)):
            label = tally.candidates[place]
            weight = tally.weight[label]
            tally.weight[label] = 0.0
            if weight > best_gain:  # no gain exceeds the weight
                gain = weight - price * exposure_to(graph, tally, node, label)
                if gain > best_gain and region[label] == region[node]:
                    best, best_gain = label, gain
        if best_gain < 0:  # better off alone
            while tally.size[vacant] > 0:
                vacant = (vacant + 1) % len(labels)
            best = vacant
        labels[node] = best
        shift(graph, tally, node, best, 1)
        if best != own:
            moves += 1
            for entry in range(graph.edges.start[node], graph.edges.start[node + 1]):
                neighbour = graph.edges.column[entry]
                if labels[neighbour] != best:
                    unsettled[neighbour] = True
    return moves
