"""Random draws that several designs make."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from masked_symnmf.errors import InputError
from masked_symnmf.network.mask import Mask

MAX_NODES_FOR_COINS = 20_000


def toss(n: int, chance_hidden: Callable[[int], Any], rng: Generator) -> Mask:
    """One coin a pair; `chance_hidden(i)` is for the pairs of node i with the nodes after it."""
    if n > MAX_NODES_FOR_COINS:
        raise InputError(
            f"this design tosses a coin for each pair, and takes at most {MAX_NODES_FOR_COINS:,} "
            f"nodes, not {n:,}: use surveyed, snowball, degree or given"
        )
    hidden = np.zeros((n, n), dtype=bool)
    for i in range(n):
        hidden[i, i + 1 :] = rng.random(n - i - 1) < chance_hidden(i)
    if 4 * np.count_nonzero(hidden) <= n * n:
        return Mask.unknown_pairs(n, np.argwhere(hidden))
    return Mask.observed_pairs(n, np.argwhere(np.triu(~hidden)))


def answers_needed(n: int, rate: float, rng: Generator) -> int:
    """How many nodes answer, rounded at random so that the rest hide `rate` of pairs on average."""
    target = rate * n * (n - 1)
    silent = int((1 + np.sqrt(1 + 4 * target)) / 2)
    silent += rng.random() < (target - silent * (silent - 1)) / (2 * silent)
    return n - silent
