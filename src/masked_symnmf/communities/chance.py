"""Whether a network has communities at all, and whether its mask follows them."""

from enum import Enum, auto

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from masked_symnmf.communities.graph import Graph, fit_activity
from masked_symnmf.communities.multilevel import move_at_every_level
from masked_symnmf.communities.planted import Model, label_cost
from masked_symnmf.communities.rows import Rows, alone

_FOLDS = 10
_ENOUGH_HELD_OUT = 20_000  # edges
_CLEAR, _SUGGESTIVE = 2.6, 1.0  # standard deviations
_SPARSE_DEGREE = 3
_TIED_RATIO, _TIED_DEVIATIONS = 1.25, 4


class Support(Enum):
    CLEAR = auto()
    TOO_SPARSE = auto()  # real communities would not stand out either
    NONE = auto()


def support(model: Model, labels: np.ndarray, rng: np.random.Generator) -> Support:
    """Communities are real if `labels` compress the network, or if held-out edges show some."""
    graph = model.graph
    is_forest = len(graph.edges.value) < 2 * graph.n  # or nearly: any such graph compresses
    if not is_forest and model.log_likelihood(labels) > label_cost(labels):
        return Support.CLEAR
    excess = _held_out_excess(model, rng)
    if excess > _CLEAR:
        return Support.CLEAR
    in_pieces = np.bincount(pieces(graph.edges.matrix(graph.n))).max() <= graph.n / 2
    is_sparse = len(graph.edges.value) < _SPARSE_DEGREE * graph.n
    return Support.TOO_SPARSE if in_pieces or (is_sparse and excess > _SUGGESTIVE) else Support.NONE


def pieces(edges: sparse.csr_array) -> np.ndarray:
    """Each node's connected component. In a symmetric matrix the strong ones need no transpose."""
    return connected_components(edges, connection="strong")[1]


def observation_bias(unit_graph: Graph, labels: np.ndarray) -> tuple[float, float] | None:
    """The shares of pairs observed inside and between communities, if they really differ.

    A difference is not counted if it only reflects how often each node was observed.
    """
    n, sizes = unit_graph.n, np.bincount(labels).astype(float)
    pairs, pairs_inside = n * (n - 1) / 2, (sizes * (sizes - 1)).sum() / 2
    seen, seen_inside = unit_graph.totals()[1], unit_graph.inside(labels)[1].sum()
    if seen == pairs or not 0 < pairs_inside < pairs:
        return None
    counts = unit_graph.exposed_to(np.ones(n))
    squares = (counts**2).sum()
    share = ((np.bincount(labels, counts) ** 2).sum() - squares) / (counts.sum() ** 2 - squares)
    # The edges that hold a community together were observed whatever the design.
    beyond_trees = seen_inside - (n - len(sizes)) * (1 - seen / pairs)
    expected = share * seen
    excess = max(beyond_trees - expected, expected - seen_inside)
    if excess < _TIED_DEVIATIONS * np.sqrt(expected * (1 - share)):
        return None
    inside, between = seen_inside / pairs_inside, (seen - seen_inside) / (pairs - pairs_inside)
    odds = seen_inside * (1 - share), (seen - seen_inside) * share
    differ = max(odds) > _TIED_RATIO * min(odds) and abs(inside - between) > 0.2 * max(
        inside, between
    )
    return (inside, between) if differ else None


def _held_out_excess(model: Model, rng: np.random.Generator) -> float:
    """By how many standard deviations held-out edges favour communities found without them."""
    graph = model.graph
    edges = sparse.triu(graph.edges.matrix(graph.n), 1, format="coo")
    (first, second), weights = edges.coords, edges.data
    fold_of_edge = rng.permutation(edges.nnz) % _FOLDS

    def only(kept: np.ndarray) -> Rows:
        half = sparse.csr_array((weights[kept], (first[kept], second[kept])), edges.shape)
        return Rows.of(half + half.T)

    excess = variance = 0.0
    for fold in range(min(_FOLDS, edges.nnz, 1 + _FOLDS * _ENOUGH_HELD_OUT // edges.nnz)):
        held = fold_of_edge == fold
        rest, price = graph._replace(edges=only(~held)), model.density * (1 - 1 / _FOLDS)
        labels = alone(graph.n)
        for _ in range(2):
            labels = move_at_every_level(rest, price, labels, rng)

        # By chance, the held-out edges could lie on any observed pair that the rest leave free.
        activity = fit_activity(model.unit_graph._replace(edges=only(held)))
        chance = model.unit_graph.with_activity(activity)
        inside, taken = labels[first] == labels[second], activity[first] * activity[second] * ~held
        free_inside = chance.inside(labels)[1].sum() - taken[inside].sum()
        share = np.clip(free_inside / (chance.totals()[1] - taken.sum()), 0, 1)
        excess += (weights[held] * (inside[held] - share)).sum()
        variance += share * (1 - share) * (weights[held] ** 2).sum()
    # One chance triangle is a success in the fold of each of its three edges.
    return excess / np.sqrt(3 * max(variance, weights.mean() ** 2))
