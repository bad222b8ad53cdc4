"""Gibbs sampling of the labels, for each node's probability of being in each community."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.base import Model
from masked_symnmf.communities.search.tally import exposure_to, gather, new_tally, shift
from masked_symnmf.compiled import compiled
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, alone, merge_rows

_NEGLIGIBLE = 1e-3


def posterior(
    model: Model,
    labels: np.ndarray,
    sweeps: int,
    rng: np.random.Generator,
    fixed: np.ndarray | bool = False,
) -> sparse.csr_array:
    """Nodes by communities: the probabilities along a chain that starts at `labels`.

    The rates stay those of the start, since estimating them again merges a sparse network into one
    community. A row's shortfall from 1 is the chance of a community that holds no neighbour. The
    `fixed` nodes never move.
    """
    inside, between, _ = model.rates(*model.relation.inside(labels))
    reward, penalty = model.odds(inside, between)
    labels, n = labels.copy(), len(labels)
    each = [
        _sweep(model.relation, labels, reward, penalty, np.where(fixed, -1, rng.random(n)))
        for _ in range(sweeps)
    ]
    total = merge_rows(Rows.stacked(each), np.tile(alone(n), sweeps), alone(len(inside)))
    return total._replace(value=total.value / sweeps).matrix(len(inside)).sorted_indices()


@compiled
def _sweep(
    relation: Relation,
    labels: np.ndarray,
    reward: np.ndarray,
    penalty: np.ndarray,
    draws: np.ndarray,
) -> Rows:
    """Draw each node's label from its own and its neighbours', and return the probabilities."""
    n = len(labels)
    tally = new_tally(relation, labels)
    prior_size = n / len(penalty)
    odds = np.zeros(len(penalty))
    start = np.zeros(n + 1, np.int64)
    column = np.empty(n + len(relation.edges.column), np.int32)
    value = np.empty(len(column))
    used = 0
    for node in range(n):
        own = chosen = int(labels[node])
        if draws[node] < 0:  # it is fixed
            column[used], value[used] = own, 1.0
            start[node + 1] = used = used + 1
            continue
        shift(relation, tally, node, own, -1)
        count = gather(relation, tally, labels, node)
        highest, prior_elsewhere = -np.inf, 2.0 * n - 1
        for place in range(count):
            label = tally.candidates[place]
            exposure = exposure_to(relation, tally, node, label)
            odds[place] = reward[label] * tally.weight[label] - penalty[label] * exposure
            tally.weight[label] = 0.0
            highest = max(highest, odds[place])
        total = 0.0
        for place in range(count):
            prior = tally.size[tally.candidates[place]] + prior_size
            odds[place] = prior * np.exp(odds[place] - highest)
            total += odds[place]
            prior_elsewhere -= prior
        # A rate falls as its community grows, so penalty * exposure is about the same for all.
        elsewhere = 0.0
        if count < len(penalty):
            exposure = exposure_to(relation, tally, node, own)
            elsewhere = prior_elsewhere * np.exp(-penalty[own] * exposure - highest)

        remaining = draws[node] * total
        for place in range(count):
            if 0 <= remaining < odds[place] and tally.size[own] > 0:  # no community is emptied
                chosen = tally.candidates[place]
            remaining -= odds[place]
            if odds[place] > _NEGLIGIBLE * total:
                column[used] = tally.candidates[place]
                value[used] = odds[place] / (total + min(elsewhere, 1e6 * total))
                used += 1
        start[node + 1] = used
        labels[node] = chosen
        shift(relation, tally, node, chosen, 1)
    return Rows(start, column[:used].copy(), value[:used].copy())
