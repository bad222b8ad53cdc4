"""Simulated judgments, which need no download. Each answer is wrong with the same chance."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._building import build_judged
from masked_symnmf.benchmark.datasets._source import Size, Source

_BLOCK, _LARGEST_GROUP, _WRONG = 12, 6, 0.05


def duplicates(records: int = 3000, answers: int = 1, seed: int = 0) -> Dataset:
    """Records in groups of 1 to 6. All pairs inside blocks of 12 get `answers` answers each.

    A group ends where its block does, so that none is cut in two.
    """
    rng = np.random.default_rng(seed)
    blocks = np.arange(0, records, _BLOCK)[:, None]
    ends = rng.integers(1, _LARGEST_GROUP + 1, (len(blocks), _BLOCK)).cumsum(axis=1)
    starts = np.union1d(blocks, blocks + np.minimum(ends, _BLOCK))
    groups = np.searchsorted(starts, np.arange(records), "right")
    pairs = (blocks[..., None] + np.column_stack(np.triu_indices(_BLOCK, 1))).reshape(-1, 2)
    return _answered(groups, np.tile(pairs[pairs[:, 1] < records], (answers, 1)), _WRONG, rng)


def oracle(items: int, groups: int, wrong: float, seed: int = 0) -> Dataset:
    """Items that fall at random into groups, with one answer for every pair."""
    rng = np.random.default_rng(seed)
    pairs = np.column_stack(np.triu_indices(items, 1))
    return _answered(rng.integers(groups, size=items), pairs, wrong, rng)


def _answered(groups: np.ndarray, pairs: np.ndarray, wrong: float, rng: Generator) -> Dataset:
    are_same = groups[pairs[:, 0]] == groups[pairs[:, 1]]
    return build_judged(groups, pairs, are_same ^ (rng.random(len(pairs)) < wrong))


def _source(make: Callable[[], Dataset], size: Size) -> Source:
    return Source(make, size, "generated", licence="", family="simulated")


SOURCES = {
    "duplicates": _source(duplicates, Size(3000, 4925, 962)),
    "duplicates-3": _source(partial(duplicates, answers=3), Size(3000, 6246, 962)),
    "oracle-8": _source(partial(oracle, 300, 8, 0.12), Size(300, 9685, 8)),
    "oracle-20": _source(partial(oracle, 360, 20, 0.08), Size(360, 7879, 20)),
    "oracle-50": _source(partial(oracle, 400, 50, 0.04), Size(400, 4510, 50)),
}
