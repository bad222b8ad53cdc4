"""Coarser and finer partitions around the answer, for as long as the data support them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model import held_out
from masked_symnmf.communities.model.base import Model, label_cost, label_costs
from masked_symnmf.communities.model.ties import Ties
from masked_symnmf.communities.search.ladder import factor_at
from masked_symnmf.communities.search.merging import merge_small
from masked_symnmf.communities.search.moves import move_at_every_level, move_nodes, partition
from masked_symnmf.communities.search.steps import Found
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, alone, at_labels, indicator, renumber


class Level(NamedTuple):
    labels: np.ndarray
    posterior: sparse.csr_array


def nested_levels(found: Found, rng: np.random.Generator) -> list[Level]:
    """From coarse to fine. The labels that were found are among them."""
    answer = Level(found.labels, found.posterior)
    finer = _finer(found, answer, rng)
    coarser = _coarser(found.model, answer, found.scales.chosen.resolution, rng)
    room = min(len(coarser), TUNING.most_levels - 1 - len(finer))
    kept = np.linspace(len(coarser) - 1, 0, room).round().astype(int)
    return [*(coarser[place] for place in kept), answer, *finer]


def _finer(found: Found, answer: Level, rng: np.random.Generator) -> list[Level]:
    """The cuts at twice the resolution, those at each community's own rate, and dense groups."""
    model, min_size, levels = found.model, found.scales.request.min_size, [answer]
    for threshold in (2 * found.scales.chosen.resolution * model.density, None):
        labels = levels[-1].labels
        inner = model.relation.within(labels)
        rate = threshold or model.rates(*inner.inside(labels)).inside[labels]
        scaled = inner._replace(counts=inner.counts.scaled(np.full(inner.n, np.sqrt(rate))))
        parts = _paying_cuts(model, inner, labels, _cut(scaled, min_size, rng), min_size)
        levels += _refined(model, levels[-1], scaled, parts)
    if isinstance(model, Ties):
        levels += _densest(model, levels[-1], min_size, rng)
    return levels[1:]


def _densest(model: Ties, above: Level, min_size: int, rng: np.random.Generator) -> list[Level]:
    """Groups in which most pairs are tied, whatever the activities. Few could pay for their labels,
    so they are kept if held-out edges fall inside them more often than the level above explains."""
    observed = model.observed_ties().within(above.labels)
    everything = Relation.of(observed.edges.matrix()).counts
    shares = TUNING.dense * np.array([1 - TUNING.unknown_as_absent, TUNING.unknown_as_absent])
    seen, any_pair = (np.full(observed.n, root) for root in np.sqrt(shares))
    dense = observed._replace(counts=observed.counts.scaled(seen).plus(everything.scaled(any_pair)))

    def find(edges: Rows, share: float) -> np.ndarray:
        return move_at_every_level(dense._replace(edges=edges), share, alone(dense.n), rng)

    held = held_out.of_all(dense.edges, observed.counts.within(above.labels), find, rng)
    if held.deviations < TUNING.clear_inside:
        return []
    parts = _cut(dense, min_size, rng)
    is_cut = np.bincount(above.labels, np.bincount(parts)[parts] < min_size) == 0
    return _refined(model, above, dense, _only(is_cut, above.labels, parts))


def _cut(inner: Relation, min_size: int, rng: np.random.Generator) -> np.ndarray:
    """At a threshold of 1, with each node in the part that suits it best."""
    parts = partition(inner, 1.0, rng)
    for _ in range(TUNING.most_sweeps):  # a part can grow away from a node that has settled
        before, parts = parts, move_nodes(inner, 1.0, parts, rng)
        if np.array_equal(before, parts):
            break
    return merge_small(inner, parts, min_size)[parts]


def _refined(model: Model, above: Level, inner: Relation, parts: np.ndarray) -> list[Level]:
    """The level of these parts, if they are new. A node's probability of its community is shared
    among that community's parts, by the gains that made them."""
    if parts.max() == above.labels.max():
        return []
    inside = np.sum(inner.inside(parts), axis=1)
    between = np.sum(inner.inside(above.labels), axis=1) - inside
    reward = max(model.odds(np.divide(*inside + 1), np.divide(*between + 1))[0], 0)
    members = indicator(parts, parts.max() + 1)
    gain = sparse.coo_array(inner.edges.matrix() @ members + 1e-9 * members)
    nodes, nats = gain.row, reward * (gain.data - inner.counts.times_at(members, *gain.coords))
    highest = np.full(inner.n, -np.inf)
    np.maximum.at(highest, nodes, nats)
    odds = np.exp(nats - highest[nodes])
    to_share = at_labels(above.posterior, above.labels) / np.bincount(nodes, odds)
    return [Level(parts, sparse.csr_array((odds * to_share[nodes], gain.coords), gain.shape))]


def _coarser(
    model: Model, answer: Level, resolution: float, rng: np.random.Generator
) -> list[Level]:
    """From fine to coarse: what merges at each lower step."""
    levels, communities = [answer], model.relation.merged(answer.labels)
    for step in range(1, TUNING.steps_down + 1):
        threshold = resolution * factor_at(-step) * model.density
        groups = move_at_every_level(communities, threshold, alone(communities.n), rng)
        if _pays(model, communities, groups):
            labels, posterior = levels[-1]
            levels.append(Level(groups[labels], posterior @ indicator(groups, groups.max() + 1)))
            communities = communities.merged(groups)
    return levels[1:]


def _paying_cuts(
    model: Model, inner: Relation, labels: np.ndarray, parts: np.ndarray, min_size: int
) -> np.ndarray:
    """Cut each community whose parts save more than it costs to say who is in which."""
    owner, sizes = np.zeros(parts.max() + 1, np.int32), np.bincount(parts)
    owner[parts] = labels
    inside = np.array([np.bincount(owner, total) for total in inner.inside(parts)])
    is_cut = _gain(model, inside, np.array(inner.inside(labels))) > label_costs(sizes, owner)
    is_cut[owner[sizes < min_size]] = False
    return _only(is_cut, labels, parts)


def _only(is_cut: np.ndarray, labels: np.ndarray, parts: np.ndarray) -> np.ndarray:
    return renumber(np.where(is_cut[labels], labels.max() + 1 + parts, labels))


def _pays(model: Model, communities: Relation, groups: np.ndarray) -> bool:
    """Whether the groups explain the edges between communities by more than they cost."""
    own = np.sum(communities.inside(alone(communities.n)), axis=1)
    inside = np.sum(communities.inside(groups), axis=1) - own
    between = np.array(communities.totals()) - own
    is_proper = 0 < groups.max() < communities.n - 1
    return is_proper and bool(_gain(model, inside, between) > label_cost(groups))


def _gain(model: Model, inside: np.ndarray, every: np.ndarray) -> np.ndarray:
    """The nats that pairs gain from one rate inside groups and a lower one between them.

    Each of the two is a weight and an exposure.
    """
    gain = model.fitted(*inside) + model.fitted(*every - inside) - model.fitted(*every)
    return np.where(inside[0] * every[1] > every[0] * inside[1], gain, 0)
