"""The mask as evidence, for when pairs inside a community were likelier to be observed.

An unobserved pair then speaks against a shared community, as an absent edge does. A pair that was
observed and found empty may speak for one, and counts as a weak edge.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.errors import warn
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import indicator, renumber

_ALWAYS_LISTED, _LISTED_PER_ENTRY = 2_000_000, 20
_AS_EVIDENCE = (
    "If pairs in a community were likelier to be observed, say so with informative_mask=True "
    "(--informative-mask)"
)
_IN_BLOCKS = (
    "Pairs were observed in blocks that hold several communities. If the weights say whether two "
    'things are the same, read them with layout="judgments" (--layout judgments)'
)


def warn_if_tied(observed: Counts, labels: np.ndarray) -> None:
    """If pairs were observed more or less often inside communities than between them.

    A difference is not counted if it only reflects how often each node was observed.
    """
    if not len(placed := np.flatnonzero(labels >= 0)):
        return
    observed, labels = observed.among(placed), renumber(labels[placed])
    n, sizes = len(labels), np.bincount(labels).astype(float)
    pairs, pairs_inside = n * (n - 1) / 2, (sizes * (sizes - 1)).sum() / 2
    seen, seen_inside = observed.inside(0 * labels)[0], observed.inside(labels).sum()
    if seen == pairs or not 0 < pairs_inside < pairs:
        return
    counts = observed.times(np.ones(n))
    squares = (counts**2).sum()
    share = ((np.bincount(labels, counts) ** 2).sum() - squares) / (counts.sum() ** 2 - squares)
    # The edges that hold a community together were observed whatever the design.
    beyond_trees = seen_inside - (n - len(sizes)) * (1 - seen / pairs)
    expected = share * seen
    excess = max(beyond_trees - expected, expected - seen_inside)
    if excess < TUNING.tied_deviations * np.sqrt(expected * (1 - share)):
        return
    inside, between = seen_inside / pairs_inside, (seen - seen_inside) / (pairs - pairs_inside)
    odds = seen_inside * (1 - share), (seen - seen_inside) * share
    differ = abs(inside - between) > TUNING.tied_difference * max(inside, between)
    if differ and max(odds) > TUNING.tied_ratio * min(odds):
        in_blocks = _between_neighbours(observed, labels) > (1 - TUNING.tied_difference) * inside
        warn(
            f"observation is tied to the communities found: {inside:.0%} of the pairs inside them "
            f"were observed, and {between:.0%} of those between. They may reflect how the data "
            f"were collected. {_IN_BLOCKS if in_blocks and inside > between else _AS_EVIDENCE}"
        )


def _between_neighbours(observed: Counts, labels: np.ndarray) -> float:
    """The share of pairs observed between the communities that have any, or 0 if too many do."""
    merged, sizes = observed.merged(labels.astype(np.int32)), np.bincount(labels)
    if merged.sizes()[1] > max(_ALWAYS_LISTED, _LISTED_PER_ENTRY * len(labels)):
        return 0.0
    first, second, counts = sparse.find(sparse.triu(merged.as_matrix(), 1))
    return counts.sum() / max(sizes[first] @ sizes[second], 1)


def with_mask_as_evidence(
    relation: Relation, partition: Callable[[Relation], np.ndarray]
) -> Relation:
    """A wholly observed relation that holds the evidence of both the edges and the mask.

    `partition` gives first labels, which show how much an observed non-edge says.
    """
    edges, times_observed = relation.edges.matrix(), relation.counts.times(np.ones(relation.n))
    # So that the nodes which were observed most do not gather in one community.
    evening = sparse.diags_array(times_observed**-0.5)

    def wholly_observed(weights: sparse.csr_array) -> Relation:
        return Relation.of((evening @ weights @ evening).sorted_indices())

    of_edges = wholly_observed(edges)
    non_edges = _non_edges(relation)
    if non_edges is None:
        return of_edges
    labels = partition(of_edges)
    edge_says, _ = _fit(edges.sign(), labels)
    non_edge_says, dispersion = _fit(non_edges, labels)
    if min(edge_says, non_edge_says) <= 0 or dispersion > TUNING.most_dispersion:
        return of_edges
    return wholly_observed(
        edges + min(TUNING.underrated * non_edge_says / edge_says, 1) * non_edges
    )


def _non_edges(relation: Relation) -> sparse.csr_array | None:
    """The observed pairs without an edge, or None if the mask's blocks are too large to list."""
    listed, in_blocks = relation.counts.sizes()
    stored = relation.n + len(relation.edges.value) + listed
    if in_blocks > max(_ALWAYS_LISTED, _LISTED_PER_ENTRY * stored):
        return None
    return sparse.csr_array(relation.counts.as_matrix() - (relation.edges.matrix() > 0))


def _fit(pairs: sparse.csr_array, labels: np.ndarray) -> tuple[float, float]:
    """The log of the rate inside communities over that between, and Pearson's dispersion of each
    node's count of pairs with each community around those rates."""
    strength, count = pairs.sum(axis=1), labels.max() + 1
    volume = np.bincount(labels, strength)
    ties = sparse.coo_array(pairs @ indicator(labels, count))
    is_own = ties.col == labels[ties.row]
    inside, between = ties.data[is_own].sum(), ties.data[~is_own].sum()
    if inside == 0 or between == 0:  # the communities stand apart without help, or not at all
        return 0.0, 1.0
    rate_inside = inside / ((volume**2).sum() - (strength**2).sum())
    rate_between = between / (volume.sum() ** 2 - (volume**2).sum())
    partners = volume[ties.col] - is_own * strength[ties.row]
    expected = strength[ties.row] * partners * np.where(is_own, rate_inside, rate_between)
    pearson = (ties.data**2 / expected).sum() - inside - between
    return float(np.log(rate_inside / rate_between)), float(pearson / (len(labels) * count))
