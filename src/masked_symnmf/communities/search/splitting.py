"""Up to a given number of communities, by the splits that the likelihood favours most."""

import numpy as np

from masked_symnmf.communities.model.base import Model
from masked_symnmf.communities.search.moves import move_at_every_level
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.rows import alone, renumber


def split_up(model: Model, labels: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Split communities until there are at least `count`.

    A higher resolution for the whole network would cut the largest community first, even where it
    has no parts. So each is cut at a resolution relative to its own rate, and the cuts compete.
    """
    resolution = TUNING.first_cut
    while (present := labels.max() + 1) < count:
        parts = cut_each(model, labels, resolution, rng)
        owner = np.zeros(parts.max() + 1, np.int32)
        owner[parts] = labels
        added = np.bincount(owner) - 1

        wholes, cut_up = (
            np.array(model.relation.inside(labels)),
            np.array(model.relation.inside(parts)),
        )
        gain, before = np.full(present, -np.inf), model.gain(*wholes)
        for cut in np.flatnonzero(added):
            after = np.hstack([np.delete(wholes, cut, axis=1), cut_up[:, owner == cut]])
            gain[cut] = (model.gain(*after) - before) / added[cut]
        best = np.argsort(-gain, kind="stable")
        chosen = best[: 1 + np.searchsorted(np.cumsum(added[best]), count - present)]
        labels = renumber(np.where(np.isin(labels, chosen), present + parts, labels))
        resolution *= TUNING.next_cut
    return labels


def cut_each(
    model: Model, labels: np.ndarray, resolution: float, rng: np.random.Generator
) -> np.ndarray:
    """Parts of the communities, at a resolution relative to the rate of each."""
    relation = model.relation.within(labels)
    rate, edges = model.rates(*relation.inside(labels)).inside, relation.edges
    relative = relation.with_values(edges.value / rate[labels[edges.column]])
    return move_at_every_level(relative, resolution, alone(relation.n), rng)
