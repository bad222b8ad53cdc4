"""Whether a network of ties has communities at all."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.activity import fit_activity
from masked_symnmf.communities.model.base import Doubt, Model, Moves, label_cost
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, pieces

_TOO_FEW = "the observed edges are too few to tell them from those of a random network"
_RANDOM = "the observed edges are no more clustered than in a random network with the same degrees"


def doubt(
    model: Model, observed: Counts, labels: np.ndarray, moves: Moves, rng: np.random.Generator
) -> Doubt | None:
    """Communities are real if `labels` compress the network, or if held-out edges show some."""
    edges, n = model.relation.edges, len(labels)
    is_forest = len(edges.value) < 2 * n  # or nearly: any such graph compresses
    if not is_forest and model.log_likelihood(labels) > label_cost(labels):
        return None
    if (excess := _held_out_excess(model, observed, moves, rng)) > TUNING.clear:
        return None
    is_sparse = len(edges.value) < TUNING.sparse_degree * n and excess > TUNING.suggestive
    in_pieces = np.bincount(pieces(edges.matrix())).max() <= n / 2
    return Doubt(_TOO_FEW, False) if in_pieces or is_sparse else Doubt(_RANDOM, True)


def _held_out_excess(
    model: Model, observed: Counts, moves: Moves, rng: np.random.Generator
) -> float:
    """By how many standard deviations held-out edges favour communities found without them."""
    relation, folds = model.relation, TUNING.folds
    edges = sparse.triu(relation.edges.matrix(), 1, format="coo")
    (first, second), weights = edges.coords, edges.data
    fold_of_edge = rng.permutation(edges.nnz) % folds

    def only(kept: np.ndarray) -> Rows:
        half = sparse.csr_array((weights[kept], (first[kept], second[kept])), edges.shape)
        return Rows.of(half + half.T)

    excess = variance = 0.0
    for fold in range(min(folds, edges.nnz, 1 + folds * TUNING.enough_held_out // edges.nnz)):
        held = fold_of_edge == fold
        labels = moves(relation._replace(edges=only(~held)), model.density * (1 - 1 / folds), rng)

        # By chance, the held-out edges could lie on any observed pair that the rest leave free.
        activity = fit_activity(Relation(only(held), observed))
        chance = observed.scaled(activity)
        inside, taken = labels[first] == labels[second], activity[first] * activity[second] * ~held
        free_inside = chance.inside(labels).sum() - taken[inside].sum()
        share = np.clip(free_inside / (chance.inside(0 * labels)[0] - taken.sum()), 0, 1)
        excess += (weights[held] * (inside[held] - share)).sum()
        variance += share * (1 - share) * (weights[held] ** 2).sum()
    # One chance triangle is a success in the fold of each of its three edges.
    return excess / np.sqrt(3 * max(variance, weights.mean() ** 2))
