"""Networks and masks for the tests of find_communities."""

import numpy as np

from masked_symnmf import Mask


def symmetric(upper):
    upper = np.triu(upper, 1)
    return upper + upper.T


def planted(sizes, inside, between, seed=0):
    labels = np.repeat(np.arange(len(sizes)), sizes)
    chance = np.where(labels[:, None] == labels, inside, between)
    return symmetric(np.random.default_rng(seed).random(chance.shape) < chance) * 1.0, labels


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


FORMS = list(masks(8))
