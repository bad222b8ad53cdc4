"""The entry as Python callers see it: doubts are warnings, and a plain matrix has no names."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError, warn
from masked_symnmf.network.by_name import positions
from masked_symnmf.network.network import Network
from masked_symnmf.network.observed import NotUndirected, observe
from masked_symnmf.network.oddities import Oddities
from masked_symnmf.network.wording import DOUBT

AUTO = "auto"
_OBSERVED = ("surveyed", "unknown_pairs", "observed_pairs", "groups", "wave", "present")


def as_network(
    X: Any,
    mask: Any = None,
    attributes: Any = None,
    known_labels: Any = None,
    /,
    *,
    weight: Any = AUTO,
    verbose: bool = False,
    **reading: Any,
) -> Network:
    """The observed part of X, and what else is known of its nodes."""
    X, mask = _without_keys(X), _without_keys(mask)
    reading = {
        key: value for key, value in reading.items() if value is not None or key not in _OBSERVED
    }
    if weight != AUTO:
        reading["weight"] = "none" if weight is None else weight
    is_plain, network = sparse.issparse(X) or isinstance(X, np.ndarray | list | tuple), None
    are_waves = isinstance(X, Mapping) or getattr(X, "ndim", 0) == 3
    if isinstance(X, list | tuple | Mapping) and X:  # it may hold several tables, or waves
        first = next(iter(X.values() if isinstance(X, Mapping) else X))
        is_plain = sparse.issparse(first) or isinstance(first, np.ndarray | list | tuple | Number)
        are_waves |= getattr(first, "ndim", 0) == 2
    if is_plain and not (reading or are_waves):
        with suppress(NotUndirected):  # a symmetric matrix is the network already
            network = observe(X, mask)
    is_bare = attributes is None and known_labels is None
    if network is not None and is_bare and not any(Oddities.of(network.adjacency)):
        return Network(network, range(network.n))

    # Imported only now, so that a fit on a matrix neither waits for the reader nor depends on it.
    from masked_symnmf.io.read import SideInput, beside, read_network

    side = SideInput(attributes, known_labels)
    if network is None:
        named = read_network(X, mask, loops=True, side=side, caller="python", **reading)
    else:
        named = beside(network, side)
    for note in named.notes:
        if note.startswith(DOUBT):
            warn(note.removeprefix(DOUBT))
        elif verbose:
            print(note, file=sys.stderr)
    has_names = not is_plain or named.names != list(range(named.n))
    return named if has_names else replace(named, names=range(named.n))


def _without_keys(given: Any) -> Any:
    """SciPy's dictionary of keys would pass for a mapping of waves."""
    return given.tocsr() if sparse.issparse(given) and given.format == "dok" else given


def as_similarity(W: Any, n: int, nodes: list[Any] | None) -> sparse.csr_array:
    """W in the network's order, without loops. It is read as a network is, and its nodes are
    matched by name if it has names. An unknown pair, or a node that it lacks, has no tie."""
    try:
        graph = as_network(W)
    except InputError as error:
        raise InputError(f"similarity, read as X would be: {error}") from error
    ties = graph.matrix.without_loops()
    if (names := graph.own_names) is None:
        if graph.n != n:
            raise InputError(f"similarity must have the network's shape {n, n}, got {ties.shape}")
        return ties
    place = positions(names, range(n) if nodes is None else nodes, "similarity")
    listed = ties.tocoo()
    return sparse.csr_array((listed.data, place[np.array(listed.coords)]), shape=(n, n))
