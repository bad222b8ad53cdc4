"""What the unknown pairs may hold, and what they change."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.results.census import Census
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.results.stability import NEW, STAYS, destinations
from masked_symnmf.network.mask import as_mask, mask_among, observed_between, observed_partners
from masked_symnmf.network.rows import indicator, likeliest

_BLOCK_ROWS = 250


class Moves(NamedTuple):
    to: np.ndarray  # for each node
    communities: int  # found without the mask
    by_chance: int  # nodes that move too, but also when only the seed is changed

    def at_level(self, answer: np.ndarray, level: Census) -> np.ndarray:
        """The same moves, by the communities of a level that is nested with the `answer`.

        A node goes to the one that holds its destination, or to the part of that with which it has
        most ties, or else the largest. One that stays inside a coarser community has not moved.
        """
        to, movers = self.to.copy(), np.flatnonzero(self.to >= 0)
        if len(movers):
            overlap = indicator(answer + 1, answer.max() + 2).T.tocsr()[1:] @ level.members
            options = overlap[to[movers]]
            to[movers] = likeliest(options + len(to) * level.ties[movers].multiply(options.sign()))
        is_coarser = level.count <= answer.max()
        return np.where((to == level.labels) | (is_coarser & (to == NEW)), STAYS, to)


def moves_without_mask(solution: Solution) -> Moves:
    """Where the nodes go when unknown pairs are read as non-edges.

    Two fits differ by chance as well, so a node that a new seed moves is not counted.
    """
    labels, network = solution.labels, solution.network
    unmasked = network.matrix._replace(mask=as_mask(None, network.n))
    zero_filled = solution.refit(replace(network, matrix=unmasked), None)
    to = destinations(labels, zero_filled)
    by_chance = to != STAYS
    if by_chance.any():
        by_chance &= destinations(labels, solution.refit(network, solution.seed)) != STAYS
    count = len(np.unique(zero_filled[zero_filled >= 0]))
    return Moves(np.where(by_chance, STAYS, to), count, int(by_chance.sum()))


def likeliest_partners(solution: Solution, nodes: np.ndarray, count: int) -> sparse.csr_array:
    """Among `nodes`, by their places there: the scores of each one's best unknown pairs."""
    mask = solution.network.matrix.mask
    places = np.flatnonzero(observed_partners(mask_among(mask, nodes)) < len(nodes) - 1)
    ends, shape = nodes[places], (len(nodes), len(nodes))
    if not len(ends) or solution.labels.max() < 0:
        return sparse.csr_array(shape)
    mask, count = mask_among(mask, ends), min(count, len(ends))
    columns, tops, values = np.arange(len(ends)), [], []
    for rows in np.array_split(columns, 1 + len(ends) // _BLOCK_ROWS):
        scores = solution.scores.between(ends[rows], ends)
        scores[observed_between(mask, rows, columns) | (rows[:, None] == columns)] = 0
        tops.append(np.argpartition(-scores, count - 1, axis=1)[:, :count].copy())
        values.append(np.take_along_axis(scores, tops[-1], axis=1))
    pairs = np.repeat(places, count), places[np.vstack(tops).ravel()]
    best = sparse.csr_array((np.vstack(values).ravel(), pairs), shape)
    best.eliminate_zeros()
    return best
