"""The entry as Python callers see it: doubts are warnings, and a plain matrix has no names."""

import sys
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.network.attributes import NO_SIDE, Side
from masked_symnmf.network.named import DOUBT
from masked_symnmf.network.observed import NotUndirected, ObservedNetwork, observe

AUTO = "auto"
_OBSERVED = ("surveyed", "unknown_pairs", "observed_pairs", "groups")


def as_network(
    X: Any, mask: Any = None, **reading: Any
) -> tuple[ObservedNetwork, list[Any] | None]:
    """The observed part of X, and its node names (None for a plain matrix)."""
    return with_side(X, mask, None, None, stacklevel=4, **reading)[:2]


def with_side(
    X: Any,
    mask: Any,
    attributes: Any,
    known_labels: Any,
    /,
    *,
    weight: Any = AUTO,
    verbose: bool = False,
    stacklevel: int = 3,
    **reading: Any,
) -> tuple[ObservedNetwork, list[Any] | None, Side]:
    """The same, and what else is known of the nodes."""
    reading = {
        key: value for key, value in reading.items() if value is not None or key not in _OBSERVED
    }
    if weight != AUTO:
        reading["weight"] = "none" if weight is None else weight
    is_plain, network = sparse.issparse(X) or isinstance(X, np.ndarray | list | tuple), None
    if is_plain and not reading:
        with suppress(NotUndirected):  # a symmetric matrix is the network already
            network = observe(X, mask)
    if network is not None and attributes is None and known_labels is None:
        return network, None, NO_SIDE

    # Imported only now, so that a fit on a matrix neither waits for the reader nor depends on it.
    from masked_symnmf.io.read import SideInput, beside, read_network

    side = SideInput(attributes, known_labels)
    if network is None:
        named = read_network(X, mask, loops=True, side=side, caller="python", **reading)
    else:
        named = beside(network, side)
    for note in named.notes:
        if note.startswith(DOUBT):
            warnings.warn(note.removeprefix(DOUBT), UserWarning, stacklevel=stacklevel)
        elif verbose:
            print(note, file=sys.stderr)
    has_names = not is_plain or named.names != list(range(len(named.names)))
    return named.network, named.names if has_names else None, named.side
