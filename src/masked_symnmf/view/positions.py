"""Where nodes and communities stand in a drawing. In its unit, a node has an area of about π."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.ties import damped
from masked_symnmf.communities.results.census import Census, largest_of_rows
from masked_symnmf.network.rows import Rows, indicator, ranks, ranks_within
from masked_symnmf.view.forces import push_apart, settle

MAX_NODES_DRAWN_WHOLE = 1_000
MAX_DISCS = 300
_LINKS_OF_A_DISC = 3
_MAX_SPRUNG = 250  # members of a disc; forces take time by the square of their number
_ROUNDS, _ROUNDS_IN_DISCS = 300, 40
_PULL_INSIDE = 3  # of an edge within a community, over one between two
_PULL_TO_CENTRE = 0.1  # of a node's mean pull; else a member with no edge inside would drift off
_GAP = 2.5  # between discs


class Discs(NamedTuple):
    """One for each of the largest communities, one for the smaller, and one for the unassigned."""

    of_group: np.ndarray
    centres: np.ndarray
    radii: np.ndarray
    links: sparse.coo_array  # the edges between two discs, for each one's strongest links


def discs(census: Census, drawn: np.ndarray) -> Discs:
    """Areas follow the sizes, and leave room for the nodes that will be `drawn` inside."""
    by_size = ranks(census.sizes[:-1])
    keys, is_used = np.r_[np.minimum(by_size, MAX_DISCS), MAX_DISCS + 1], census.sizes > 0
    used = np.unique(keys[is_used])
    of_group = np.where(is_used, np.searchsorted(used, keys), 0)
    groups = indicator(of_group, len(used))
    sizes, is_community = groups.T @ census.sizes, used < MAX_DISCS
    linked = groups.multiply(is_community)
    between = sparse.csr_array(linked.T @ (census.members.T @ census.ties) @ linked)
    between -= sparse.diags_array(between.diagonal())
    evened = sparse.diags_array(sizes**-0.5)
    strongest = largest_of_rows(evened @ between @ evened, _LINKS_OF_A_DISC).tocsr()
    strongest = strongest.maximum(strongest.T)
    areas = np.minimum(sizes, max(sizes[is_community].sum() / 4, sizes[0]))  # of the last two
    room = np.bincount(of_group[census.group[drawn]], minlength=len(used))
    radii = np.sqrt(np.maximum(areas * (len(drawn) / len(census.labels) or 1), room)) + 0.5
    links = sparse.triu(between.multiply(strongest.sign()), format="coo")
    return Discs(of_group, _packed(_as_one(strongest), radii), radii, links)


def of_nodes(census: Census) -> np.ndarray:
    is_whole = len(census.labels) <= MAX_NODES_DRAWN_WHOLE
    return as_a_whole(census) if is_whole else all_in_discs(census)[1]


def all_in_discs(census: Census) -> tuple[Discs, np.ndarray]:
    placed = discs(census, np.arange(len(census.labels)))
    return placed, inside_discs(census.edges, census.group, placed)


def inside_discs(edges: sparse.csr_array, group: np.ndarray, placed: Discs) -> np.ndarray:
    """Each node in the disc of its group, near its neighbours there."""
    disc = placed.of_group[group]
    links = Rows.of(edges.sign()).within(disc).matrix()
    spread = _filling_discs(_from_the_best_connected(links, disc), disc)
    points = placed.centres[disc] + spread * (placed.radii[disc, None] - 0.8)
    is_shared = np.bincount(placed.of_group[np.unique(group)]) > 1
    if len(sharing := np.flatnonzero(is_shared[disc])):
        points[sharing] = _in_runs(points[sharing], group[sharing])
    return points


def as_a_whole(census: Census) -> np.ndarray:
    """All nodes by forces, starting from their communities."""
    placed = discs(census, np.arange(len(census.labels)))
    pulls = damped(census.edges.astype(float)).tocoo()
    pulls.data *= np.where(census.group[pulls.row] == census.group[pulls.col], _PULL_INSIDE, 1)
    members = census.most_central(len(census.labels))  # by community, with its centre first
    centres = members[np.searchsorted(census.group[members], census.group[members])]
    strength = np.full(len(members), _PULL_TO_CENTRE * (pulls.sum() or 1) / len(census.labels))
    pulls += sparse.csr_array((strength, (members, centres)), pulls.shape)
    disc = placed.of_group[census.group]
    noise = np.random.default_rng(0).normal(size=(len(disc), 2))
    positions = _as_one(pulls.tocsr(), placed.centres[disc] + noise * placed.radii[disc, None] / 2)
    return _packed(positions, np.full(len(disc), 0.6), gap=0, fill=0.1, gravity=0, rounds=30)


def _as_one(pulls: sparse.csr_array, start: np.ndarray | None = None) -> np.ndarray:
    positions = _sprung(pulls, np.zeros(pulls.shape[0], int), _ROUNDS, start)
    positions -= positions.mean(axis=0)
    return positions @ np.linalg.eigh(positions.T @ positions)[1][:, ::-1]  # wider than high


def _sprung(
    pulls: sparse.csr_array, run: np.ndarray, rounds: int, start: np.ndarray | None = None
) -> np.ndarray:
    """Each run of nodes by itself, with a mean pull of 2 on a node. `run` must rise."""
    start = np.random.default_rng(0).uniform(-1, 1, (len(run), 2)) if start is None else start
    x, y = (start / abs(start).max()).T.copy()
    _, run, sizes = np.unique(run, return_inverse=True, return_counts=True)
    factors = 2 * sizes / np.maximum(np.bincount(run, pulls.sum(axis=1)), 1e-300)
    settle(x, y, Rows.of(pulls.multiply(factors[run, None])), np.r_[0, sizes.cumsum()], rounds)
    return np.column_stack([x, y])


def _from_the_best_connected(links: sparse.csr_array, disc: np.ndarray) -> np.ndarray:
    """Forces place those of each disc, and each other node goes among its neighbours."""
    degrees, rng = np.diff(links.indptr), np.random.default_rng(0)
    first = np.flatnonzero(ranks_within(disc, degrees) < _MAX_SPRUNG)
    first = first[np.argsort(disc[first], kind="stable")]
    sprung = _sprung(links[first][:, first], disc[first], _ROUNDS_IN_DISCS)
    positions = np.zeros((len(disc), 2))
    noise = rng.normal(scale=sprung.std() / 4, size=positions.shape)
    for _ in range(10):
        positions = links @ positions / np.maximum(degrees, 1)[:, None] + noise
        positions[first] = sprung
    return positions


def _filling_discs(positions: np.ndarray, disc: np.ndarray) -> np.ndarray:
    """Each disc's nodes evenly spread in the unit disc, in their order outwards and round it."""
    sizes, members = np.bincount(disc)[disc], indicator(disc, disc.max() + 1)
    centred = positions - (members.T @ positions)[disc] / sizes[:, None]
    outwards = ranks_within(disc, -np.hypot(*centred.T))
    # The rings hold 1, 6, 12, 18 and so on.
    ring, last = np.ceil((np.sqrt(12 * np.array([outwards, sizes - 1]) + 9) - 3) / 6)
    _, own, lengths = np.unique(
        ring * (disc.max() + 1) + disc, return_inverse=True, return_counts=True
    )
    turn = ranks_within(own, -np.arctan2(centred[:, 1], centred[:, 0]))
    angles = np.pi * ((2 * turn + 1) / lengths[own] - 1)
    return (ring / np.maximum(last, 1))[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def _in_runs(points: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """The same points, dealt along a path that winds to and fro, so that a group stays together."""
    height = np.sqrt(np.pi * len(groups) / len(np.unique(groups)))  # of a typical group
    strip = points[:, 1] // height
    path = np.lexsort((np.where(strip % 2, -1, 1) * points[:, 0], strip))
    return points[path[ranks(-groups)]]


def _packed(
    centres: np.ndarray,
    radii: np.ndarray,
    gap: float = _GAP,
    fill: float = 0.4,
    gravity: float = 0.01,
    rounds: int = 400,
) -> np.ndarray:
    """Scaled so that the circles cover about `fill` of the picture, and then pushed apart."""
    if len(centres) == 1:
        return np.zeros((1, 2))
    gap *= max(radii.mean() / 8, 1)
    area = np.sum((radii + gap / 2) ** 2) / fill
    points = (centres * np.sqrt(area / 2 / np.mean(np.sum(centres**2, axis=1)))).T.copy()
    for step in range(rounds):
        points *= 1 - gravity * (step < rounds / 2)
        push_apart(points[0], points[1], radii, gap)
    return points.T
