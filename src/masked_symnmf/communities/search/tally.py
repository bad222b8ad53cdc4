"""Running totals that give a node's weight and exposure to its neighbours' communities."""

from typing import NamedTuple

import numpy as np

from masked_symnmf.compiled import compiled, inlined
from masked_symnmf.intrinsics import prefetch
from masked_symnmf.network.relation import Relation


class Tally(NamedTuple):
    mass: np.ndarray  # of each community in each block: a hash table, unless `keys` is empty
    keys: np.ndarray  # each slot's key plus one, or 0 where it is free
    size: np.ndarray  # nodes in each community
    candidates: np.ndarray  # these three are filled by `gather`
    weight: np.ndarray
    listed: np.ndarray  # the part of the exposure that comes from listed pairs


@inlined
def _slot(keys: np.ndarray, key: int) -> int:
    if len(keys) == 0:
        return key
    slot = (key * 0x2545F4914F6CDD1D >> 24) & (len(keys) - 1)
    while keys[slot] != key + 1 and keys[slot] != 0:
        slot = (slot + 1) & (len(keys) - 1)
    return slot


@inlined
def shift(relation: Relation, tally: Tally, node: int, label: int, sign: int) -> None:
    """Add a node to a community's totals (sign 1) or take it out (sign -1)."""
    masses = relation.counts.masses
    tally.size[label] += sign
    for entry in range(masses.start[node], masses.start[node + 1]):
        key = label * len(relation.counts.block_weight) + masses.column[entry]
        slot = _slot(tally.keys, key)
        tally.mass[slot] += sign * masses.value[entry]
        if len(tally.keys):
            tally.keys[slot] = key + 1


@compiled
def new_tally(relation: Relation, labels: np.ndarray) -> Tally:
    """The totals under `labels`, with room for every node to move once."""
    n = len(labels)
    capacity = 4
    while capacity < 4 * len(relation.counts.masses.value):
        capacity *= 2
    cells = n * len(relation.counts.block_weight)
    mass = np.zeros(min(capacity, cells))
    keys = np.zeros(capacity if cells > capacity else 0, np.int64)
    tally = Tally(
        mass, keys, np.zeros(n, np.int32), np.zeros(n + 1, np.int32), np.zeros(n), np.zeros(n)
    )
    for node in range(n):
        shift(relation, tally, node, labels[node], 1)
    return tally


@inlined
def gather(relation: Relation, tally: Tally, labels: np.ndarray, node: int) -> int:
    """List a node's own community and then its neighbours', and return how many there are.

    The caller sets each candidate's weight back to 0.
    """
    edges, listed = relation.edges, relation.counts.listed
    candidates, weight = tally.candidates, tally.weight
    own = labels[node]
    candidates[0] = own
    count = 1
    stride = np.uint64(8 * len(relation.counts.block_weight))  # bytes of a community's masses
    # Unsigned indices and no branch: the processor can then fetch many labels at once.
    for entry in range(np.uint64(edges.start[node]), np.uint64(edges.start[node + 1])):
        neighbour = np.uint32(edges.column[entry])
        label = np.uint32(labels[neighbour])
        candidates[np.uint64(count)] = label
        prefetch(tally.mass.ctypes.data + label * stride)
        count += (weight[label] == 0) & (label != own)
        weight[label] += edges.value[entry] * (neighbour != node)
    first, last = np.uint64(listed.start[node]), np.uint64(listed.start[node + 1])
    for place in range(count if len(listed.value) else 0):
        tally.listed[np.uint32(candidates[place])] = 0.0
    for entry in range(first, last):
        other = np.uint32(listed.column[entry])
        tally.listed[np.uint32(labels[other])] += listed.value[entry] * (other != node)
    return count


@inlined
def exposure_to(relation: Relation, tally: Tally, node: int, label: int) -> float:
    """Of a node that is out of the totals, to a candidate that `gather` listed for it."""
    masses, block_weight = relation.counts.masses, relation.counts.block_weight
    exposure: float = tally.listed[label] if len(relation.counts.listed.value) else 0.0
    for entry in range(masses.start[node], masses.start[node + 1]):
        block = masses.column[entry]
        mass = tally.mass[_slot(tally.keys, label * len(block_weight) + block)]
        exposure += block_weight[block] * masses.value[entry] * mass
    return exposure
