"""Missingness designs: ways in which pairs of a known network come to be hidden. One file each.

    hide(adjacency, rate, rng) -> Mask

`rate` is the expected fraction of pairs of distinct nodes that is hidden, except in `paper`. A file
may declare its `HIGHEST_RATE`, and `TOSSES_COINS` if its cost grows with the number of pairs. One
that must call the method itself has `fit(call, method, task, watch)` instead, and one for waves
`change(waves, classes, rate, rng)`, which gives new waves and each one's classes.
"""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.network.mask import Mask

NAMES = tuple(m.name.replace("_", "-") for m in iter_modules(__path__) if m.name[0] != "_")


def module_name(design: str) -> str:
    return f"{__name__}.{design.replace('-', '_')}"


def load(design: str) -> ModuleType:
    """Imports by name, so that a fit depends on no other design's code."""
    if design not in NAMES:
        raise InputError(f"unknown design {design!r}; choose from {', '.join(NAMES)}")
    return import_module(module_name(design))


def hide(adjacency: Any, design: str, rate: float, rng: Generator) -> Mask:
    """Draw the pairs that stay observed. The diagonal always does, as the paper's proof assumes."""
    check_rate(design, rate)
    n = adjacency.shape[0]
    if rate == 0:
        return Mask.unknown_pairs(n, [])
    mask = load(design).hide(sparse.csr_array(adjacency), rate, rng)
    if mask.observes(np.tile(np.arange(n), (2, 1)).T).all():
        return mask
    return mask | Mask.groups(np.arange(n))


def check_rate(design: str, rate: float) -> None:
    """Refuse an unknown design, or a rate that it cannot reach."""
    highest = getattr(load(design), "HIGHEST_RATE", 1)
    if not 0 <= rate < 1:
        raise InputError(f"a rate must be at least 0 and below 1, got {rate:g}")
    if rate > highest:
        raise InputError(f"the highest rate of design {design!r} is {highest:g}, got {rate:g}")
