"""The course of single fits."""

import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, Section
from masked_symnmf.benchmark.report.study import CASE, Study, groups, labelled

_NOT_DRAWN = ("cell", "iteration", "seconds", "lam")
_MAX_PANELS = 9


def section(study: Study) -> Section:
    curves = study.curves.query("iteration > 0")
    runs = study.on_networks[study.on_networks.cell.isin(curves.cell)]
    part = Section(
        "Convergence",
        "The fits of one mask, from iteration 1 on. Compare heights only between fits with the "
        "same objective: a zero-filled one sums over more entries than a masked one, and a method "
        "of your own records what it likes.",
        runs,
    )
    for (experiment, dataset), fits in groups(runs, ["experiment", "dataset"]):
        cases = (case for _, case in groups(fits, CASE))
        fullest = max(cases, key=lambda case: (len(case), -abs(case.rate.iloc[0] - 0.6)))
        points = curves[curves.cell.isin(fullest.cell)].dropna(axis=1, how="all")
        if drawn := [column for column in points if column not in _NOT_DRAWN]:
            figure = _figure(f"{experiment}-{dataset}", labelled(fullest), points, drawn)
            figure.folded = bool(part.items)
            part.items.append(figure)
    return part


def _figure(name: str, fits: pd.DataFrame, points: pd.DataFrame, drawn: list[str]) -> Figure:
    panels = [("iteration", y) for y in drawn][:_MAX_PANELS]
    if "seconds" in points:
        panels.insert(1, ("seconds", drawn[0]))
    points = points.assign(label=points.cell.map(fits.set_index("cell").label))
    style = plotting.by_method(fits) | {"markevery": 0.2, "errorbar": None}
    drawing, grid = plotting.wrapped(len(panels), 3)
    for axes, (x, y) in zip(grid, panels, strict=True):
        plotting.lines(axes, points[points[x] > 0].dropna(subset=y), x, y, **style)
        axes.set_ylabel("‖U−V‖" if y == "gap" else y)
        plotting.logarithmic(axes, "x")
    plotting.legend_below(drawing)
    case = fits.iloc[0]
    caption = f"{case.network}, {case.design} design at rate {case.rate:g}, seed {case.seed:g}."
    return Figure(f"convergence-{name}", caption, drawing)
