"""Correlation clustering: the partition with the greatest sum of signed weights inside groups."""

import igraph
import numpy as np

from masked_symnmf.benchmark.judgments import components
from masked_symnmf.benchmark.methods._igraph import seeded

_PAIRS_VISITED = 1_000_000  # over all rounds
_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 200
_SHAKEN = 0.3


def correlation_clustering(
    n: int, pairs: np.ndarray, weights: np.ndarray, random_state: int
) -> np.ndarray:
    """Iterated local search. Each round takes some items out of their groups, and runs Leiden.

    Leiden's constant Potts model at resolution 0 is this objective. One run of it often stalls.
    """
    rng, graph = np.random.default_rng(random_state), igraph.Graph(n, pairs)
    part = components(n, pairs)  # they do not interact, so each keeps its own best
    listed = weights.tolist()

    def quality(labels: np.ndarray) -> np.ndarray:
        inside = labels[pairs[:, 0]] == labels[pairs[:, 1]]
        return np.bincount(part[pairs[:, 0]], weights * inside, n)

    best = np.arange(n)
    with seeded(random_state):
        for _ in range(np.clip(_PAIRS_VISITED // (len(pairs) + 1), _FEWEST_ROUNDS, _MOST_ROUNDS)):
            start = _renumbered(np.where(rng.random(n) < _SHAKEN, n + np.arange(n), best))
            found = graph.community_leiden(
                "CPM", listed, resolution=0, initial_membership=start.tolist(), n_iterations=2
            )
            labels = np.array(found.membership)
            is_as_good = quality(labels) >= quality(best)
            best = _renumbered(np.where(is_as_good[part], n + labels, best))
    return best


def _renumbered(labels: np.ndarray) -> np.ndarray:
    return np.unique(labels, return_inverse=True)[1]
