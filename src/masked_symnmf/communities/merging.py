"""Down to a given number of communities, by the merges that cost the least likelihood."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.planted import Model, log_evidence
from masked_symnmf.communities.rows import renumber

# Likelihood alone keeps the tightest few nodes apart and fuses large communities instead.
_EVENNESS = 0.12


def merge_down(model: Model, labels: np.ndarray, count: int) -> np.ndarray:
    """Merge communities until only `count` are left."""
    graph = model.graph.merged(labels)
    while graph.n > count:
        weight, exposure = graph.inside(np.arange(graph.n, dtype=np.int32))
        rates, edges = model.rates(weight, exposure), graph.edges.matrix(graph.n)
        volume = edges.sum(axis=1)
        linked = sparse.triu(edges, 1).coords
        by_size = np.argsort(volume, kind="stable")  # pieces with no link can merge too
        first, second = np.r_[linked[0], by_size[:-1]], np.r_[linked[1], by_size[1:]]
        alone = log_evidence(weight, exposure, rates)
        together = log_evidence(
            weight[first] + weight[second] + edges[first, second],
            exposure[first] + exposure[second] + graph.exposure_between(first, second),
            rates,
        )
        gain = together - alone[first] - alone[second]
        gain -= _EVENNESS * _entropy_lost(volume[first], volume[second])
        best = np.argsort(-gain, kind="stable")
        best = best[: max(1, (graph.n - count) // 2)]

        target, free = np.arange(graph.n, dtype=np.int32), np.ones(graph.n, bool)
        for kept, absorbed in zip(first[best].tolist(), second[best].tolist(), strict=True):
            if free[kept] and free[absorbed]:
                target[absorbed] = kept
                free[kept] = free[absorbed] = False
        target = renumber(target)
        graph, labels = graph.merged(target), target[labels]
    return labels


def _entropy_lost(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first * np.log1p(second / first) + second * np.log1p(first / second)
