"""A common look: sized for a printed page, and readable without colour."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from masked_symnmf.benchmark.report.intervals import number

PAGE_WIDTH = 7.0  # inches
HATCHES = ("", "////", "....", "xxxx", "----", "\\\\\\\\")
MARKERS = "osD^vP*X<>p"
MAX_LEVEL_NUMBERS = 18  # on bars; more are written upright
MAX_NUMBERED_BARS = 48
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_RANGE = ("pi", 100)  # from the least value to the greatest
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
    "lines.markersize": 4,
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


def wrapped(count: int, columns: int, height: float = 2.2, **shared: Any) -> tuple[Figure, Any]:
    """A figure with `count` axes, at most `columns` in a row."""
    columns = min(count, columns)
    figure, grid = panels(-(-count // columns), columns, height, **shared)
    for unused in grid.flat[count:]:
        unused.remove()
    return figure, grid.flat[:count]


def wide(height: float) -> tuple[Figure, Axes]:
    figure, ((axes,),) = panels(1, 1, height + 0.3, PAGE_WIDTH)
    return figure, axes


def by_method(runs: pd.DataFrame) -> dict[str, Any]:
    """A line for each label, in its method's colour. A zero-filled twin is dashed."""
    palette = dict(zip(runs.label, runs.colour, strict=True))
    dashes = {label: (4, 2) if "zero-filled" in label.lower() else "" for label in palette}
    marks = {"markers": dict(zip(palette, cycle(MARKERS))), "dashes": dashes}
    return {"hue": "label", "style": "label", "palette": palette, **marks}


def by_shade(values: pd.Series) -> dict[str, Any]:
    """A line for each value of a column, in shades that no method has."""
    names = values.unique()
    palette = dict(zip(names, sns.color_palette("viridis", len(names)), strict=True))
    marks = {"markers": dict(zip(names, cycle(MARKERS))), "dashes": False}
    return {"hue": values.name, "style": values.name, "palette": palette, **marks}


def lines(axes: Axes, data: pd.DataFrame, x: str, y: str, **style: Any) -> None:
    """Means over a band of their range, or Estimates over a band of their intervals."""
    if data.empty:
        return
    data, estimator = _spelled_out(data, y)
    style = {"errorbar": _RANGE, "err_kws": {"linewidth": 0}, "markeredgewidth": 0} | style
    sns.lineplot(data, x=x, y=y, estimator=estimator, ax=axes, **style)


def points(
    axes: Axes, data: pd.DataFrame, x: str, y: str, singly: str | None = None, legend: bool = True
) -> None:
    """A row for each value of `y`, with a mark for each label, and its interval if it has one.

    The column `singly` has lists of values, which get small dots.
    """
    palette = dict(zip(data.label, data.colour, strict=True))
    share_rows = bool(data.groupby(y).label.nunique().max() > 1)
    common = {"y": y, "hue": "label", "palette": palette, "ax": axes, "orient": "y"}
    if singly:
        dots = {"dodge": share_rows, "jitter": False, "size": 3.5, "alpha": 0.45, "legend": False}
        values, _ = _spelled_out(data, singly)
        sns.stripplot(values, x=singly, **dots, **common)
    long, estimator = _spelled_out(data, x)
    marks = [mark for mark, _ in zip(cycle(MARKERS if share_rows else "o"), palette)]
    style = {"markers": marks, "ms": 4, "lw": 1.2, "linestyle": "none", "legend": legend}
    style["dodge"] = share_rows and 0.8 - 0.8 / len(palette)  # as far apart as the dots
    sns.pointplot(long, x=x, estimator=estimator, errorbar=_RANGE, **style, **common)
    axes.axvline(0, color="black", linewidth=0.7)
    names = [textwrap.fill(name, 40) for name in data[y].unique()]
    axes.set(yticks=range(len(names)), yticklabels=names, ylabel="")
    axes.set_yticks([place + 0.5 for place in range(len(names) - 1)], minor=True)
    axes.grid(True, "minor", "y")
    axes.tick_params("y", which="both", length=0)


