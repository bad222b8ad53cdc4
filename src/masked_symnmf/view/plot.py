"""Communities on Matplotlib axes."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import EllipseCollection, LineCollection, PatchCollection
from matplotlib.colors import Normalize, to_rgba, to_rgba_array
from matplotlib.patches import Circle, Patch, Rectangle
from scipy import sparse

from masked_symnmf.communities.results.census import Census
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.results.tables import CENTRAL_MEMBERS
from masked_symnmf.errors import InputError
from masked_symnmf.io.labels import groups_of_nodes, positions_of_nodes
from masked_symnmf.network.attributes import Description
from masked_symnmf.network.categories import as_categories, is_scale
from masked_symnmf.network.network import Network
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.rows import ranks
from masked_symnmf.view import matrix, positions
from masked_symnmf.view.flows import draw_flows
from masked_symnmf.view.graph import measures, observation
from masked_symnmf.view.palette import COMMUNITIES, INK, MISSING, UNASSIGNED, colour_of
from masked_symnmf.view.texts import BACKING, Caption, short, write

FIGURE: dict[str, Any] = {"figsize": (8, 7), "layout": "constrained"}
MEASURES = ("confidence", "stability", "surveyed", "share_observed")

_MAX_TEXTS, _MAX_NUMBERED, _MAX_CENTRAL = 70, 40, 25
_MAX_IN_LEGEND = 12
_MAX_AS_VECTORS = 30_000  # marks of one kind; more would make a file that nothing opens
_LINE = "#5b6673"

Colouring = tuple[pd.Categorical, str]  # each node's value, and their title


def plot(
    solution: Solution,
    ax: Axes | None,
    kind: str = "network",
    level: Solution | None = None,
    colouring: Colouring | None = None,
    names: Any = None,
) -> Axes:
    """`level` has the communities to show. Where it can, `solution` still places the nodes."""
    if kind not in ("network", "matrix", "flows"):
        raise InputError(f'kind must be "network", "matrix" or "flows", got {kind!r}')
    if kind != "network" and (colouring or names is not None):
        raise InputError(f'a colouring and names are for the kind "network", not {kind!r}')
    if kind == "flows" and level not in (None, solution):
        raise InputError("flows are of the best level only")
    network, labels = solution.network, (level or solution).labels
    census = Census.of(network.matrix, labels)
    texts = _chosen_names(names, census, network)
    if ax is None:
        from matplotlib import pyplot  # it picks a backend, which the command does without

        ax = pyplot.subplots(**FIGURE)[1]
    if kind == "flows":
        draw_flows(ax, solution)
        return ax
    if kind == "matrix":
        _matrix(ax, network.matrix, labels)
    elif network.n <= positions.MAX_NODES_DRAWN_WHOLE:
        points = positions.as_a_whole(Census.of(network.matrix, solution.labels))
        _nodes(ax, census, points, census.edges, colouring, texts)
    elif colouring or texts:
        _nodes_in_discs(ax, census, colouring, texts)
    else:
        _communities(ax, census)
    ax.set(aspect="equal", xticks=[], yticks=[], frame_on=kind == "matrix")
    ax.autoscale_view()
    return ax


def colouring_by(given: Any, solution: Solution, description: Description) -> Colouring:
    """One of our measures, unless an attribute has its title; or else as groups are given."""
    if not (isinstance(given, str) and given in MEASURES) or given in description.columns:
        return groups_of_nodes(given, solution.network, description, "color_by")
    check_measure(given, solution.network)
    return as_categories(measures(solution, given == "stability")[given]), given


def check_measure(title: str, network: Network) -> None:
    if title == "surveyed" and title not in observation(network):
        raise InputError("what was observed is not a survey of nodes: colour by share_observed")


def _chosen_names(names: Any, census: Census, network: Network) -> dict[int, Any]:
    """The text for each node that gets one."""
    if names is None or isinstance(names, bool):
        is_named = network.n <= _MAX_TEXTS if names is None else names
        return dict(enumerate(network.names)) if is_named else {}
    if isinstance(names, str) and names == "central":
        each = int(np.clip(_MAX_CENTRAL // max(census.count, 1), 1, CENTRAL_MEMBERS))
        return {at: network.names[at] for at in census.most_central(each)[:_MAX_CENTRAL].tolist()}
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(
            f'names must be True, False, "central", a list of nodes or a mapping, got {names!r}'
        )
    texts = dict(names) if isinstance(names, Mapping | pd.Series) else {at: at for at in names}
    return dict(zip(positions_of_nodes(texts, network, "names"), texts.values(), strict=True))


def _nodes(
    ax: Axes,
    census: Census,
    points: np.ndarray,
    edges: sparse.csr_array,
    colouring: Colouring | None,
    texts: dict[int, Any],
) -> None:
    alpha = float(np.clip(800 / (edges.nnz + 1), 0.04, 0.5))
    _lines(ax, points, sparse.triu(edges, format="coo"), linewidths=0.6, alpha=alpha)
    shown = np.unique(census.labels)
    has_legend = not colouring and len(shown) <= _MAX_IN_LEGEND
    if has_legend:
        keys = [("unassigned" if at < 0 else str(at), colour_of(at)) for at in shown]
        _legend(ax, keys, "community")
    colours = _colours(ax, *colouring) if colouring else list(map(colour_of, census.labels))
    width = 1.1 if len(points) <= positions.MAX_NODES_DRAWN_WHOLE else 1.6
    dots = EllipseCollection(
        width, width, 0, units="xy", offsets=points, offset_transform=ax.transData
    )
    dots.set(facecolor=colours, linewidth=0, rasterized=len(points) > _MAX_AS_VECTORS, zorder=2)
    ax.add_collection(dots, autolim=False)
    ax.update_datalim([points.min(axis=0) - width, points.max(axis=0) + width])
    captions = [Caption(points[node], short(text), True) for node, text in texts.items()]
    write(ax, ([] if has_legend else _numbers(census, points)) + captions, width / 2)
    if 0 < len(texts) < len(points):  # so that it is plain which node a name belongs to
        is_named = np.isin(np.arange(len(points)), list(texts))
        dots.set(edgecolor=np.where(is_named, INK, "none"), linewidth=0.8)


def _nodes_in_discs(
    ax: Axes, census: Census, colouring: Colouring | None, texts: dict[int, Any]
) -> None:
    """With the strongest links between communities, in place of their edges."""
    discs, points = positions.all_in_discs(census)
    _links(ax, discs, alpha=0.2)
    outlines = list(map(Circle, discs.centres, discs.radii + 0.3))
    ax.add_collection(PatchCollection(outlines, facecolors="white", edgecolors=UNASSIGNED, lw=0.5))
    _nodes(ax, census, points, sparse.csr_array(census.edges.shape), colouring, texts)
    _mark_shared_discs(ax, census, discs)


def _communities(ax: Axes, census: Census) -> None:
    discs, groups = positions.discs(census, np.arange(0)), np.flatnonzero(census.sizes[:-1])
    alone = groups[np.bincount(discs.of_group[groups])[discs.of_group[groups]] == 1]
    labels = np.full(len(discs.radii), -1)
    labels[discs.of_group[alone]] = alone
    _links(ax, discs, alpha=0.4)
    circles = list(map(Circle, discs.centres, 0.7 * discs.radii))
    ax.add_collection(PatchCollection(circles, facecolors=list(map(colour_of, labels)), lw=0))
    for at in np.flatnonzero(labels >= 0)[:_MAX_TEXTS]:
        x, y = discs.centres[at]
        ax.text(x, y, str(labels[at]), size=7, color=INK, ha="center", va="center")
    _mark_shared_discs(ax, census, discs)


def _mark_shared_discs(ax: Axes, census: Census, discs: positions.Discs) -> None:
    """Or they would pass for communities."""
    inside = np.bincount(discs.of_group[:-1], census.sizes[:-1] > 0).astype(int)
    texts = {disc: f"{inside[disc]:,} smaller" for disc in np.flatnonzero(inside > 1)}
    if census.sizes[-1]:
        texts[discs.of_group[-1]] = "unassigned"
    for disc, text in texts.items():
        x, y = discs.centres[disc]
        ax.text(x, y, text, size=7, style="italic", ha="center", va="center", bbox=BACKING)


def _matrix(ax: Axes, network: MaskedMatrix, labels: np.ndarray) -> None:
    order, n = matrix.matrix_order(network, [labels]), network.n
    ax.imshow(matrix.matrix_colours(network, order), extent=(0, n, n, 0))
    squares = [Rectangle((at, at), n, n) for c, at, n in matrix.blocks(labels, order) if c >= 0]
    ax.add_collection(PatchCollection(squares, facecolors="none", edgecolors=MISSING, lw=0.8))
    _legend(ax, list(zip(("edge", "no edge", "unknown"), matrix.COLOURS.values(), strict=True)))


def _colours(ax: Axes, values: pd.Categorical, title: str) -> np.ndarray:
    """Each node's, which a legend or a colour bar explains. No two values share one."""
    names, codes = values.categories, values.codes
    if names.dtype.kind == "f" or (names.dtype.kind in "iu" and is_scale(values)):
        scale = ScalarMappable(Normalize(), colormaps["viridis"])
        amounts = names.to_numpy(float)
        scale.norm.autoscale(amounts[np.isfinite(amounts)])  # an infinite one gets an end's colour
        colours = scale.to_rgba(amounts)
        bar = ax.figure.colorbar(scale, ax=ax, shrink=0.5)
        bar.set_label(short(title), parse_math=False)
        return np.vstack([colours, to_rgba(UNASSIGNED)])[codes]
    counts = np.bincount(codes[codes >= 0], minlength=len(names))
    commonest = np.flatnonzero(ranks(counts) < len(COMMUNITIES))
    of_value = np.array([_LINE] * len(names) + [UNASSIGNED])
    of_value[commonest] = COMMUNITIES[: len(commonest)]
    keys = [(names[at], of_value[at]) for at in commonest]
    keys += [(f"{len(names) - len(commonest):,} more", _LINE)] * (len(names) > len(commonest))
    _legend(ax, keys + [("no value", UNASSIGNED)] * bool((codes < 0).any()), title)
    return to_rgba_array(of_value)[codes]


