"""Leiden's multilevel moves (Traag, Waltman and van Eck, 2019), with exposure as the expectation.

They maximise the sum, over pairs inside communities, of weight - threshold * exposure. At the right
threshold this is the model's likelihood.
"""

import numpy as np

from masked_symnmf.communities.search.tally import Tally, exposure_to, gather, new_tally, shift
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.compiled import compiled, compiled_in_place
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import alone


def move_nodes(
    relation: Relation, threshold: float, labels: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Improve on `labels` by moving one node at a time."""
    return _settle(relation, threshold, labels, _shuffled(relation.n, rng), TUNING.most_sweeps)


def move_at_every_level(
    relation: Relation, threshold: float, labels: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Improve on `labels` by moving nodes, then groups of nodes, then groups of groups."""
    node_at_level = alone(relation.n)
    while True:
        labels = move_nodes(relation, threshold, labels, rng)
        # Merging parts of communities, not whole ones, lets the next level move a part elsewhere.
        parts = _parts(relation, threshold, labels, _shuffled(relation.n, rng))
        if parts.max() + 1 == relation.n:
            return labels[node_at_level]
        relation, node_at_level = relation.merged(parts), parts[node_at_level]
        of_part = np.empty(relation.n, np.int32)
        of_part[parts] = labels
        labels = of_part


def partition(relation: Relation, threshold: float, rng: np.random.Generator) -> np.ndarray:
    labels = alone(relation.n)
    for _ in range(TUNING.passes):
        labels = move_at_every_level(relation, threshold, labels, rng)
    return labels


def _shuffled(n: int, rng: np.random.Generator) -> np.ndarray:
    """A random order of nodes. Among many it keeps short runs whole, for the cache's sake."""
    if (run := 1 + n // 4096) == 1:
        return rng.permutation(n)
    order = (run * rng.permutation(-(-n // run))[:, None] + np.arange(run)).ravel()
    return order[order < n]


@compiled
def _settle(
    relation: Relation, threshold: float, labels: np.ndarray, order: np.ndarray, most_sweeps: int
) -> np.ndarray:
    labels, n = labels.copy(), len(labels)
    anywhere, unsettled = np.zeros(n, np.int32), np.ones(n, np.bool_)
    tally = new_tally(relation, labels)
    for _ in range(most_sweeps):
        if not _sweep(relation, tally, threshold, labels, order, unsettled, anywhere, False):
            break
        if len(tally.keys):  # a hash table fills up
            tally = new_tally(relation, labels)
    return _without_gaps(labels)


@compiled
def _parts(
    relation: Relation, threshold: float, labels: np.ndarray, order: np.ndarray
) -> np.ndarray:
    parts, everyone = np.arange(len(labels)).astype(np.int32), np.ones(len(labels), np.bool_)
    _sweep(relation, new_tally(relation, parts), threshold, parts, order, everyone, labels, True)
    return _without_gaps(parts)


@compiled
def _without_gaps(labels: np.ndarray) -> np.ndarray:
    number = np.zeros(len(labels), np.int32)
    for label in labels:
        number[label] = 1
    for label in range(1, len(number)):
        number[label] += number[label - 1]
    for node, label in enumerate(labels):
        labels[node] = number[label] - 1
    return labels


@compiled_in_place
def _sweep(
    relation: Relation,
    tally: Tally,
    threshold: float,
    labels: np.ndarray,
    order: np.ndarray,
    unsettled: np.ndarray,
    region: np.ndarray,
    only_lone_nodes: bool,
) -> int:
    """Move each unsettled node to the best community in its region, and count the moves.

    Community c lies in the region of node c.
    """
    vacant = moves = 0
    for node in order:
        own = best = int(labels[node])
        if not unsettled[node] or (only_lone_nodes and tally.size[own] > 1):
            continue
        unsettled[node] = False
        shift(relation, tally, node, own, -1)
        best_gain = -np.inf
        for place in range(gather(relation, tally, labels, node)):
            label = tally.candidates[place]
            weight = tally.weight[label]
            tally.weight[label] = 0.0
            if weight > best_gain:  # no gain exceeds the weight
                gain = weight - threshold * exposure_to(relation, tally, node, label)
                if gain > best_gain and region[label] == region[node]:
                    best, best_gain = label, gain
        if best_gain < 0:  # better off alone
            while tally.size[vacant] > 0:
                vacant = (vacant + 1) % len(labels)
            best = vacant
        labels[node] = best
        shift(relation, tally, node, best, 1)
        if best != own:
            moves += 1
            for entry in range(relation.edges.start[node], relation.edges.start[node + 1]):
                neighbour = relation.edges.column[entry]
                if labels[neighbour] != best:
                    unsettled[neighbour] = True
    return moves
