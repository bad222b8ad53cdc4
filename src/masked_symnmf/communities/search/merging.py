"""Down to a given number of communities, or up to a given size, by merging."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet

from masked_symnmf.communities.model.base import Model
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import alone, renumber


def merge_down(
    model: Model, labels: np.ndarray, count: int, distinct: ArrayLike = ()
) -> np.ndarray:
    """Until only `count` are left, make the merges that cost the least likelihood.

    No two of the `distinct` communities end up together.
    """
    relation = model.relation.merged(labels)
    is_distinct = np.isin(alone(relation.n), distinct)
    while relation.n > count:
        weight, exposure = relation.inside(alone(relation.n))
        rates, edges = model.rates(weight, exposure), relation.edges.matrix()
        volume = edges.sum(axis=1)
        linked = sparse.triu(edges, 1).coords
        by_size = np.argsort(volume, kind="stable")  # pieces with no link can merge too
        first, second = np.r_[linked[0], by_size[:-1]], np.r_[linked[1], by_size[1:]]
        allowed = ~(is_distinct[first] & is_distinct[second])
        first, second = first[allowed], second[allowed]
        apart = model.evidence(weight, exposure, rates)
        together = model.evidence(
            weight[first] + weight[second] + edges[first, second],
            exposure[first] + exposure[second] + relation.counts.at(first, second),
            rates,
        )
        gain = together - apart[first] - apart[second]
        gain -= model.cost_of_guess * (edges[first, second] == 0)
        best = np.argsort(-gain, kind="stable")
        best = best[: max(1, (relation.n - count) // 2)]

        target = joined(relation.n, first[best], second[best])
        relation, labels = relation.merged(target), target[labels]
        is_distinct = np.bincount(target, is_distinct) > 0
    return labels


def joined(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A new number for each community, after those of these merges in which both are still free."""
    target, free = alone(count), np.ones(count, bool)
    for kept, absorbed in zip(first.tolist(), second.tolist(), strict=True):
        if free[kept] and free[absorbed]:
            target[absorbed] = kept
            free[kept] = free[absorbed] = False
    return renumber(target)


def merge_small(
    relation: Relation, labels: np.ndarray, least: int, sizes: np.ndarray | None = None
) -> np.ndarray:
    """A new number for each community: those under `least` nodes join their densest neighbour."""
    sizes = np.bincount(labels) if sizes is None else sizes
    number = alone(len(sizes))
    while sizes.min() < least:
        merged = relation.merged(number[labels])
        links = merged.edges.matrix().tocoo()
        is_way_out = (sizes[links.row] < least) & (links.row != links.col)
        small, other = links.row[is_way_out], links.col[is_way_out]
        if len(small) == 0:
            break
        density = links.data[is_way_out] / merged.counts.at(small, other)
        order = np.argsort(-density, kind="stable")
        best = order[np.sort(np.unique(small[order], return_index=True)[1])]
        target = _grown(small[best].tolist(), other[best].tolist(), sizes.tolist(), least)
        number, sizes = target[number], np.bincount(target, sizes)
    return number


def _grown(small: list[int], other: list[int], sizes: list[float], least: int) -> np.ndarray:
    """Make these joins in turn, but none with a community that has reached `least` meanwhile."""
    sets = DisjointSet(range(len(sizes)))
    has_grown: set[int] = set()
    for first, second in zip(small, other, strict=True):
        roots = {sets[first], sets[second]}
        if len(roots) == 2 and not roots & has_grown and sizes[sets[first]] < least:
            were_small = sizes[sets[second]] < least
            sets.merge(first, second)
            sizes[sets[first]] = sum(sizes[root] for root in roots)
            if were_small and sizes[sets[first]] >= least:
                has_grown.add(sets[first])
    return renumber(np.array([sets[community] for community in range(len(sizes))]))
