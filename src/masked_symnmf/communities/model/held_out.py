"""Whether held-out edges fall inside communities that were found without them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.activity import fit_activity
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.compiled import compiled
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows

Finder = Callable[[Rows, float], np.ndarray]  # labels from these edges, this share of all


class HeldOut(NamedTuple):
    total: float
    inside: float
    by_chance: float
    variance: float

    @property
    def deviations(self) -> float:
        return float((self.inside - self.by_chance) / np.sqrt(self.variance))


def of_all(edges: Rows, observed: Counts, find: Finder, rng: np.random.Generator) -> HeldOut:
    """By chance, they could lie on any observed pair that the other edges leave free."""
    half, folds = sparse.triu(edges.matrix(), 1, format="coo"), TUNING.folds
    fold_of_edge, trials = rng.permutation(half.nnz) % folds, []
    for fold in range(min(folds, half.nnz, 1 + folds * TUNING.enough_held_out // max(half.nnz, 1))):
        held, rest = _only(half, fold_of_edge == fold), _only(half, fold_of_edge != fold)
        held = held._replace(value=held.value / half.data.mean())
        trials.append(_trial(held, find(rest, 1 - 1 / folds), observed, rest.matrix()))
        if _together(trials, 3).deviations > TUNING.beyond_doubt:
            break
    return _together(trials, 3)  # for a triangle


def of_open(edges: Rows, observed: Counts, find: Finder, rng: np.random.Generator) -> HeldOut:
    """The same for the edges that close no triangle, and the pairs on which an edge would not."""
    matrix = edges.matrix().sorted_indices()
    half, trials = sparse.triu(matrix, 1, format="coo"), []
    drawn = rng.permutation(half.nnz)[: TUNING.enough_held_out]
    drawn = drawn[_are_open(Rows.of(matrix), *np.array(half.coords, np.int64)[:, drawn])]
    affordable = max(TUNING.edges_of_all_starts // 10 // half.nnz, 1)
    for fold in range(min(TUNING.open_folds, affordable, len(drawn))):
        held = np.zeros(half.nnz, bool)
        held[drawn[fold :: TUNING.open_folds][: TUNING.open_held_out]] = True
        rest, ends = _only(half, ~held), np.union1d(half.row[held], half.col[held])
        near = sparse.triu(matrix[ends] @ matrix[ends].T + rest.matrix()[ends][:, ends], 1)
        near = sparse.coo_array((near.data, (ends[near.row], ends[near.col])), half.shape)
        taken = _only(near, observed.at(*near.coords) > 0.5 if near.nnz else held[:0]).matrix()
        tested = Rows.of(_only(half, held).matrix().sign())
        trials.append(_trial(tested, find(rest, 1 - held.mean()), observed, taken))
        if _together(trials, TUNING.open_overcount).deviations > TUNING.beyond_doubt:
            break
    return _together(trials, TUNING.open_overcount)


def _together(trials: list[HeldOut], overcount: float) -> HeldOut:
    """One chance cycle is a success in the fold of each of its edges, which adds variance."""
    total, inside, by_chance, variance = np.reshape(trials, (-1, 4)).sum(axis=0)
    return HeldOut(total, inside, by_chance, overcount * max(variance, 1))


def _trial(held: Rows, labels: np.ndarray, observed: Counts, taken: sparse.csr_array) -> HeldOut:
    """Each node keeps its share of the held-out edges, and none lies on a `taken` pair."""
    free = Relation(held, observed.plus(Counts.of_pairs(Rows.of(-taken.sign()))))
    chance = free.counts.scaled(fit_activity(free))
    share = np.clip(chance.inside(labels).sum() / max(chance.inside(0 * labels)[0], 1), 0, 1)
    total, inside = held.value.sum() / 2, held.within(labels).value.sum() / 2
    return HeldOut(total, inside, share * total, share * (1 - share) * (held.value**2).sum() / 2)


def _only(half: sparse.coo_array, kept: np.ndarray) -> Rows:
    part = sparse.csr_array((half.data[kept], (half.row[kept], half.col[kept])), half.shape)
    return Rows.of(part + part.T)


@compiled
def _are_open(edges: Rows, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Whether each pair has no common neighbour. The rows are sorted."""
    are_open = np.ones(len(first), np.bool_)
    for pair in range(len(first)):
        few = edges.column[edges.start[first[pair]] : edges.start[first[pair] + 1]]
        many = edges.column[edges.start[second[pair]] : edges.start[second[pair] + 1]]
        if len(few) > len(many):
            few, many = many, few
        for neighbour in few:
            place = int(np.searchsorted(many, neighbour))
            if place < len(many) and many[place] == neighbour:
                are_open[pair] = False
                break
    return are_open