def _spelled_out(data: pd.DataFrame, column: str) -> tuple[pd.DataFrame, str]:
    """An Estimate is the median of its three numbers, and its interval is their range."""
    are_estimates = any(isinstance(value, tuple) for value in data[column])
    long = data.explode(column, ignore_index=True).astype({column: float})
    return long, "median" if are_estimates else "mean"


def bars(axes: Axes, means: pd.DataFrame, colours: dict[str, str]) -> None:
    """A group for each row and a bar for each column. A method's variants differ in hatching."""
    long = means.rename_axis("group").reset_index().melt("group", var_name="label")
    style = {"palette": colours, "saturation": 1, "edgecolor": "white", "errorbar": None}
    sns.barplot(long, x="group", y="value", hue="label", legend=False, ax=axes, **style)
    used, turn = Counter[str](), 90 if means.size > MAX_LEVEL_NUMBERS else 0
    for label, drawn in zip(means.columns, list[Any](axes.containers), strict=False):
        drawn.set_label(textwrap.fill(label.replace(" = ", "\xa0=\xa0"), 24))
        for bar in drawn:
            bar.set_hatch(HATCHES[used[colours[label]] % len(HATCHES)])
        used[colours[label]] += 1
        if means.size <= MAX_NUMBERED_BARS:
            axes.bar_label(drawn, fmt=lambda x: number(x, 2), size=6, padding=1.5, rotation=turn)
    axes.margins(y=0.14)
    _name_columns(axes, list(means.index))
    if means.size:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=1.2)


def heatmap(
    values: pd.DataFrame, texts: pd.DataFrame, title: str, unit: str, limit: float
) -> Figure:
    """Blue above zero and red below, at their darkest from `limit` on."""
    figure, axes = wide(0.26 * max(len(values), 3) + 0.7)
    figure.set_layout_engine("constrained", rect=(0, 0, 0.98, 1))  # or the bar's label is cut
    key = {"label": unit, "extend": "both", "ticks": [-limit, 0, limit], "aspect": 16, "pad": 0.02}
    scale = {"cmap": "RdBu", "vmin": -limit, "vmax": limit, "cbar_kws": key}
    words = {"annot": texts, "fmt": "", "annot_kws": {"size": 6.5}}
    sns.heatmap(values, xticklabels=True, yticklabels=True, ax=axes, **scale, **words)
    _name_columns(axes, list(values.columns))
    axes.set(title=textwrap.fill(title, 80), ylabel="")
    axes.tick_params("y", labelsize=7, rotation=0)
    axes.grid(False)
    return figure


def _name_columns(axes: Axes, names: list[str]) -> None:
    letters, style = 66 // max(len(names), 1), dict[str, Any](size=7.5, rotation=0)
    if len(names) > 6:
        letters, style = 40, {"size": 6.5, "rotation": 35, "ha": "right", "rotation_mode": "anchor"}
    texts = [textwrap.fill(name, letters, break_long_words=False) for name in names]
    axes.set_xticks(axes.get_xticks()[: len(names)], texts, **style)
    axes.set_xlabel("")


def forest(
    names: Sequence[str], rows: Iterable[dict[str, Any]], colours: Sequence[str], measure: str
) -> Figure:
    """The rows' differences in AMI and ARI, with their intervals."""
    figure, (row,) = panels(1, 2, 0.3 * len(names) + 0.4, sharey=True)
    data = pd.DataFrame(rows).assign(label=names, colour=colours)
    for axes, metric in zip(row, ("AMI", "ARI"), strict=True):
        points(axes, data, metric, "label", legend=False)
        axes.set_xlabel(textwrap.fill(f"{measure}, in {metric}", 40))
        axes.locator_params("x", nbins=5)
    return figure


def logarithmic(axes: Axes, which: str) -> None:
    """Make the axes named in `which` ("x", "y", "xy") logarithmic. Call it after plotting."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        low, high = axis.get_view_interval()
        if high < 120 * low:  # powers of ten alone would leave too few labels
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
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
        axes.legend_ = None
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
