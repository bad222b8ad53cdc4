"""Where the mask helps, and where it does not."""

from collections.abc import Iterator

import pandas as pd
import seaborn as sns

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, Section, Table, scored
from masked_symnmf.benchmark.report.intervals import difference
from masked_symnmf.benchmark.report.results import (
    CELL,
    RECOMMENDED,
    Results,
    commonest,
    groups,
    masked_twins,
    method_name,
    paired,
    where,
    with_classes,
)

TITLE = "Where the mask helps"
MIN_CELLS = 4
COLOUR_LIMIT = 0.2


def section(results: Results) -> Section:
    runs = with_classes(where(results.on_networks, informative_mask=False))
    part = Section(
        TITLE,
        "Mean paired differences in AMI. Blue favours the method that knows the mask, and red the "
        "one that reads hidden pairs as non-edges. A star marks a 95% interval that excludes zero. "
        "Only a method beside its own zero-filled twin shows the worth of the mask alone.",
        runs,
    )
    rows = []
    for name, title, pairs in _contrasts(runs):
        cells = [
            {"comparison": title, "network": dataset, "design": f"{design} {rate:g}"}
            | {"AMI": difference(cell, "ami"), "pairs": scored(cell)}
            for (dataset, design, rate), cell in pairs.groupby(CELL)
        ]
        if len(cells) >= MIN_CELLS:
            part.items.append(Figure(f"mask-effect-{name}", f"{title}.", _heatmap(cells)))
            rows += cells
            if not part.findings and pairs.design.nunique() > 2:
                part.findings.append(_finding(title, pairs))
    if rows:
        part.items.append(Table("mask-effect", "The same, with intervals.", rows, folded=True))
    return part


def _contrasts(runs: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    for method, pairs in groups(masked_twins(runs).assign(masked=True), "method"):
        title = f"{method_name(method)} with the mask less the same method zero-filled"
        yield method, title, commonest(pairs, ["method"])
    own = where(runs, method=RECOMMENDED, masked=True)
    for count, rival in (("known", "leiden-tuned"), ("auto", "leiden")):
        pairs = paired(where(own, count=count), where(runs, method=rival, count=count))
        yield rival, f"find_communities (count {count}) less {method_name(rival)}", pairs


def _heatmap(cells: list[dict]) -> plotting.Figure:
    frame = pd.DataFrame(cells)
    frame["gain"] = [gain.value for gain in frame.AMI]
    frame["text"] = [f"{gain.value:+z.2f}{'*' if gain.sign else ''}" for gain in frame.AMI]
    gains, texts = (
        frame.pivot(index="network", columns="design", values=x) for x in frame[["gain", "text"]]
    )
    drawing = plotting.Figure((plotting.PAGE_WIDTH, 0.27 * len(gains) + 1), layout="constrained")
    axes = sns.heatmap(
        gains,
        annot=texts,
        fmt="",
        annot_kws={"size": 6.5},
        cmap="RdBu",
        vmin=-COLOUR_LIMIT,
        vmax=COLOUR_LIMIT,
        linewidths=1,
        cbar=False,
        xticklabels=list(gains.columns),
        yticklabels=list(gains.index),
        ax=drawing.subplots(),
    )
    axes.set(xlabel="design and rate", ylabel="")
    axes.tick_params(length=0, labelsize=7, labelrotation=0)
    for label in axes.get_xticklabels():
        label.set(rotation=35, horizontalalignment="right", rotation_mode="anchor")
    axes.grid(False)
    return drawing


def _finding(title: str, pairs: pd.DataFrame) -> str:
    gains = {
        f"{design} {rate:g}": gain
        for (design, rate), cells in groups(pairs, ["design", "rate"])
        if pd.notna((gain := difference(cells, "ami")).value) and rate > 0
    }
    if not gains:
        return f"{title}: no scored fits with pairs hidden."
    worst, best = (end(gains, key=lambda design: gains[design].value) for end in (min, max))
    return f"{title}, in AMI, runs from {gains[worst]} under {worst} to {gains[best]} under {best}."
