"""Sampling partitions in which any two items may be the same, even if they were never compared.

The fit joins only groups that met, so it cannot say which strangers are worth comparing. Here each
item takes one of a few colours, about as many as there seem to be classes. An item that was refused
by most colours is then likely to have one of the others.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.compiled import compiled
from masked_symnmf.network.rows import Rows, merge_rows, ranks

_COLOURS = 256  # one byte. Further classes share colours with those that they never met
_ITEM = 20  # an item's turn takes as long as so many pairs or colours


class Colourings(NamedTuple):
    samples: np.ndarray  # items by samples
    clusters: np.ndarray  # a row for each of a few samples: the items that its yeses bind together
    chance: float  # that two strangers have one colour

    @classmethod
    def of(
        cls, evidence: Rows, labels: np.ndarray, classes: float, rng: np.random.Generator
    ) -> "Colourings":
        """From `labels`, by moves of single items and of clusters, after Swendsen and Wang."""
        n, usual = len(labels), int(np.clip(classes, 2, _COLOURS // 2))
        prior = np.r_[np.full(usual, n / usual), np.zeros(_COLOURS - usual)]
        colours = (ranks(np.bincount(labels)) % _COLOURS).astype(np.uint8)[labels]
        yeses = sparse.triu(evidence.matrix().maximum(0))
        noes = Rows.of(evidence.matrix().minimum(0))
        affordable = TUNING.work_of_colourings // (len(evidence.value) + n * (usual + _ITEM))
        count = np.clip(affordable, TUNING.fewest_colourings, TUNING.most_colourings)
        samples, clusters, ones = [], [], np.ones(n, np.int64)
        for sweep in range(-TUNING.fewest_colourings // 2, count):
            _recolour(evidence, ones, colours, prior, rng.random(n))
            if sweep % TUNING.sweeps_a_binding == 0:
                bound = _bound(yeses, colours, rng)
                sizes = np.bincount(bound)
                theirs = np.empty(len(sizes), np.uint8)
                theirs[bound] = colours
                between = merge_rows(noes, bound, bound)
                _recolour(between, sizes, theirs, prior, rng.random(len(sizes)))
                colours = theirs[bound]
                clusters.append(bound)
            samples.append(colours.copy())
        kept = np.column_stack(samples[-count:])
        return cls(kept, np.array(clusters[-count // TUNING.sweeps_a_binding :]), 1 / usual)

    def same(self, pairs: np.ndarray) -> np.ndarray:
        return _agreements(self.samples, np.ascontiguousarray(pairs, np.int64))


def _bound(yeses: sparse.coo_array, colours: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A yes within a colour holds by the chance that it is the reason for their being together."""
    holds = (colours[yeses.row] == colours[yeses.col]) & (
        yeses.data > rng.exponential(size=yeses.nnz)
    )
    bonds = sparse.coo_array((yeses.data[holds], (yeses.row[holds], yeses.col[holds])), yeses.shape)
    return connected_components(bonds, directed=False)[1]


@compiled
def _recolour(
    evidence: Rows, sizes: np.ndarray, colours: np.ndarray, prior: np.ndarray, draws: np.ndarray
) -> None:
    """Draw each row's colour. One with no prior weight is a spare, for what fits nowhere else."""
    weights, nats, odds = prior.copy(), np.zeros(_COLOURS), np.zeros(_COLOURS)
    for row in range(len(colours)):
        weights[colours[row]] += sizes[row]
    width = _COLOURS
    for row in range(len(colours)):
        weights[colours[row]] -= sizes[row]
        while weights[width - 1] == 0:
            width -= 1
        width = min(width + 1, _COLOURS)  # with one that is vacant
        nats[:width] = 0
        for entry in range(evidence.start[row], evidence.start[row + 1]):
            if evidence.column[entry] != row:
                nats[colours[evidence.column[entry]]] += evidence.value[entry]
        highest, total = nats[:width].max(), 0.0
        unmet = np.exp(-highest)
        for colour in range(width):
            likelihood = np.exp(nats[colour] - highest) if nats[colour] else unmet
            total += max(weights[colour], 1) * likelihood
            odds[colour] = total
        colours[row] = np.searchsorted(odds[: width - 1], draws[row] * total)
        weights[colours[row]] += sizes[row]


@compiled
def _agreements(samples: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    shares = np.empty(len(pairs))
    for pair in range(len(pairs)):
        first, second, times = samples[pairs[pair, 0]], samples[pairs[pair, 1]], np.int32(0)
        for sample in range(len(first)):
            times = np.int32(times + (first[sample] == second[sample]))
        shares[pair] = times / len(first)
    return shares
