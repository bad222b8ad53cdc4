"""Coarser and finer partitions around the answer, for as long as each pays for its labels."""

import numpy as np

from masked_symnmf.communities.model.base import Model, label_cost, label_costs
from masked_symnmf.communities.search.ladder import factor_at
from masked_symnmf.communities.search.merging import merge_small
from masked_symnmf.communities.search.moves import move_at_every_level, partition
from masked_symnmf.communities.search.splitting import cut_each
from masked_symnmf.communities.search.steps import Found
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import alone, renumber


def nested_levels(found: Found, rng: np.random.Generator) -> list[np.ndarray]:
    """From coarse to fine. The labels that were found are among them."""
    model, labels, resolution = found.model, found.labels, found.scales.chosen.resolution
    finer = _finer(model, labels, resolution, found.scales.request.min_size, rng)
    coarser = _coarser(model, labels, resolution, rng)
    room = min(len(coarser), TUNING.most_levels - 1 - len(finer))
    kept = np.linspace(len(coarser) - 1, 0, room).round().astype(int)
    return [*(coarser[place] for place in kept), labels, *finer]


def _finer(
    model: Model, labels: np.ndarray, resolution: float, min_size: int, rng: np.random.Generator
) -> list[np.ndarray]:
    """The cuts at twice the resolution, and then those at each community's own rate."""
    inner = model.relation.within(labels)
    parts = partition(inner, 2 * resolution * model.density, rng)
    near = _paying_cuts(model, inner, labels, parts, min_size)
    inner = inner.within(near)
    far = _paying_cuts(model, inner, near, cut_each(model, near, 1.0, rng), min_size)
    return [fine for coarse, fine in ((labels, near), (near, far)) if fine.max() > coarse.max()]


def _coarser(
    model: Model, labels: np.ndarray, resolution: float, rng: np.random.Generator
) -> list[np.ndarray]:
    """From fine to coarse: what merges at each lower step."""
    levels, communities = [labels], model.relation.merged(labels)
    for step in range(1, TUNING.steps_down + 1):
        threshold = resolution * factor_at(-step) * model.density
        groups = move_at_every_level(communities, threshold, alone(communities.n), rng)
        if _pays(model, communities, groups):
            levels.append(groups[levels[-1]])
            communities = communities.merged(groups)
    return levels[1:]


def _paying_cuts(
    model: Model, inner: Relation, labels: np.ndarray, parts: np.ndarray, min_size: int
) -> np.ndarray:
    """Cut each community whose parts save more than it costs to say who is in which."""
    parts = merge_small(inner, parts, min_size)[parts]
    owner, sizes = np.zeros(parts.max() + 1, np.int32), np.bincount(parts)
    owner[parts] = labels
    inside = np.array([np.bincount(owner, total) for total in inner.inside(parts)])
    is_cut = _gain(model, inside, np.array(inner.inside(labels))) > label_costs(sizes, owner)
    is_cut[owner[sizes < min_size]] = False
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
