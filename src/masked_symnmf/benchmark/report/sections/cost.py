"""What accuracy costs in time, and how the cost grows with a network."""

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.contests import Contest, all_contests
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section
from masked_symnmf.benchmark.report.intervals import overall
from masked_symnmf.benchmark.report.naming import SCORES
from masked_symnmf.benchmark.report.study import Study, groups

MIN_SIZES = 3  # for a curve
_LEAST_TIME = 1e-4  # seconds; a clock may read zero


def section(study: Study) -> Section:
    clock = "cpu_seconds" if study.runs.cpu_seconds.notna().any() else "seconds"
    part = Section(
        "Time and memory",
        "Each fit had one thread. Means of times are geometric, so that the largest network does "
        "not decide them. They leave out the other fits that select needed. Memory includes the "
        "interpreter and its libraries.",
        study.runs.head(0),
    )
    edges = {name: about.get("edges") for name, about in study.manifest["datasets"].items()}
    for name, contest in all_contests(study).items():
        if len(contest.ranked) > 1:
            part.items += _against_time(f"time-{name}", contest, clock)
        fits = contest.fits[contest.fits.label.isin(contest.ranked)].query("status == 'ok'")
        fits = fits.assign(edges=fits.dataset.map(edges).astype(float)).query("edges > 0")
        if fits.edges.nunique() >= MIN_SIZES:
            part.items += _against_size(f"scaling-{name}", contest.setting, fits, clock)
    return part


def _against_time(name: str, contest: Contest, clock: str) -> list[Figure | ReportTable]:
    fits = contest.on_common_cases()
    rows = [
        {"method": label, "AMI": overall(own, own.ami).value}
        | {SCORES[clock]: overall(own, np.log(own[clock].clip(_LEAST_TIME))).exp().value}
        for label, own in groups(fits.query("status == 'ok'"), "label")
    ]
    if not rows:
        return []
    drawing, ((axes,),) = plotting.panels(1, 1, 2.6)
    marks = pd.DataFrame(rows).rename(columns={"method": "label"})
    style = plotting.by_method(fits) | {"markersize": 7, "linewidth": 0}
    plotting.lines(axes, marks, SCORES[clock], "AMI", **style)
    plotting.logarithmic(axes, "x")
    plotting.legend_below(drawing)
    caption = f"Accuracy against time, for methods {contest.setting}, on the cases that all ran."
    return [Figure(name, caption, drawing), ReportTable(name, caption, rows, folded=True)]


def _against_size(
    name: str, setting: str, fits: pd.DataFrame, clock: str
) -> list[Figure | ReportTable]:
    costs = [cost for cost in (clock, "peak_mb") if fits[cost].notna().any()]
    fits = fits.assign(**{clock: fits[clock].clip(_LEAST_TIME)})
    medians = groups(fits, ["label", "network", "nodes", "edges"])[costs].median().reset_index()
    drawing, (row,) = plotting.panels(1, len(costs), 2.6)
    style = plotting.by_method(fits)
    for axes, cost in zip(row, costs, strict=True):
        plotting.lines(axes, medians, "edges", cost, linewidth=0, **style)
        for label, own in groups(medians.dropna(subset=cost), "label"):
            if own.edges.nunique() >= MIN_SIZES:
                x = own.edges.sort_values()
                law = np.polyfit(np.log(own.edges), np.log(own[cost]), 1)
                axes.plot(x, np.exp(np.polyval(law, np.log(x))), c=style["palette"][label], lw=0.7)
        axes.set(xlabel="edges of the whole network", ylabel=SCORES[cost])
        plotting.logarithmic(axes, "xy")
    plotting.legend_below(drawing)
    table = medians.astype({"nodes": int, "edges": int}).sort_values(["label", "edges"])
    rows = table.rename(columns={"label": "method"} | SCORES).to_dict("records")
    caption = f"Cost against size, for methods {setting}: the median fit on each network."
    figure = Figure(name, f"{caption} A line is a power law, by least squares.", drawing)
    return [figure, ReportTable(name, caption, rows, folded=True)]
