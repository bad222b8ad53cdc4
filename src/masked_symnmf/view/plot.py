"""Communities on Matplotlib axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Circle, Patch, Rectangle
from scipy import sparse

from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.errors import InputError
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.view import matrix, positions
from masked_symnmf.view.census import Census
from masked_symnmf.view.palette import INK, MISSING, colour_of

_MAX_TEXTS = 70
_MAX_IN_LEGEND = 12


def plot(solution: Solution, kind: str, ax: Axes | None) -> Axes:
    if kind not in ("network", "matrix"):
        raise InputError(f'kind must be "network" or "matrix", got {kind!r}')
    if ax is None:
        ax = pyplot.subplots(figsize=(8, 7), layout="constrained")[1]
    network, labels = solution.network.matrix, solution.labels
    census = Census(network.without_loops(), Counts.of(network.mask), labels)
    if kind == "matrix":
        _matrix(ax, network, labels)
    elif network.n <= positions.MAX_NODES_DRAWN_WHOLE:
        _nodes(ax, census, solution.network.names)
    else:
        _communities(ax, census)
    ax.set(aspect="equal", xticks=[], yticks=[], frame_on=kind == "matrix")
    ax.autoscale_view()
    return ax


def _nodes(ax: Axes, census: Census, names: Sequence[Any]) -> None:
    points, edges = positions.as_a_whole(census), sparse.triu(census.edges, format="coo")
    alpha = float(np.clip(400 / (edges.nnz + 1), 0.02, 0.5))
    _lines(ax, points, edges, linewidths=0.6, alpha=alpha)
    _circles(ax, points, np.full(len(points), 0.55), census.labels)
    if len(points) <= _MAX_TEXTS:
        _texts(ax, points + np.array([0, 1]), names)
    if len(shown := np.unique(census.labels)) <= _MAX_IN_LEGEND:
        keys = {"unassigned" if label < 0 else str(label): colour_of(label) for label in shown}
        _legend(ax, keys, "community")


def _communities(ax: Axes, census: Census) -> None:
    discs, groups = positions.discs(census, np.arange(0)), np.flatnonzero(census.sizes[:-1])
    alone = groups[np.bincount(discs.of_group[groups])[discs.of_group[groups]] == 1]
    labels = np.full(len(discs.radii), -1)
    labels[discs.of_group[alone]] = alone
    widths = 0.5 + 4 * np.sqrt(discs.links.data / discs.links.data.max(initial=1))
    _lines(ax, discs.centres, discs.links, linewidths=widths, alpha=0.4)
    _circles(ax, discs.centres, 0.7 * discs.radii, labels)
    named = np.flatnonzero(labels >= 0)[:_MAX_TEXTS]
    _texts(ax, discs.centres[named], labels[named].tolist())


def _matrix(ax: Axes, network: MaskedMatrix, labels: np.ndarray) -> None:
    order, n = matrix.matrix_order(network, [labels]), network.n
    ax.imshow(matrix.matrix_colours(network, order), extent=(0, n, n, 0))
    squares = [Rectangle((at, at), n, n) for c, at, n in matrix.blocks(labels, order) if c >= 0]
    ax.add_collection(PatchCollection(squares, facecolors="none", edgecolors=MISSING, lw=0.8))
    _legend(ax, dict(zip(("edge", "no edge", "unknown"), matrix.COLOURS.values(), strict=True)))


def _lines(ax: Axes, points: np.ndarray, edges: sparse.coo_array, **style: Any) -> None:
    ends = list(points[np.column_stack(edges.coords)])
    ax.add_collection(LineCollection(ends, colors="#5b6673", zorder=1, **style))


def _circles(ax: Axes, centres: np.ndarray, radii: np.ndarray, labels: np.ndarray) -> None:
    circles, colours = list(map(Circle, centres, radii)), list(map(colour_of, labels))
    ax.add_collection(PatchCollection(circles, facecolors=colours, lw=0))


def _texts(ax: Axes, points: np.ndarray, texts: Sequence[Any]) -> None:
    for (x, y), text in zip(points, texts, strict=True):
        ax.text(x, y, str(text), size=7, color=INK, ha="center", va="center", parse_math=False)


def _legend(ax: Axes, colours: dict[str, str], title: str | None = None) -> None:
    keys = [Patch(facecolor=colour, edgecolor="grey", label=k) for k, colour in colours.items()]
    ax.legend(handles=keys, title=title, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
