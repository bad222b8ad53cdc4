"""Down to a given number of communities, by the merges that cost the least likelihood."""

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from masked_symnmf.communities.planted import PRIOR_EDGES, Model, Rates
from masked_symnmf.communities.rows import renumber


def merge_down(model: Model, labels: np.ndarray, count: int) -> np.ndarray:
    """Merge communities until only `count` are left."""
    graph = model.graph.merged(labels)
    rates = model.rates(*graph.inside(np.arange(graph.n, dtype=np.int32)))
    while graph.n > count:
        weight, exposure = graph.inside(np.arange(graph.n, dtype=np.int32))
        edges = graph.edges.matrix(graph.n)
        linked = sparse.triu(edges, 1).coords
        by_size = np.argsort(edges.sum(axis=1), kind="stable")  # pieces with no link can merge too
        first, second = np.r_[linked[0], by_size[:-1]], np.r_[linked[1], by_size[1:]]
        alone = _log_evidence(weight, exposure, rates)
        together = _log_evidence(
            weight[first] + weight[second] + edges[first, second],
            exposure[first] + exposure[second] + graph.exposure_between(first, second),
            rates,
        )
        gain = together - alone[first] - alone[second]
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


def _log_evidence(weight: np.ndarray, exposure: np.ndarray, rates: Rates) -> np.ndarray:
    """For a rate of the community's own, integrated over its prior, against the rate between."""
    prior_exposure = PRIOR_EDGES / rates.common
    return (
        gammaln(weight + PRIOR_EDGES)
        - gammaln(PRIOR_EDGES)
        - PRIOR_EDGES * np.log1p(exposure / prior_exposure)
        - weight * np.log(rates.between * (exposure + prior_exposure))
        + rates.between * exposure
    )
