"""Nodes and pairs as callers give them: by name or by position."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError, warn
from masked_symnmf.network.mask import as_pairs


def pair_positions(pairs: Any, by: str | None, n: int, nodes: list[Any] | None) -> np.ndarray:
    """The m x 2 positions. Without `by`, integers are positions and anything else is a name."""
    if by not in (None, "name", "position"):
        raise InputError(f'by must be "name" or "position", got {by!r}')
    if nodes is None or by == "position":
        return as_pairs(n, pairs)
    listed = _listed(pairs)
    ends = [end for pair in listed for end in pair]
    if by is None and all(isinstance(end, Integral) for end in ends):
        if listed:
            warn_of_positions(nodes, 'say by="name" or by="position"')
        return as_pairs(n, listed)
    if any(len(pair) != 2 for pair in listed):
        raise InputError("pairs must be an m x 2 array")
    return positions(ends, nodes, "pairs").reshape(-1, 2)


def positions(names: Iterable[Any], nodes: Iterable[Any], origin: str) -> np.ndarray:
    """Where each name stands among `nodes`. `origin` is the argument that gave the names."""
    position = {name: index for index, name in enumerate(nodes)}
    try:
        return np.fromiter((position[name] for name in names), np.int32)
    except KeyError as error:
        raise InputError(f"{origin} names {error}, but the network has no such node") from None
    except TypeError as error:
        raise InputError(f"{origin} must name nodes: {error}") from None


def warn_of_positions(nodes: list[Any] | None, remedy: str) -> None:
    """Where nodes are named by numbers, a position passes for a name."""
    if any(isinstance(name, Real) and name != at for at, name in enumerate(nodes or ())):
        warn(f"these pairs go by position, which is not the number that names a node: {remedy}")


def _listed(pairs: Any) -> list[list[Any]]:
    try:
        rows = np.asarray(pairs, dtype=object) if hasattr(pairs, "__array__") else pairs
        return [[pair] if isinstance(pair, str | bytes) else list(pair) for pair in rows]
    except TypeError:
        raise InputError("pairs must be an m x 2 array") from None
