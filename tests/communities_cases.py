"""Networks and masks for the tests of find_communities."""

from itertools import pairwise

import numpy as np

from masked_symnmf import Mask


def symmetric(upper):
    upper = np.triu(upper, 1)
    return upper + upper.T


def planted(sizes, inside, between, seed=0):
    labels = np.repeat(np.arange(len(sizes)), sizes)
    chance = np.where(labels[:, None] == labels, inside, between)
    return symmetric(np.random.default_rng(seed).random(chance.shape) < chance) * 1.0, labels


def groups_of_groups():
    """Three groups of four groups of 25 nodes."""
    fine, coarse = np.arange(300) // 25, np.arange(300) // 100
    chance = np.select([fine[:, None] == fine, coarse[:, None] == coarse], [0.7, 0.15], 0.01)
    return symmetric(np.random.default_rng(0).random(chance.shape) < chance) * 1.0, coarse, fine


def masks(n, seed=0):
    """One mask of each form, by name."""
    rng = np.random.default_rng(seed)
    pairs = rng.integers(n, size=(n * n // 8, 2))
    surveyed = Mask.surveyed(n, rng.random(n) < 0.5)
    groups = Mask.groups(rng.integers(3, size=n))
    many_groups = Mask.groups(rng.integers(n // 4, size=n))
    return {
        "all": Mask.unknown_pairs(n, []),
        "unknown": Mask.unknown_pairs(n, pairs),
        "observed": Mask.observed_pairs(n, pairs),
        "surveyed": surveyed,
        "groups": groups,
        "union": many_groups | surveyed | Mask.observed_pairs(n, pairs[:n]),
        "intersection": (groups | surveyed) & Mask.unknown_pairs(n, pairs),
    }


def assert_nested(found):
    levels = found.levels
    assert 1 <= len(levels) <= 6
    assert any(np.array_equal(level, found.labels) for level in levels)
    for coarse, fine in pairwise(levels):
        np.testing.assert_array_equal(coarse < 0, fine < 0)
        assert len(set(zip(coarse, fine, strict=True))) == len(set(fine)) > len(set(coarse))
    for level in levels:
        assert (np.diff(np.bincount(level[level >= 0])) <= 0).all()


FORMS = list(masks(8))
