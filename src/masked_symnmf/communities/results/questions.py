"""Which pairs to ask about next.

An answer on a pair bears on three doubts: whether the first node belongs to the second's group, the
same the other way round, and whether the two groups are one. Its gain is what it is expected to
tell about those, in nats, times the nodes that would move.
"""

import heapq

import numpy as np
from scipy.special import entr

from masked_symnmf.communities.results.outlook import Outlook
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.compiled import compiled

_ALL_PAIRS, _DRAWS = 50_000, 10  # so few are all weighed; otherwise so many for each question


def next_pairs(
    outlook: Outlook, count: int, among: np.ndarray | None, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The best `count` distinct pairs, and their gains. Each counts for less by those before it."""
    labels, n = outlook.labels.astype(np.int64), len(outlook.labels)
    low, high = np.sort(_candidates(outlook, count, rng) if among is None else among, axis=1).T
    keys = np.unique((low.astype(np.int64) * n + high)[low != high])
    pairs = np.column_stack(np.divmod(rng.permutation(keys), n))
    pairs = pairs[outlook.worth(pairs) > 0]
    if min(count, len(pairs)) == 0:
        return pairs[:0], np.zeros(0)

    (first, second), (mine, theirs), sizes = pairs.T, labels[pairs].T, np.bincount(labels)
    merges = n * (n + np.minimum(mine, theirs)) + np.maximum(mine, theirs)
    doubts = np.unique([first * n + theirs, second * n + mine, merges], return_inverse=True)[1]
    movers = np.array([first, second, n + np.where(sizes[mine] <= sizes[theirs], mine, theirs)])
    fading = TUNING.asking_again, TUNING.crowding
    best, gains = _greedy(_gains(outlook, pairs), doubts, movers, *fading, min(count, len(pairs)))
    return pairs[best], gains


def _gains(outlook: Outlook, pairs: np.ndarray) -> np.ndarray:
    """The three doubts by the pairs, for each pair as if it alone were asked."""
    labels, sizes = outlook.labels, np.bincount(outlook.labels)[outlook.labels]
    # An answer speaks of a group only as far as the node that stands for it belongs there.
    sure = np.where(sizes > 1, outlook.nodes.at(np.arange(len(labels)), labels), 1)[pairs]
    (yes, otherwise), same = outlook.chances(pairs), outlook.same(pairs)
    yes = otherwise + (yes - otherwise) * np.array([sure[:, 1], sure[:, 0], sure.prod(axis=1)])
    overall = _entropy(same * yes + (1 - same) * otherwise)
    gains = np.maximum(overall - same * _entropy(yes) - (1 - same) * _entropy(otherwise), 0)
    gains[2] *= sizes[pairs].min(axis=1)
    return np.ascontiguousarray(gains * outlook.worth(pairs))


@compiled
def _greedy(
    gains: np.ndarray,
    doubts: np.ndarray,
    movers: np.ndarray,
    again: float,
    crowding: float,
    count: int,
) -> tuple[np.ndarray, np.ndarray]:
    """One pair at a time. Gains only fall, so a pair is weighed anew only when it comes up."""
    left, turns = np.ones(doubts.max() + 1), np.ones(movers.max() + 1)
    waiting = [(-1e300, pair) for pair in range(gains.shape[1])]
    best, totals, taken = np.empty(count, np.int64), np.empty(count), 0
    while taken < count:
        pair, total = heapq.heappop(waiting)[1], 0.0
        for doubt in range(3):
            total += gains[doubt, pair] * left[doubts[doubt, pair]] / turns[movers[doubt, pair]]
        if len(waiting) and -total > waiting[0][0]:
            heapq.heappush(waiting, (-total, pair))
            continue
        best[taken], totals[taken], taken = pair, total, taken + 1
        for doubt in range(3):
            left[doubts[doubt, pair]] *= again
            part = gains[doubt, pair] / (gains[:, pair].max() + 1e-300)
            turns[movers[doubt, pair]] += crowding * part
    return best, totals


def _candidates(outlook: Outlook, count: int, rng: np.random.Generator) -> np.ndarray:
    """Pairs that bear on the largest doubts, and pairs of groups that have not met."""
    labels, n, draws = outlook.labels, len(outlook.labels), _DRAWS * count + 1000
    if n * (n - 1) // 2 <= max(_ALL_PAIRS, 4 * draws):
        return np.column_stack(np.triu_indices(n, 1))
    order, appeal = np.argsort(labels, kind="stable"), outlook.appeal + 1e-9
    totals, running = np.bincount(labels, appeal), np.cumsum(appeal[order])

    def member(groups: np.ndarray) -> np.ndarray:
        places = np.cumsum(totals)[groups] - rng.random(len(groups)) * totals[groups]
        return order[np.minimum(np.searchsorted(running, places), n - 1)]

    nodes, theirs = np.tile(outlook.nodes.least_sure(draws // 4), 4)
    first, second = np.tile(outlook.groups.least_sure(draws // 4), 4)
    unsettled = appeal * (outlook.nodes.rest + outlook.groups.rest[labels] + 1e-9)
    strangers = [rng.choice(n, draws, p=odds / odds.sum()) for odds in (unsettled, appeal)]
    drawn = [nodes, member(theirs)], [member(first), member(second)], strangers
    also = rng.choice(outlook.also, min(len(outlook.also), draws), replace=False)
    return np.vstack([*map(np.column_stack, drawn), also])


def _entropy(chance: np.ndarray) -> np.ndarray:
    return entr(chance) + entr(1 - chance)
