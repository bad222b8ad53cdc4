"""A common look: sized for a printed page, and readable without colour."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from masked_symnmf.benchmark.report.intervals import Estimate

PAGE_WIDTH = 7.0  # inches
# Okabe and Ito's palette, with grey for its yellow, which is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888")
MARKERS = "osD^vP*X<>p"
STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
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


def panels(rows: int, columns: int, height: float = 2.2, **shared: Any) -> tuple[Figure, Any]:
    """A figure and its 2-D array of axes; `height` is a row's, in inches."""
    width = PAGE_WIDTH if columns > 1 else 0.7 * PAGE_WIDTH
    figure = Figure(figsize=(width, rows * height + 0.3), layout="constrained")
    FigureCanvasAgg(figure)  # so that text can be measured without drawing everything
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def nth_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def line_styles(runs: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """A style for each label. A zero-filled method is its masked twin, dashed and hollow."""
    styles: dict[str, dict[str, Any]] = {}
    seen: dict[str, int] = {}
    for label in runs.label.unique():
        twin = label.replace("Zero-filled", "Masked").replace(", zero-filled", "")
        styles[label] = nth_style(seen.setdefault(twin, len(seen)))
        if twin != label:
            styles[label] |= {"linestyle": "--", "markerfacecolor": "white"}
    return styles


def band(axes: Axes, x: Iterable[float], estimates: Iterable[Estimate], **style: Any) -> None:
    """A line through the estimates, over a band from their lows to their highs."""
    positions = np.array(list(x))
    value, low, high = np.array(list(estimates), dtype=float).reshape(-1, 3).T
    axes.fill_between(positions, low, high, color=style["color"], alpha=0.15, linewidth=0)
    axes.plot(positions, value, **style)


def spread(values: pd.Series) -> Estimate:
    """The mean, between the least and the greatest value."""
    return Estimate(values.mean(), values.min(), values.max())


def forest(names: Sequence[str], rows: Sequence[dict[str, Any]]) -> Figure:
    """The rows' differences in AMI and ARI, with intervals; filled where zero is excluded."""
    figure, grid = panels(1, 2, 0.26 * len(rows) + 0.3, sharey=True)
    for axes, metric in zip(grid[0], ("AMI", "ARI"), strict=True):
        _whiskers(axes, names, [row[metric] for row in rows])
        axes.set_xlabel(f"difference in {metric}")
        axes.locator_params("x", nbins=5)
    return figure


def _whiskers(axes: Axes, names: Sequence[str], estimates: Sequence[Estimate]) -> None:
    for y, estimate in enumerate(estimates):
        axes.plot([estimate.low, estimate.high], [y, y], color=COLOURS[0])
        face = COLOURS[0] if estimate.sign else "white"
        axes.plot(estimate.value, y, "o", color=COLOURS[0], markerfacecolor=face)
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
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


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
