"""From each node, follow only the paths that could lift one of its pairs above a floor.

A pair is left to its heavier node, the one with the higher `raised / scale`. What a walk of two
edges to some node can add to such a pair is then known without taking the third.
"""

from typing import NamedTuple

import numpy as np

from masked_symnmf.compiled import compiled_in_place, inlined
from masked_symnmf.network.rows import Rows

_MOST_ENDS = 1 << 24  # in one call, since Ctrl-C is only heard between calls


class Guide(NamedTuple):
    """The weights of the three counts, and then a number for each node."""

    weights: np.ndarray
    scale: np.ndarray  # S
    evening: np.ndarray  # the inverse root of F
    raised: np.ndarray
    rest: np.ndarray  # the most that it scores with a lighter node, without paths
    place: np.ndarray  # from the lightest up, with all that are not sought at the end
    # The most that a unit of weight to this node adds to each count, but for the start's factors.
    most_plain: np.ndarray
    most_evened: np.ndarray
    most_onward: np.ndarray


class Room(NamedTuple):
    sums: np.ndarray  # for each end: of its walks, in the four columns named below
    ends: np.ndarray  # those that were reached
    pairs: np.ndarray

    @classmethod
    def allocate(cls, n: int, batch: int) -> "Room":
        return cls(np.zeros((n, 4)), np.empty(n + 1, np.uint32), np.empty((batch + n, 2), np.int64))


_REACHED, _TWO, _HALFWAY, _THREE = range(4)


@inlined
def _reach(room: Room, end: np.uint32, count: int) -> int:
    """List the end if it is new, and return the length of the list."""
    room.ends[count] = end
    is_new, room.sums[end, _REACHED] = room.sums[end, _REACHED] == 0, 1
    return count + is_new


@inlined
def _two_edges(edges: Rows, guide: Guide, node: int, spare: float, room: Room) -> tuple[int, float]:
    """Returns the number of ends, and what the skipped edges could add: less than `spare`."""
    start, column, value = edges
    count, skipped = 0, 0.0
    for entry in range(start[node], start[node + 1]):
        via = column[entry]
        adds = guide.most_plain[via] + guide.evening[node] * guide.most_evened[via]
        adds = value[entry] * (adds + guide.raised[node] * guide.most_onward[via])
        if adds * (start[node + 1] - start[node]) < spare:
            skipped += adds
            continue
        in_two, in_three = value[entry] * guide.evening[via] ** 2, value[entry] * guide.scale[via]
        for onward in range(np.uint64(start[via]), np.uint64(start[via + 1])):
            end = np.uint32(column[onward])
            count = _reach(room, end, count)
            room.sums[end, _TWO] += in_two * value[onward]
            room.sums[end, _HALFWAY] += in_three * value[onward]
    return count, skipped


@inlined
def _third_edge(
    edges: Rows, guide: Guide, node: int, spare: float, room: Room, count: int
) -> tuple[int, float]:
    """Go on from the `count` ends so far. Returns the same as `_two_edges`."""
    start, column, value = edges
    skipped = 0.0
    for via in room.ends[:count]:
        so_far = guide.weights[2] * room.sums[via, _HALFWAY] * guide.scale[via]
        if so_far * guide.raised[node] <= max(spare, 0.0):
            skipped = max(skipped, so_far * guide.raised[node])
            continue
        for onward in range(np.uint64(start[via]), np.uint64(start[via + 1])):
            end = np.uint32(column[onward])
            count = _reach(room, end, count)
            room.sums[end, _THREE] += so_far * value[onward]
    return count, skipped


@compiled_in_place
def follow(
    edges: Rows, guide: Guide, nodes: np.ndarray, floor: float, room: Room
) -> tuple[int, int]:
    """Fill `room.pairs` with a batch. Returns how many of the nodes that took, and its length.

    Of what a node's pairs need from paths, two thirds may be given up to skip edges.
    """
    weights, scale, evening, raised, rest, place = guide[:6]
    followed = found = ends = 0
    while followed < len(nodes) and found + len(scale) < len(room.pairs) and ends < _MOST_ENDS:
        node = nodes[followed]
        third = (floor - rest[node]) / raised[node] / 3
        count, early = _two_edges(edges, guide, node, third, room)
        count, late = _third_edge(edges, guide, node, 2 * third - early, room, count)
        for end in room.ends[:count]:
            sums = room.sums[end]
            paths = sums[_TWO] * (weights[0] + weights[1] * evening[node] * evening[end])
            paths += sums[_THREE] * scale[node] * scale[end]
            most = rest[node] + raised[node] * (raised[end] * paths + early + late)
            if most > floor and place[end] < place[node]:
                room.pairs[found, 0], room.pairs[found, 1] = node, end
                found += 1
            sums[_REACHED] = sums[_TWO] = sums[_HALFWAY] = sums[_THREE] = 0
        followed, ends = followed + 1, ends + count
    return followed, found
