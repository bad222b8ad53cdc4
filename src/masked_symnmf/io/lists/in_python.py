"""Lists that are Python collections, and need no guess."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.options import PAIRS
from masked_symnmf.network.wording import examples, shown


def read(kind: str, given: Any) -> Any:
    if kind == "groups":
        if isinstance(given, Sequence | np.ndarray) or not hasattr(given, "keys"):
            raise InputError("`groups` must map each node to its group; for a list use Mask.groups")
        return dict(given.items())
    listed = _plain(given, kind)
    if kind in PAIRS:
        listed = [_plain(pair, f"a pair of {kind}") for pair in listed]
        if odd := [pair for pair in listed if len(pair) != 2]:
            raise InputError(f"`{kind}` must hold pairs of nodes, got {examples(odd)}")
        return listed
    if any(isinstance(node, bool | np.bool_ | list) for node in listed):
        raise InputError(f"`{kind}` must list node names; for booleans use Mask.surveyed")
    return dict.fromkeys(listed, True)


def _plain(values: Any, name: str) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"`{name}` must be a collection, got {shown(values)}")
    return values.tolist() if hasattr(values, "tolist") else list(values)
