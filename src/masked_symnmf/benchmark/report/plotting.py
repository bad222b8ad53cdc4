"""A common look: sized for a printed page, and readable without colour."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from masked_symnmf.benchmark.report.intervals import Estimate, number

PAGE_WIDTH = 7.0  # inches
HATCHES = ("", "////", "....", "xxxx", "----", "\\\\\\\\")
MARKERS = "osD^vP*X<>p"
MAX_LEVEL_NUMBERS = 24  # on bars; more are written upright
MAX_NUMBERED_BARS = 48
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.formatter.limits": (-9, 9),
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.parse_math": False,  # a dollar sign in a user's name stays one
}


def panels(
    rows: int, columns: int, height: float = 2.2, width: float | None = None, **shared: Any
) -> tuple[Figure, Any]:
    """A figure and its 2-D array of axes; `height` is a row's, in inches."""
    width = width or (PAGE_WIDTH if columns > 1 else 0.7 * PAGE_WIDTH)
    figure = Figure(figsize=(width, rows * height + 0.3), layout="constrained")
    FigureCanvasAgg(figure)  # so that text can be measured without drawing everything
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def wide(height: float) -> tuple[Figure, Axes]:
    figure, ((axes,),) = panels(1, 1, height + 0.3, PAGE_WIDTH)
    return figure, axes


def nth_style(index: int, count: int) -> dict[str, Any]:
    """For lines that are not methods: shades that no method has."""
    shade = colormaps["viridis"](0.9 * index / max(count - 1, 1))
    return {"color": shade, "marker": MARKERS[index % len(MARKERS)]}


def line_styles(runs: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """A style for each label, in its method's colour. A zero-filled twin is dashed and hollow."""
    styles: dict[str, dict[str, Any]] = {}
    seen: dict[str, int] = {}
    for label, colour in dict(zip(runs.label, runs.colour, strict=True)).items():
        twin = label.replace("Zero-filled", "Masked").replace(", zero-filled", "")
        styles[label] = {
            "color": colour,
            "marker": MARKERS[seen.setdefault(twin, len(seen)) % len(MARKERS)],
        }
        if twin != label:
            styles[label] |= {"linestyle": "--", "markerfacecolor": "white"}
    return styles


def bars(axes: Axes, means: pd.DataFrame, colours: dict[str, str]) -> None:
    """A group for each row and a bar for each column. A method's variants differ in hatching."""
    width, used = 0.8 / max(means.shape[1], 2), Counter[str]()
    for place, (label, values) in enumerate(means.items()):
        x = np.arange(len(means)) + (place - (means.shape[1] - 1) / 2) * width
        style: dict[str, Any] = {
            "color": colours[label],
            "hatch": HATCHES[used[colours[label]] % len(HATCHES)],
        }
        used[colours[label]] += 1
        drawn = axes.bar(
            x,
            values,
            width,
            label=textwrap.fill(label.replace(" = ", "\xa0=\xa0"), 24),
            edgecolor="white",
            linewidth=0.4,
            **style,
        )
        if means.size <= MAX_NUMBERED_BARS:
            texts = [number(value, 2) if value == value else "" for value in values]
            turn = 90 if means.size > MAX_LEVEL_NUMBERS else 0
            axes.bar_label(drawn, texts, size=6, padding=1.5, rotation=turn)
    axes.margins(y=0.14)
    _name_columns(axes, list(means.index))
    axes.set_xlim(-0.5, max(len(means), 1) - 0.5)
    axes.grid(False, axis="x")
    if means.size:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=1.2)


