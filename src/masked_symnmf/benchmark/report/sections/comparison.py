"""Methods against each other: mean ranks and paired differences."""

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, Section, Table, counted, scored
from masked_symnmf.benchmark.report.intervals import difference
from masked_symnmf.benchmark.report.results import (
    CASE,
    CELL,
    RECOMMENDED,
    Results,
    groups,
    labelled,
    paired,
    where,
    with_classes,
)

TITLE = "Methods compared"
COVERAGE = 0.75  # of the cases, for a method to be ranked
_COUNTS = {"known": "given the true count", "auto": "choosing the count"}
_MEANS = {
    "ami": "AMI",
    "ari": "ARI",
    "nmi": "NMI",
    "n_found": "communities found",
    "auc": "AUC",
    "average_precision": "average precision",
    "seconds": "seconds",
}


def section(results: Results) -> Section:
    runs = where(results.on_networks)
    runs = with_classes(runs[~runs.ablation])
    part = Section(
        TITLE,
        "A cell is a network, a design and a rate; each cell weighs the same. Intervals cover "
        "chance in masks and seeds on these networks, not the choice of networks: the counts of "
        "networks won and lost speak to that. AUC and average precision are on hidden pairs.",
        runs,
    )
    for count, fits in groups(runs, "count"):
        fits = labelled(fits)
        if fits.label.nunique() < 2 or (fits.family == "symnmf").all():
            continue
        setting = _COUNTS.get(count, f"given {count} communities")
        ranks = mean_ranks(fits)
        own = where(fits, method=RECOMMENDED, masked=True, informative_mask=False)
        reference = own.label.iloc[0] if len(own) else fits.label.value_counts().idxmax()
        if len(ranks) > 1:
            caption = (
                f"Methods {setting}: mean rank over the cells that all of them ran (1 is best; a "
                "method with a failed fit is last in that cell), and mean scores."
            )
            part.items.append(Table(f"ranks-{count}", caption, ranks))
        if rows := _differences(fits, reference):
            caption = f"{reference} less each other method {setting}, on the same masks."
            name = f"differences-{count}"
            names = [f"{row['less']} ({counted(row['of'], 'network')})" for row in rows]
            part.items += [
                Figure(name, caption, plotting.forest(names, rows)),
                Table(name, caption, rows),
            ]
            part.findings.append(_finding(reference, setting, rows))
        part.items.append(_by_network(count, setting, fits))
    return part


def mean_ranks(fits: pd.DataFrame) -> list[dict]:
    """One row for each label that ran on most cases, best first."""
    cases = groups(fits, CASE).ngroups
    fits = fits[groups(fits, "label").cell.transform("size") >= COVERAGE * cases]
    fits = fits[groups(fits, CASE).label.transform("nunique") == fits.label.nunique()]
    cells = groups(fits, [*CELL, "label"])
    means = cells[list(_MEANS)].mean()
    failed = cells.status.agg(lambda status: (status != "ok").any()).astype(bool)
    ranks = means[["ami", "ari"]].mask(failed, -np.inf, axis=0).groupby(CELL).rank(ascending=False)
    rows = [
        {"method": label}
        | {f"rank by {x.upper()}": ranks[x].xs(label, level="label").mean() for x in ranks}
        | means.xs(label, level="label").mean().rename(_MEANS).to_dict()
        | {"cells": groups(own, CELL).ngroups, "fits": scored(own)}
        for label, own in groups(fits, "label")
    ]
    return sorted(rows, key=lambda row: row["rank by AMI"])


def _differences(fits: pd.DataFrame, reference: str) -> list[dict]:
    rows = []
    for label, other in groups(fits[fits.label != reference], "label"):
        pairs = paired(where(fits, label=reference), other)
        if len(pairs) < min(2, (fits.label == reference).sum()):  # met once, as for a curve
            continue
        networks = {name: difference(of_one, "ami") for name, of_one in groups(pairs, "dataset")}
        worst = min(networks, key=lambda name: np.nan_to_num(networks[name].value, nan=np.inf))
        rows.append(
            {"less": label, **{_MEANS[x]: difference(pairs, x) for x in ("ami", "ari", "auc")}}
            | {"networks won": sum(gain.sign > 0 for gain in networks.values())}
            | {"lost": sum(gain.sign < 0 for gain in networks.values()), "of": len(networks)}
            | {"worst network": worst, "its AMI difference": networks[worst].value}
            | {"pairs": scored(pairs)}
        )
    return sorted(rows, key=lambda row: np.nan_to_num(row["AMI"].value, nan=np.inf))


def _finding(reference: str, setting: str, rows: list[dict]) -> str:
    """Against the nearest rival among those that met the reference on most networks."""
    rivals = [row for row in rows if not row["less"].startswith(reference)] or rows
    most = max(row["of"] for row in rivals)
    rival = next(row for row in rivals if row["of"] >= COVERAGE * most)
    return (
        f"Among methods {setting}, the AMI of {reference} less that of its nearest rival, "
        f"{rival['less']}, is {rival['AMI']}: clearly ahead on {rival['networks won']} and clearly "
        f"behind on {rival['lost']} of {rival['of']} networks."
    )


def _by_network(count: str, setting: str, fits: pd.DataFrame) -> Table:
    rows = [
        {"network": dataset, "design": f"{design} {rate:g}"}
        | groups(cell, "label").ami.mean().to_dict()
        | {"fits": scored(cell)}
        for (dataset, design, rate), cell in fits.groupby(CELL)
    ]
    return Table(f"ami-{count}", f"Mean AMI in each cell, for methods {setting}.", rows, True)
