"""Names and numbers on a drawing, each moved aside as far as it must to cover no other."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from masked_symnmf.view.palette import INK

_MAX_TEXT = 40  # characters
_MAX_MOVED = 300  # among more, no place is free
_ROUND = np.exp(0.25j * np.pi * np.array([2, 6, 0, 4, 1, 3, 5, 7]))  # above, below, and so on
_LEFT_BY_LEGEND = 0.9  # of the axes' width; the layout settles it only when they are drawn
BACKING = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.4}
_LEADER = {"arrowstyle": "-", "color": INK, "linewidth": 0.4, "shrinkA": 0, "shrinkB": 0}


class Caption(NamedTuple):
    point: np.ndarray
    text: str
    is_of_node: bool  # and so stands beside its point; else it is a community's, and stands on it


def write(ax: Axes, captions: Sequence[Caption], radius: float) -> None:
    """The first get the best places. `radius` is a node's, and the axes' limits are known."""
    room = np.array(ax.bbox.size) * 72 / ax.figure.dpi * [_LEFT_BY_LEGEND, 1]
    scale = min(room / ax.dataLim.size) / 1.1  # points to a unit of the drawing, with margins
    named = [(*caption.point, radius, radius) for caption in captions if caption.is_of_node]
    taken = np.reshape(named, (-1, 4)) * scale  # boxes, by centre and half the sides
    around = (radius * scale + 0.5 + 6 * np.arange(4)[:, None]) * _ROUND
    steps = np.column_stack([around.real.flat, around.imag.flat]).round(6)
    for point, text, is_of_node in captions:
        size = 7 if is_of_node else 9
        half = np.array([0.34 * size * len(text), 0.55 * size])
        offsets = steps + np.sign(steps) * half
        offsets = offsets if is_of_node else np.r_[[[0, 0]], offsets]
        centres, best = point * scale + offsets, 0
        if len(captions) <= _MAX_MOVED:
            overlap = np.maximum(half + taken[:, 2:] - abs(centres[:, None] - taken[:, :2]), 0)
            best = int(overlap.prod(axis=2).sum(axis=1).argmin())
            taken = np.vstack([taken, np.r_[centres[best], half]])
        ax.annotate(
            text,
            (point[0], point[1]),
            offsets[best],
            textcoords="offset points",
            arrowprops=_LEADER if is_of_node and best >= len(_ROUND) else None,
            size=size,
            weight="normal" if is_of_node else "bold",
            color=INK,
            ha="center",
            va="center",
            parse_math=False,
            bbox=BACKING,
        )


def short(value: Any) -> str:
    """And with nothing that an SVG file cannot hold."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value))
    return text if len(text) <= _MAX_TEXT else f"{text[: _MAX_TEXT - 1]}…"