def _links(ax: Axes, discs: positions.Discs, alpha: float) -> None:
    widths = 0.5 + 4 * np.sqrt(discs.links.data / discs.links.data.max(initial=1))
    _lines(ax, discs.centres, discs.links, linewidths=widths, alpha=alpha)


def _lines(ax: Axes, points: np.ndarray, edges: sparse.coo_array, **style: Any) -> None:
    ends, are_many = list(points[np.column_stack(edges.coords)]), edges.nnz > _MAX_AS_VECTORS
    ax.add_collection(LineCollection(ends, colors=_LINE, zorder=1, rasterized=are_many, **style))


def _numbers(census: Census, points: np.ndarray) -> list[Caption]:
    """Of the largest communities, unless a number would hide the whole of one."""
    sizes = census.sizes[:-1]
    numbered = np.flatnonzero((ranks(sizes) < _MAX_NUMBERED) & (sizes > len(points) / 500))
    middles = (np.median(points[census.labels == label], axis=0) for label in numbered)
    return [Caption(at, str(label), False) for at, label in zip(middles, numbered, strict=True)]


def _legend(ax: Axes, colours: list[tuple[Any, str]], title: str = "") -> None:
    keys = [Patch(facecolor=colour, edgecolor="grey") for _, colour in colours]
    legend = ax.legend(
        keys,
        ["?"] * len(keys),  # set below, since Matplotlib may skip one that starts with _
        title=short(title),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
    )
    legend.get_title().set_parse_math(False)
    for text, (name, _) in zip(legend.get_texts(), colours, strict=True):
        text.set(text=short(name), parse_math=False)
