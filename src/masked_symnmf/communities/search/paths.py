"""Sampling a node's whole path through the waves, by filtering forwards and drawing backwards."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.waves import Copies, Mobility
from masked_symnmf.communities.search.tally import Tally, exposure_to, gather, new_tally, shift
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.compiled import compiled, inlined
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows

_NEGLIGIBLE = 1e-3


class Gains(NamedTuple):
    """Waves by communities: the nats for a unit of weight, and against one of exposure."""

    reward: np.ndarray
    penalty: np.ndarray

    @classmethod
    def of(cls, copies: Copies, paths: np.ndarray) -> "Gains":
        ties, shape = copies.ties, (len(paths), paths.max() + 1)
        inside = np.zeros((2, shape[0] * shape[1]))
        totals = np.array(ties.relation.inside(copies.by_wave(paths)))
        inside[:, : totals.shape[1]] = totals
        rates = ties.rates(*inside)
        return cls(*(nats.reshape(shape) for nats in ties.odds(*rates[:2])))


def sampled_paths(
    copies: Copies, is_fixed: np.ndarray, paths: np.ndarray, rng: np.random.Generator
) -> sparse.csr_array:
    """A row for each node and wave, in that order: its probabilities along a chain from `paths`.

    The mobility is estimated anew at each sweep. The rates stay, as they do without waves.
    """
    gains, paths, count = Gains.of(copies, paths), paths.copy(), paths.max() + 1
    mobility = Mobility.of(paths)
    mobility.redrawn[1:] = np.maximum(mobility.redrawn[1:], TUNING.first_mobility)
    total = sparse.csr_array((paths.size, count))
    for sweep in range(2 * TUNING.path_sweeps):
        draws, labels = np.where(is_fixed, -1, rng.random(paths.shape)), copies.labels(paths)
        rows = _sweep(copies.ties.relation, labels, copies.place, paths, gains, mobility, draws)
        mobility = mobility._replace(redrawn=Mobility.of(paths).redrawn)
        if sweep >= TUNING.path_sweeps:
            total += rows.matrix(count)
    return total / TUNING.path_sweeps


@compiled
def _sweep(
    relation: Relation,
    labels: np.ndarray,
    place: np.ndarray,
    paths: np.ndarray,
    gains: Gains,
    mobility: Mobility,
    draws: np.ndarray,
) -> Rows:
    """Draw every path that is not fixed, and return the probabilities."""
    waves, n = paths.shape
    tally = new_tally(relation, labels)
    is_option = np.zeros(len(mobility.shares))
    start, column, value = np.zeros(waves * n + 1, np.int64), [np.int32(0)][:0], [0.0][:0]
    for node in range(n):
        copies, path = place[:, node], paths[:, node]
        for copy in copies[copies >= 0]:
            shift(relation, tally, copy, labels[copy], -1)
        is_option[path] = 1
        for wave in range(waves if draws[0, node] >= 0 else 0):
            _mark_rivals(relation, tally, labels, copies[wave], gains, wave, is_option)
        options = np.flatnonzero(is_option)
        is_option[options] = 0
        odds = np.ones((waves, len(options)))
        for wave in range(waves):
            _weigh(relation, tally, labels, copies[wave], gains, wave, options, odds[wave])
        chances, drawn = odds, np.zeros(waves, np.int64)
        if len(options) > 1:
            shares = mobility.shares[options]
            chances = _smooth(odds, mobility.redrawn, shares, draws[:, node], drawn)
        for wave in range(waves):
            path[wave] = options[drawn[wave]]
            if copies[wave] >= 0:
                labels[copies[wave]] = path[wave]
                shift(relation, tally, copies[wave], path[wave], 1)
            for at in range(len(options)):
                if chances[wave, at] > _NEGLIGIBLE:
                    column.append(np.int32(options[at]))
                    value.append(chances[wave, at])
            start[node * waves + wave + 1] = len(column)
    return Rows(start, np.array(column), np.array(value))


@inlined
def _mark_rivals(
    relation: Relation,
    tally: Tally,
    labels: np.ndarray,
    copy: int,
    gains: Gains,
    wave: int,
    is_option: np.ndarray,
) -> None:
    """The neighbours' communities that suit the copy nearly as well as its own, which is first."""
    own = 0.0
    for at in range(gather(relation, tally, labels, copy) if copy >= 0 else 0):
        label = tally.candidates[at]
        nats = _nats(relation, tally, copy, gains, wave, label)
        own, tally.weight[label] = nats if at == 0 else own, 0.0
        is_option[label] += nats > own + np.log(_NEGLIGIBLE)


@inlined
def _weigh(
    relation: Relation,
    tally: Tally,
    labels: np.ndarray,
    copy: int,
    gains: Gains,
    wave: int,
    options: np.ndarray,
    odds: np.ndarray,
) -> None:
    """The likelihood of the copy's pairs under each option. With no copy the odds stay even."""
    if copy < 0:
        return
    for at in range(len(options)):
        tally.listed[options[at]] = 0.0
    count, highest = gather(relation, tally, labels, copy), -np.inf
    for at in range(len(options)):
        odds[at] = _nats(relation, tally, copy, gains, wave, options[at])
        highest = max(highest, odds[at])
    for at in range(count):
        tally.weight[tally.candidates[at]] = 0.0
    for at in range(len(options)):
        odds[at] = np.exp(odds[at] - highest)


@inlined
def _nats(
    relation: Relation, tally: Tally, copy: int, gains: Gains, wave: int, label: int
) -> float:
    exposure = exposure_to(relation, tally, copy, label)
    return float(
        gains.reward[wave, label] * tally.weight[label] - gains.penalty[wave, label] * exposure
    )


@compiled
def _smooth(
    odds: np.ndarray, redrawn: np.ndarray, shares: np.ndarray, draws: np.ndarray, drawn: np.ndarray
) -> np.ndarray:
    """Each wave's probabilities given all the waves, and in `drawn` one path by them."""
    (waves, count), chances = odds.shape, np.empty_like(odds)
    for wave in range(waves):  # in loops, since a new array for each step would cost more
        total = 0.0
        for at in range(count):
            stayed = (1 - redrawn[wave]) * chances[wave - 1, at] if wave else 0.0
            chances[wave, at] = odds[wave, at] * (stayed + redrawn[wave] * shares[at])
            total += chances[wave, at]
        for at in range(count):
            chances[wave, at] /= total
    later, leading = np.ones(count), np.ones(count)  # to the later waves, and to the label drawn
    for wave in range(waves - 1, -1, -1):
        drawn[wave] = chosen = _draw(chances[wave], leading, draws[wave])
        total = anew = 0.0
        for at in range(count):
            total += chances[wave, at] * later[at]
            anew += shares[at] * odds[wave, at] * later[at]
        for at in range(count):
            chances[wave, at] *= later[at] / total
            later[at] = (1 - redrawn[wave]) * odds[wave, at] * later[at] / anew + redrawn[wave]
            leading[at] = redrawn[wave] * shares[chosen] + (1 - redrawn[wave]) * (at == chosen)
    return chances


@inlined
def _draw(first: np.ndarray, second: np.ndarray, uniform: float) -> int:
    """A place, by the odds of `first * second`."""
    remaining = 0.0
    for at in range(len(first)):
        remaining += uniform * first[at] * second[at]
    for at in range(len(first) - 1):
        remaining -= first[at] * second[at]
        if remaining <= 0:
            return at
    return len(first) - 1
