"""Which pairs to ask about next.

A pair's gain is what its answer is expected to tell about whether the two belong together, in nats.
It counts for more where one end is in a large cluster: what is learnt about a core stays useful,
while links between loose nodes add up to groups only once there are very many.
"""

import heapq

import numpy as np
from scipy import sparse
from scipy.special import entr

from masked_symnmf.communities.results.outlook import Outlook
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.compiled import compiled
from masked_symnmf.network.rows import pieces

_ALL_PAIRS, _DRAWS = 100_000, 40  # so few are all weighed; or else so many of a kind a question


def next_pairs(
    outlook: Outlook, count: int, among: np.ndarray | None, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The best `count` distinct pairs, and their gains. Each counts for less by those before it."""
    n, sizes = len(outlook.appeal), np.array([np.bincount(row)[row] for row in outlook.clusters])
    size = sizes.mean(axis=0)
    low, high = np.sort(_candidates(outlook, size, count, rng) if among is None else among).T
    keys = np.unique((low.astype(np.int64) * n + high)[low != high])
    pairs = np.column_stack(np.divmod(rng.permutation(keys), n))
    pairs = pairs[outlook.worth(pairs) > 0]
    if min(count, len(pairs)) == 0:
        return pairs[:0], np.zeros(0)

    same, (yes, otherwise) = outlook.same(pairs), outlook.chances(pairs)
    same += TUNING.misfit * (outlook.chance - same)
    overall = _entropy(same * yes + (1 - same) * otherwise)
    told = np.maximum(overall - same * _entropy(yes) - (1 - same) * _entropy(otherwise), 0)
    core = np.minimum(size, _room(outlook, pairs))[pairs].max(axis=1)
    gains = told * outlook.worth(pairs) * core**TUNING.core

    some = np.linspace(0, len(sizes) - 1, TUNING.clusterings).astype(int)
    fading = TUNING.crowding, TUNING.crowding_smaller, TUNING.crowding_larger
    ends, doubts = _clusters_of(pairs, outlook.clusters[some], sizes[some])
    best, gains = _greedy(gains, same, pairs, ends, doubts, fading, min(count, len(pairs)))
    return pairs[best], gains


def _room(outlook: Outlook, pairs: np.ndarray) -> np.ndarray:
    """The size up to which a node's cluster is a core. In a small block, it is soon complete."""
    n, links = len(outlook.appeal), np.r_[pairs, outlook.leads]
    half = sparse.csr_array((np.ones(len(links)), links.T), (n, n))
    block = pieces(half + half.T)
    return np.maximum(np.bincount(block)[block] * outlook.chance * TUNING.core_share, 1)


def _clusters_of(
    pairs: np.ndarray, clusters: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each pair and draw: its ends' clusters with the smaller first, and a number for the two.

    No two draws share a number.
    """
    keys = (sizes * (clusters.max() + 1) + clusters) * len(sizes) + np.arange(len(sizes))[:, None]
    numbers = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
    first, second = numbers.T[pairs.T]
    ends = np.stack([np.minimum(first, second), np.maximum(first, second)], axis=-1)
    doubts = np.unique(ends @ [keys.size, 1], return_inverse=True)[1]
    return ends, doubts.reshape(first.shape)


@compiled
def _greedy(
    gains: np.ndarray,
    same: np.ndarray,
    pairs: np.ndarray,
    ends: np.ndarray,
    doubts: np.ndarray,
    fading: tuple[float, float, float],
    count: int,
) -> tuple[np.ndarray, np.ndarray]:
    """One pair at a time. Gains only fall, so a pair is weighed anew only when it comes up.

    They fall with the questions between the same two clusters, and with the matches that a node or
    a cluster can already expect from this batch: after one, its other questions are wasted.
    """
    asked, draws = np.zeros(doubts.max() + 1), doubts.shape[1]
    of_node, of_cluster = np.zeros(pairs.max() + 1), np.zeros(ends.max() + 1)
    waiting = [(-gains[pair], pair) for pair in range(len(gains))]
    heapq.heapify(waiting)
    best, totals, taken = np.empty(count, np.int64), np.empty(count), 0
    while taken < count:
        pair = heapq.heappop(waiting)[1]
        again = smaller = larger = 1.0
        for draw in range(draws):
            if ends[pair, draw, 0] != ends[pair, draw, 1]:
                again += asked[doubts[pair, draw]] / draws
            smaller += of_cluster[ends[pair, draw, 0]] / draws
            larger += of_cluster[ends[pair, draw, 1]] / draws
        crowd = np.exp(fading[0] * (of_node[pairs[pair, 0]] + of_node[pairs[pair, 1]]))
        total = gains[pair] / (again * crowd * smaller ** fading[1] * larger ** fading[2])
        if len(waiting) and -total > waiting[0][0]:
            heapq.heappush(waiting, (-total, pair))
            continue
        best[taken], totals[taken], taken = pair, total, taken + 1
        for draw in range(draws):
            asked[doubts[pair, draw]] += 1
        for end in range(2):
            of_node[pairs[pair, end]] += same[pair]
            for draw in range(draws):
                of_cluster[ends[pair, draw, end]] += same[pair]
    return best, totals


def _candidates(
    outlook: Outlook, size: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Leads that are in doubt, pairs near them, and loose nodes with any partner."""
    n, draws = len(size), _DRAWS * count + 1000
    if n * (n - 1) // 2 <= max(_ALL_PAIRS, 4 * draws):
        return np.column_stack(np.triu_indices(n, 1))

    def drawn(odds: np.ndarray) -> np.ndarray:
        return rng.choice(len(odds), draws, p=(odds + 1e-9) / (odds + 1e-9).sum())

    found = [np.column_stack([drawn(outlook.appeal / size), drawn(outlook.appeal)])]
    if len(outlook.leads):
        same = outlook.same(outlook.leads).clip(0, 1)
        leads, cluster = outlook.leads[drawn(same * (1 - same))], outlook.clusters[-1]
        order, sizes = np.argsort(cluster, kind="stable"), np.bincount(cluster)
        mates = order[np.cumsum(sizes)[cluster[leads]] - 1 - rng.integers(sizes[cluster[leads]])]
        stays = rng.permuted(np.tile([True, False], (draws, 1)), axis=1)
        is_open = outlook.worth(outlook.leads) > 0  # they fill the batch where little is unknown
        found += [
            leads,
            np.where(stays, leads, mates),
            rng.permutation(outlook.leads[is_open])[:draws],
        ]
    return np.vstack(found)


def _entropy(chance: np.ndarray) -> np.ndarray:
    return entr(chance) + entr(1 - chance)
