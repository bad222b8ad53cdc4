"""The communities of each wave as a column, with ribbons for those who stay and who move."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.results.waves import waves_of
from masked_symnmf.view.palette import INK, colour_of
from masked_symnmf.view.texts import short

_HALF_WIDTH, _GAPS, _MAX_TICKS, _MAX_COMMUNITIES = 0.12, 0.2, 20, 36
_ALONG = np.linspace(0, 1, 25)
_EASED = _ALONG**2 * (3 - 2 * _ALONG)


def draw_flows(ax: Axes, solution: Solution) -> None:
    """The absent are in their likeliest community, as the paler end of its bar."""
    waves, placed = waves_of(solution, "a picture of flows"), solution.labels >= 0
    labels = np.minimum(solution.courses.labels[:, placed], _MAX_COMMUNITIES)
    count, present = labels.max(initial=0) + 1, waves.present[:, placed]
    sizes = np.array([np.bincount(row, minlength=count) for row in labels])
    lanes = sizes.max(axis=0) + _GAPS * placed.sum() / count
    tops = np.cumsum(lanes) - lanes
    colours = np.array([colour_of(at if at < _MAX_COMMUNITIES else -1) for at in range(count)])

    for wave, (row, is_present) in enumerate(zip(labels, present, strict=True)):
        for heights, colour, alpha in (
            (sizes[wave], "white", 1),
            (sizes[wave], colours, 0.45),
            (np.bincount(row[is_present], minlength=count), colours, 1),
        ):
            ax.bar(wave, heights, 2 * _HALF_WIDTH, tops, color=colour, alpha=alpha, zorder=3)
        if wave:
            flows = np.bincount(labels[wave - 1] * count + row, minlength=count**2)
            _ribbons(ax, wave, flows.reshape(count, count), tops, colours)

    shown = np.arange(0, len(labels), -(-len(labels) // _MAX_TICKS))
    names = [short(waves.names[wave]) for wave in shown]
    is_crowded = len(shown) * max(map(len, names)) > 60
    ax.set_xticks(shown, names, rotation=90 * is_crowded, parse_math=False)
    titles = [str(at) if at < _MAX_COMMUNITIES else "others" for at in range(count)]
    ax.set_yticks(tops + sizes.max(axis=0) / 2, titles)
    ax.tick_params(length=0, colors=INK)
    note = "" if present.all() else " (the pale end of a bar was absent)"
    ax.set(xlabel=f"wave{note}", ylabel="community", ylim=(lanes.sum() or 1, 0), frame_on=False)


def _ribbons(ax: Axes, wave: int, flows: np.ndarray, tops: np.ndarray, colours: np.ndarray) -> None:
    """`flows` counts the nodes from each community of the wave before to each of this one."""
    leaving = tops[:, None] + np.cumsum(flows, axis=1) - flows
    arriving = tops + np.cumsum(flows, axis=0) - flows
    x = wave - 1 + _HALF_WIDTH + (1 - 2 * _HALF_WIDTH) * _ALONG
    for is_move, alpha in ((False, 0.15), (True, 0.7)):
        before, after = np.nonzero(flows * (np.eye(len(flows)) != is_move))
        outlines = []
        for a, b in zip(before, after, strict=True):
            y = leaving[a, b] + (arriving[a, b] - leaving[a, b]) * _EASED
            outlines.append(np.r_[np.c_[x, y], np.c_[x, y + flows[a, b]][::-1]])
        ax.add_collection(PolyCollection(outlines, facecolors=colours[before], alpha=alpha, lw=0))
