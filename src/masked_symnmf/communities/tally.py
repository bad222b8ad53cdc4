"""Running totals that give a node's weight and exposure to its neighbours' communities."""

from typing import NamedTuple

import numpy as np

from masked_symnmf.communities.graph import Graph
from masked_symnmf.compiled import compiled, compiled_in_place


class Tally(NamedTuple):
    mass: np.ndarray  # of each community in each block: a hash table, unless `keys` is empty
    keys: np.ndarray  # each slot's key plus one, or 0 where it is free
    size: np.ndarray  # nodes in each community
    candidates: np.ndarray  # these three are filled by `gather`
    weight: np.ndarray
    exposure: np.ndarray


@compiled_in_place
def _slot(keys: np.ndarray, key: int) -> int:
    if len(keys) == 0:
        return key
    slot = (key * 0x2545F4914F6CDD1D >> 24) & (len(keys) - 1)
    while keys[slot] != key + 1 and keys[slot] != 0:
        slot = (slot + 1) & (len(keys) - 1)
    return slot


@compiled_in_place
def shift(graph: Graph, tally: Tally, node: int, label: int, sign: int) -> None:
    """Add a node to a community's totals (sign 1) or take it out (sign -1)."""
    masses = graph.masses
    tally.size[label] += sign
    for entry in range(masses.start[node], masses.start[node + 1]):
        key = label * len(graph.block_weight) + masses.column[entry]
        slot = _slot(tally.keys, key)
        tally.mass[slot] += sign * masses.value[entry]
        if len(tally.keys):
            tally.keys[slot] = key + 1


@compiled
def new_tally(graph: Graph, labels: np.ndarray) -> Tally:
    """The totals under `labels`, with room for every node to move once."""
    n = len(labels)
    capacity = 4
    while capacity < 4 * len(graph.masses.value):
        capacity *= 2
    cells = n * len(graph.block_weight)
    mass = np.zeros(min(capacity, cells))
    keys = np.zeros(capacity if cells > capacity else 0, np.int64)
    tally = Tally(
        mass, keys, np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n), np.zeros(n)
    )
    for node in range(n):
        shift(graph, tally, node, labels[node], 1)
    return tally


@compiled_in_place
def gather(graph: Graph, tally: Tally, labels: np.ndarray, node: int) -> int:
    """List a node's own community and then its neighbours', and return how many there are.

    The node must be out of the totals. The caller sets each candidate's weight back to 0.
    """
    edges, exceptions, masses, block_weight = graph
    mass, keys, _, candidates, weight, exposure = tally
    own = labels[node]
    candidates[0] = own
    exposure[own] = 0.0
    count = 1
    for entry in range(edges.start[node], edges.start[node + 1]):
        if edges.column[entry] != node:
            label = labels[edges.column[entry]]
            if weight[label] == 0 and label != own:
                candidates[count] = label
                exposure[label] = 0.0
                count += 1
            weight[label] += edges.value[entry]
    for entry in range(exceptions.start[node], exceptions.start[node + 1]):
        if exceptions.column[entry] != node:
            exposure[labels[exceptions.column[entry]]] += exceptions.value[entry]
    for entry in range(masses.start[node], masses.start[node + 1]):
        block = masses.column[entry]
        signed = block_weight[block] * masses.value[entry]
        for place in range(count):
            label = candidates[place]
            exposure[label] += signed * mass[_slot(keys, label * len(block_weight) + block)]
    return count
