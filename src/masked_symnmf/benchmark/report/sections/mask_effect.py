"""Gains by network and by the way in which pairs were hidden."""

from collections.abc import Iterator

import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.contests import contests
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section, scored
from masked_symnmf.benchmark.report.intervals import difference, number
from masked_symnmf.benchmark.report.naming import hiding
from masked_symnmf.benchmark.report.study import (
    CONDITION,
    MIN_NODES,
    Study,
    commonest,
    groups,
    masked_twins,
    where,
    with_classes,
)

MIN_DESIGNS = 3
COLOUR_LIMIT = 0.2


def section(study: Study) -> Section:
    runs = with_classes(where(study.on_networks, informative_mask=False))
    part = Section(
        "Network by network",
        "Mean differences in AMI on the same masks. Only a method beside its own zero-filled twin "
        "shows the worth of the mask alone.",
        runs,
    )
    rows = []
    for name, title, pairs in _contrasts(runs[~runs.ablation]):
        conditions = [
            {"comparison": title, "network": own.network.iloc[0], "design": f"{design} {rate:g}"}
            | {"AMI": difference(own, "ami"), "pairs": scored(own)}
            for (_, design, rate), own in pairs.groupby(CONDITION)
        ]
        rows += conditions
        if groups(pairs.dropna(subset=["ami", "ami_other"]), CONDITION[1:]).ngroups >= MIN_DESIGNS:
            caption = (
                f"{title}. A star marks a 95% interval over masks and seeds that excludes zero. A "
                f"network of under {MIN_NODES} nodes gets no colour."
            )
            part.items.append(Figure(f"mask-effect-{name}", caption, _heatmap(title, pairs)))
    if rows:
        caption = "Each network's difference, with its interval."
        part.items.append(ReportTable("mask-effect", caption, rows, folded=True))
    return part


def _contrasts(runs: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    for method, pairs in groups(masked_twins(runs).assign(masked=True), "method"):
        title = f"What the mask adds to {pairs.title.iloc[0]}"
        yield method, title, commonest(pairs, ["method"])
    for contest in contests(runs[runs.masked]):
        baselines = contest.fits[contest.fits.family == "baseline"].drop_duplicates("label")
        leiden = baselines.label[baselines.method.str.startswith("leiden")]
        rivals = [*leiden, *(label for label in contest.ranked if label in set(baselines.label))]
        if rivals and contest.of(contest.subject).family.iloc[0] != "baseline":
            rival = contest.of(rivals[0]).method.max()
            title = f"The lead of {contest.subject} over {rivals[0]}, {contest.setting}"
            name = (
                rival
                if contest.count == "known" or rival == "leiden"
                else f"{rival}-{contest.count}"
            )
            yield name, title, contest.pairs(contest.subject, rivals[0])


def _heatmap(title: str, pairs: pd.DataFrame) -> plotting.Figure:
    cells = pd.DataFrame(
        {"network": own.network.iloc[0], "hiding": hiding(design, rate)}
        | {"gain": (gain := difference(own, "ami")).value, "is_clear": gain.sign != 0}
        | {"is_tiny": own.nodes.max() < MIN_NODES}
        for (_, design, rate), own in pairs.groupby(CONDITION)
    ).drop_duplicates(["network", "hiding"])
    cells["text"] = [
        number(g, 2, signed=True) + "*" * c for g, c in zip(cells.gain, cells.is_clear, strict=True)
    ]
    cells["gain"] = cells.gain.mask(cells.is_tiny & cells.gain.notna(), 0)
    gains, texts = (
        cells.pivot(index="network", columns="hiding", values=x)[cells.hiding.unique()]
        for x in ("gain", "text")
    )
    return plotting.heatmap(gains, texts, title, "difference in AMI", COLOUR_LIMIT)
