"""Where nodes and communities stand in a drawing. In its unit, a node has an area of about π."""

from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.ties import damped
from masked_symnmf.communities.results.census import Census, largest_of_rows
from masked_symnmf.network.rows import indicator, ranks

MAX_NODES_DRAWN_WHOLE = 1_000
MAX_DISCS = 300
_LINKS_OF_A_DISC = 3
_MAX_SPRUNG = 250  # members of a disc; forces take time by the square of their number
_MAX_SPRUNG_IN_ALL = 5_000
_PULL_INSIDE = 3  # of an edge within a community, over one between two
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
    return Discs(of_group, _packed(_sprung(strongest), radii), radii, links)


def of_nodes(census: Census) -> np.ndarray:
    is_whole = len(census.labels) <= MAX_NODES_DRAWN_WHOLE
    return as_a_whole(census) if is_whole else all_in_discs(census)[1]


def all_in_discs(census: Census) -> tuple[Discs, np.ndarray]:
    placed = discs(census, np.arange(len(census.labels)))
    sprung = min(_MAX_SPRUNG, _MAX_SPRUNG_IN_ALL // len(placed.radii))
    points = inside_discs(census.edges, placed.of_group[census.group], placed, sprung)
    sharing = np.flatnonzero(np.r_[ranks(census.sizes[:-1]) >= MAX_DISCS, False][census.group])
    if len(sharing):
        points[sharing] = _in_runs(points[sharing], census.group[sharing])
    return placed, points


def inside_discs(
    edges: sparse.csr_array, disc_of_node: np.ndarray, placed: Discs, sprung: int = _MAX_SPRUNG
) -> np.ndarray:
    """Each node in its disc, near its neighbours there."""
    positions = placed.centres[disc_of_node]
    for disc in np.unique(disc_of_node):
        members = np.flatnonzero(disc_of_node == disc)
        if len(members) > 1:
            rough = _from_the_best_connected(edges[members][:, members], sprung)
            positions[members] += _filling_a_disc(rough) * (placed.radii[disc] - 0.8)
    return positions


def as_a_whole(census: Census) -> np.ndarray:
    """All nodes by forces, starting from their communities."""
    placed = discs(census, np.arange(len(census.labels)))
    pulls = damped(census.edges.astype(float)).tocoo()
    pulls.data *= np.where(census.group[pulls.row] == census.group[pulls.col], _PULL_INSIDE, 1)
    disc = placed.of_group[census.group]
    noise = np.random.default_rng(0).normal(size=(len(disc), 2))
    positions = _sprung(pulls.tocsr(), placed.centres[disc] + noise * placed.radii[disc, None] / 2)
    return _packed(positions, np.full(len(disc), 0.6), gap=0, fill=0.1, gravity=0, rounds=30)


def _sprung(pulls: sparse.csr_array, start: np.ndarray | None = None) -> np.ndarray:
    """A weak tie from every node to a hub keeps separate pieces from drifting off."""
    n = pulls.shape[0]
    graph = nx.from_scipy_sparse_array(pulls * (2 * n / pulls.sum()) if pulls.nnz else pulls)
    graph.add_edges_from(((node, n) for node in range(n)), weight=0.1)
    first = None if start is None else dict(enumerate(np.r_[start, [[0, 0]]] / abs(start).max()))
    found = nx.spring_layout(graph, pos=first, seed=0, iterations=80)
    positions = np.array([found[node] for node in range(n)], float)
    positions -= positions.mean(axis=0)
    return positions @ np.linalg.eigh(positions.T @ positions)[1][:, ::-1]  # wider than high


def _from_the_best_connected(edges: sparse.csr_array, count: int) -> np.ndarray:
    """Forces place those, and each other node goes among its neighbours."""
    n, links = edges.shape[0], edges.sign().astype(float)
    degrees, rng = np.diff(links.indptr), np.random.default_rng(0)
    first = np.argsort(-degrees, kind="stable")[:count]
    sprung, positions = _sprung(links[first][:, first]), np.zeros((n, 2))
    noise = rng.normal(scale=sprung.std() / 4, size=(n, 2))
    for _ in range(10):
        positions = links @ positions / np.maximum(degrees, 1)[:, None] + noise
        positions[first] = sprung
    return positions


def _filling_a_disc(positions: np.ndarray) -> np.ndarray:
    """In the unit disc and evenly spread, with the order outwards and round it kept."""
    centred = positions - np.median(positions, axis=0)
    outwards = ranks(-np.hypot(*centred.T))
    rings = np.ceil((np.sqrt(12 * outwards + 9) - 3) / 6)  # of 1, 6, 12, 18 and so on
    angles, radii = np.arctan2(centred[:, 1], centred[:, 0]), rings / max(rings.max(), 1)
    for ring in np.unique(rings):
        members = np.flatnonzero(rings == ring)
        members = members[np.argsort(angles[members], kind="stable")]
        angles[members] = angles[members[0]] + 2 * np.pi * np.arange(len(members)) / len(members)
    return radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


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
    points = centres @ np.array([1, 1j])
    points *= np.sqrt(np.sum((radii + gap / 2) ** 2) / fill / 2 / np.mean(abs(points) ** 2))
    needed = radii[:, None] + radii + gap
    give = radii**2 / (radii[:, None] ** 2 + radii**2)  # the smaller one makes way
    for step in range(rounds):
        points *= 1 - gravity * (step < rounds / 2)
        apart = points[:, None] - points
        distance = np.maximum(abs(apart), 1e-9)
        points += (give * np.maximum(needed - distance, 0) / distance * apart).sum(axis=1)
    return np.column_stack([points.real, points.imag])
