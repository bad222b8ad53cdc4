"""Partitions at every scale, from one descent: each is made from the finer one before it."""

from typing import NamedTuple

import numpy as np

from masked_symnmf.communities.model.base import Model, label_cost
from masked_symnmf.communities.search.moves import move_at_every_level, move_nodes, partition
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.rows import alone


class Rung(NamedTuple):
    labels: np.ndarray
    likelihood: float  # with a count given, of that many of the largest communities
    cost: float


Ladder = dict[int, Rung]  # by step


def factor_at(step: float) -> float:
    return float(2 ** (step / 2))


def finest(model: Model, resolution: float, rng: np.random.Generator) -> tuple[int, np.ndarray]:
    """The top step and its labels: one above the resolution that their own rates imply.

    Step 0 is at `resolution`.
    """
    relation, top = model.relation, TUNING.lowest_step
    if not model.has_scales:
        return 0, partition(relation, resolution * model.density, rng)
    labels = move_nodes(relation, max(resolution, 1) * model.density, alone(relation.n), rng)
    while True:
        step = max(round(2 * np.log2(model.implied_resolution(labels) / resolution)) + 1, 0)
        if step <= top:
            return top, labels
        top, threshold = step, resolution * factor_at(step) * model.density
        labels = move_at_every_level(relation, threshold, labels, rng)


def descend(
    model: Model,
    resolution: float,
    count: int | None,
    thorough: bool,
    top: tuple[int, np.ndarray],
    rng: np.random.Generator,
) -> Ladder:
    """Merge the communities at each lower step. If `thorough`, their nodes then move again."""
    highest, labels = top
    lowest = (TUNING.lowest_step_for_count if count else TUNING.lowest_step) * model.has_scales
    communities, ladder = model.relation.merged(labels), Ladder()
    for step in range(highest, lowest - 1, -1):
        threshold = resolution * factor_at(step) * model.density
        move = move_at_every_level if thorough else move_nodes
        merged = move(communities, threshold, alone(communities.n), rng)
        if merged.max() + 1 == communities.n and ladder:
            ladder[step] = ladder[step + 1]
            continue
        if thorough:
            labels = move_nodes(model.relation, threshold, merged[labels], rng)
            communities = model.relation.merged(labels)
        else:
            labels, communities = merged[labels], communities.merged(merged)
        ladder[step] = Rung(labels, model.likelihood_of(communities, count), label_cost(labels))
    return ladder


def tightest(ladders: list[Ladder]) -> np.ndarray:
    """The labels that give the shortest description of the network."""
    rungs = (rung for ladder in ladders for rung in ladder.values())
    return max(rungs, key=lambda rung: (rung.cost > 0, rung.likelihood - rung.cost)).labels
