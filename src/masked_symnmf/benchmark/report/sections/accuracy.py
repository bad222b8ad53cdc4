"""Accuracy as more of a network is hidden."""

import pandas as pd
from matplotlib.axes import Axes

from masked_symnmf.benchmark.report import plotting, published
from masked_symnmf.benchmark.report.document import Figure, Section
from masked_symnmf.benchmark.report.naming import SCORES
from masked_symnmf.benchmark.report.study import Study, groups, labelled, with_classes
from masked_symnmf.network.wording import counted

MAX_UNFOLDED = 3


def section(study: Study) -> Section:
    runs = with_classes(study.on_networks)
    runs = runs[~runs.ablation]  # ablations have a section of their own
    swept = runs[groups(runs, ["experiment", "dataset", "design"]).rate.transform("nunique") > 1]
    part = Section(
        "Accuracy against the share of pairs hidden",
        "Lines are means over masks, and bands run from the worst mask to the best. NMI rewards "
        "many small communities; AMI and ARI are corrected for chance.",
        swept,
    )
    for (experiment, dataset), fits in groups(swept, ["experiment", "dataset"]):
        figure = _figure(experiment, dataset, labelled(fits))
        figure.folded = len(part.items) >= MAX_UNFOLDED
        part.items.append(figure)
    return part


def _figure(experiment: str, dataset: str, fits: pd.DataFrame) -> Figure:
    style, network = plotting.by_method(fits), fits.network.iloc[0]
    # Only AMI is also scored on every node, as methods with attributes need.
    metrics = ("ami_all",) if fits.on_all_nodes.any() else ("nmi", "ari", "ami")
    drawing, grid = plotting.panels(fits.design.nunique(), len(metrics), sharey="col")
    for row, (design, of_design) in zip(grid, groups(fits, "design"), strict=True):
        for axes, metric in zip(row, metrics, strict=True):
            plotting.lines(axes, of_design, "rate", metric, **style)
            rate = "nominal rate" if design == "paper" else "share of pairs hidden"
            axes.set(xlabel=rate, ylabel=SCORES[metric])
            if (dataset, design) == (published.DATASET, "paper") and metric in ("nmi", "ari"):
                _mark_published(axes, of_design, metric)
        row[len(row) // 2].set_title(f"{network}, {design} design")
    plotting.legend_below(drawing)
    masks = counted(fits.seed.nunique(), "mask")
    caption = f"{network}, experiment {experiment}: accuracy over {masks}."
    return Figure(f"accuracy-{experiment}-{dataset}", caption, drawing)


def _mark_published(axes: Axes, fits: pd.DataFrame, metric: str) -> None:
    for graph in (fits[(fits.method == "hals") & fits.masked].alpha > 0).unique():
        points = {r: getattr(p, metric) for (r, g), p in published.TABLE_2.items() if g == graph}
        label = "Paper: masked HALS" + (" with graph term" if graph else "")
        axes.plot(list(points), list(points.values()), "k+" if graph else "kx", ms=5, label=label)
