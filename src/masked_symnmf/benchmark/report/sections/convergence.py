"""The course of single fits."""

import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, Section
from masked_symnmf.benchmark.report.study import CASE, Study, groups, labelled

_PANELS = (
    ("iteration", "objective", "objective"),
    ("seconds", "objective", "objective"),
    ("iteration", "gap", "‖U−V‖"),
)


def section(study: Study) -> Section:
    runs = study.on_networks
    runs = runs[runs.cell.isin(study.curves.cell)]
    part = Section(
        "Convergence",
        "All solvers on one mask. A zero-filled objective sums over more entries than a masked "
        "one, so compare heights only within each kind.",
        runs,
    )
    for (experiment, dataset), fits in groups(runs, ["experiment", "dataset"]):
        cases = (case for _, case in groups(fits, CASE))
        fullest = max(cases, key=lambda case: (len(case), -abs(case.rate.iloc[0] - 0.6)))
        figure = _figure(f"{experiment}-{dataset}", labelled(fullest), study.curves)
        figure.folded = bool(part.items)
        part.items.append(figure)
    return part


def _figure(name: str, fits: pd.DataFrame, curves: pd.DataFrame) -> Figure:
    styles = plotting.line_styles(fits)
    drawing, grid = plotting.panels(1, len(_PANELS))
    for axes, (x, y, heading) in zip(grid[0], _PANELS, strict=True):
        for cell, label in zip(fits.cell, fits.label, strict=True):
            curve = curves[(curves.cell == cell) & (curves.iteration > 0) & (curves[x] > 0)]
            axes.plot(curve[x], curve[y], label=label, markevery=0.2, **styles[label])
        axes.set(xlabel=x, ylabel=heading)
        plotting.logarithmic(axes, "x")
    plotting.legend_below(drawing)
    case = fits.iloc[0]
    caption = f"{case.dataset}, {case.design} design at rate {case.rate:g}, seed {case.seed:g}."
    return Figure(f"convergence-{name}", caption, drawing)
