"""A second graph on a network's nodes, for the paper's graph term."""

from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.io.library import as_network
from masked_symnmf.network.by_name import positions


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