def heatmap(
    values: pd.DataFrame, texts: pd.DataFrame, title: str, unit: str, limit: float
) -> Figure:
    """Blue above zero and red below, at their darkest from `limit` on."""
    figure, axes = wide(0.26 * max(len(values), 3) + 0.7)
    image = axes.imshow(values, cmap="RdBu", vmin=-limit, vmax=limit, aspect="auto")
    figure.colorbar(image, label=unit, extend="both", ticks=[-limit, 0, limit], aspect=16, pad=0.02)
    figure.set_layout_engine("constrained", rect=(0, 0, 0.98, 1))  # or the bar's label is cut
    for (row, column), text in np.ndenumerate(texts.fillna("")):
        colour = "white" if abs(values.iloc[row, column]) > 0.6 * limit else "black"
        axes.text(column, row, text, ha="center", va="center", size=6.5, color=colour)
    _name_columns(axes, list(values.columns))
    axes.set_yticks(range(len(values)), values.index, size=7)
    axes.set_title(textwrap.fill(title, 80))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.grid(False)
    return figure


def _name_columns(axes: Axes, names: list[str]) -> None:
    if len(names) <= 6:
        letters = 66 // max(len(names), 1)
        wrapped = [textwrap.fill(name, letters, break_long_words=False) for name in names]
        axes.set_xticks(range(len(names)), wrapped, size=7.5)
    else:
        slanted: dict[str, Any] = {
            "rotation": 35,
            "ha": "right",
            "rotation_mode": "anchor",
            "size": 6.5,
        }
        axes.set_xticks(range(len(names)), [textwrap.fill(name, 40) for name in names], **slanted)


def band(axes: Axes, x: Iterable[float], estimates: Iterable[Estimate], **style: Any) -> None:
    """A line through the estimates, over a band from their lows to their highs."""
    positions = np.array(list(x))
    value, low, high = np.array(list(estimates), dtype=float).reshape(-1, 3).T
    axes.fill_between(positions, low, high, color=style["color"], alpha=0.15, linewidth=0)
    axes.plot(positions, value, **style)


def spread(values: pd.Series) -> Estimate:
    """The mean, between the least and the greatest value."""
    return Estimate(values.mean(), values.min(), values.max())


def forest(
    names: Sequence[str], rows: Sequence[dict[str, Any]], colours: Sequence[str], measure: str
) -> Figure:
    """The rows' differences in AMI and ARI, with intervals; filled where zero is excluded."""
    figure, grid = panels(1, 2, 0.3 * len(rows) + 0.4, sharey=True)
    for axes, metric in zip(grid[0], ("AMI", "ARI"), strict=True):
        for y, (row, colour) in enumerate(zip(rows, colours, strict=True)):
            value, low, high = estimate = row[metric]
            axes.plot([low, high], [y, y], color=colour)
            axes.plot(value, y, "o", color=colour, mfc=colour if estimate.sign else "white")
        name_rows(axes, names)
        axes.set_xlabel(textwrap.fill(f"{measure}, in {metric}", 40))
        axes.locator_params("x", nbins=5)
    return figure


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    """For differences: one row for each name from the top down, and a line at zero."""
    axes.axvline(0, color="black", linewidth=0.7)
    axes.set_yticks(range(len(names)), [textwrap.fill(name, 40) for name in names])
    axes.set_ylim(len(names) - 0.5, -0.5)


def logarithmic(axes: Axes, which: str) -> None:
    """Make the axes named in `which` ("x", "y", "xy") logarithmic. Call it after plotting."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        low, high = axis.get_view_interval()
        if high < 50 * low:  # powers of ten alone would leave too few labels
            axis.set_major_locator(LogLocator(subs=(1, 2, 3, 5) if high < 8 * low else (1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))
        axis.set_minor_formatter(NullFormatter())


def _tick(value: float) -> str:
    if 1e-3 <= value < 1e6:
        return f"{value:,g}"
    digits, power = f"{value:.0e}".split("e")
    return f"{digits}×".removeprefix("1×") + "10" + str(int(power)).translate(_RAISED)


def legend_below(figure: Figure) -> None:
    """One legend for all panels, in as few rows as fit. The figure grows to make room."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    for rows in range(1, len(entries) + 1):
        columns = -(-len(entries) // rows)
        legend = figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
        width, height = (side / figure.dpi for side in legend.get_window_extent().size)
        if columns == 1 or width < figure.get_figwidth():
            figure.set_size_inches(
                max(width, figure.get_figwidth()), figure.get_figheight() + height
            )
            return
        legend.remove()
