"""Partitions at every scale, from one descent: each is made from the finer one before it."""

from typing import NamedTuple

import numpy as np

from masked_symnmf.communities.multilevel import move_at_every_level, move_nodes
from masked_symnmf.communities.planted import Model, label_cost
from masked_symnmf.communities.rows import alone

LOWEST_STEP = -4  # each step multiplies the resolution by √2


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
    graph, top = model.graph, LOWEST_STEP
    labels = move_nodes(graph, max(resolution, 1) * model.density, alone(graph.n), rng)
    while True:
        step = max(round(2 * np.log2(model.implied_resolution(labels) / resolution)) + 1, 0)
        if step <= top:
            return top, labels
        top = step
        labels = move_at_every_level(
            graph, resolution * factor_at(top) * model.density, labels, rng
        )


def descend(
    model: Model,
    resolution: float,
    top: int,
    labels: np.ndarray,
    count: int | None,
    thorough: bool,
    rng: np.random.Generator,
) -> Ladder:
    """Merge the communities at each lower step. If `thorough`, their nodes then move again."""
    communities, ladder = model.graph.merged(labels), Ladder()
    for step in range(top, LOWEST_STEP - 1, -1):
        price = resolution * factor_at(step) * model.density
        move = move_at_every_level if thorough else move_nodes
        merged = move(communities, price, alone(communities.n), rng)
        if merged.max() + 1 == communities.n and ladder:
            ladder[step] = ladder[step + 1]
            continue
        if thorough:
            labels = move_nodes(model.graph, price, merged[labels], rng)
            communities = model.graph.merged(labels)
        else:
            labels, communities = merged[labels], communities.merged(merged)
        ladder[step] = Rung(labels, model.likelihood_of(communities, count), label_cost(labels))
    return ladder
