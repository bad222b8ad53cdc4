"""Methods against each other: mean ranks and paired differences."""

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.contests import COVERAGE, Contest, contests
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section, scored
from masked_symnmf.benchmark.report.intervals import difference
from masked_symnmf.benchmark.report.study import (
    CASE,
    CONDITION,
    Study,
    for_headlines,
    groups,
    where,
    with_classes,
)

_MEANS = {
    "ami": "AMI",
    "ari": "ARI",
    "nmi": "NMI",
    "n_found": "communities found",
    "auc": "AUC",
    "average_precision": "average precision",
    "seconds": "seconds",
}
_HEADINGS = {"less": "lead over", "cells": "conditions", "its AMI difference": "lead there"}


def section(study: Study) -> Section:
    runs = where(study.on_networks)
    runs = with_classes(runs[~runs.ablation])
    part = Section(
        "Methods compared",
        "Each situation weighs the same, and within it each condition. For a family of real "
        "networks an interval is over its networks. Elsewhere it covers chance in the masks and "
        "seeds on these networks alone, and the counts of networks clearly won and lost speak to "
        "the rest. AUC and average precision are on hidden pairs.",
        runs,
    )
    for contest in contests(for_headlines(runs)):
        if contest.fits.label.nunique() < 2 or (contest.fits.family == "symnmf").all():
            continue
        count, setting = contest.count, contest.setting
        if len(ranks := mean_ranks(contest.fits)) > 1:
            caption = (
                f"Methods {setting}: mean rank over the conditions that all of them ran (1 is "
                "best; a method with a fit that did not end well is last there), and mean scores."
            )
            part.items.append(ReportTable(f"ranks-{count}", caption, ranks, headings=_HEADINGS))
        if rows := _differences(contest):
            caption = f"The lead of {contest.subject} over each other method {setting}."
            names = [row["less"] for row in rows]
            colours = [contest.of(row["less"]).colour.iloc[0] for row in rows]
            drawing = plotting.forest(names, rows, colours, f"lead of {contest.subject}")
            name = f"differences-{count}"
            part.items += [
                Figure(name, caption, drawing),
                ReportTable(name, caption, rows, headings=_HEADINGS),
            ]
    part.items += [
        _by_network(contest) for contest in contests(runs) if contest.fits.label.nunique() > 1
    ]
    return part


def mean_ranks(fits: pd.DataFrame) -> list[dict]:
    """One row for each label that ran on most cases, best first."""
    fits = fits[groups(fits, CASE).label.transform("nunique") > 1]
    cases = groups(fits, "label").cell.transform("size")
    fits = fits[cases >= COVERAGE * cases.max()]
    fits = fits[groups(fits, CASE).label.transform("nunique") == fits.label.nunique()]
    conditions = groups(fits, ["situation", *CONDITION, "label"])
    means = conditions[list(_MEANS)].mean()
    failed = conditions.status.agg(lambda status: (status != "ok").any()).astype(bool)
    ranks = (
        means[["ami", "ari"]].mask(failed, -np.inf, axis=0).groupby(CONDITION).rank(ascending=False)
    )
    table = ranks.rename(columns=lambda x: f"rank by {x.upper()}").join(
        means.rename(columns=_MEANS)
    )
    table = table.groupby(["label", "situation"]).mean().groupby("label").mean()
    rows = [
        {"method": label, **table.loc[label].to_dict()}
        | {"cells": groups(own, CONDITION).ngroups, "fits": scored(own)}
        for label, own in groups(fits, "label")
    ]
    return sorted(rows, key=lambda row: row["rank by AMI"])


def _differences(contest: Contest) -> list[dict]:
    rows, subject = [], contest.subject
    for label in contest.fits.label.unique():
        pairs = contest.pairs(subject, label)
        scored_pairs = len(pairs.dropna(subset=["ami", "ami_other"]))
        if label == subject or scored_pairs < min(2, len(contest.of(subject))):  # as for a curve
            continue
        networks = {
            name: difference(of_one.assign(in_family=False), "ami")
            for name, of_one in groups(pairs, "dataset")
        }
        worst = min(networks, key=lambda name: np.nan_to_num(networks[name].value, nan=np.inf))
        rows.append(
            {"less": label, **{_MEANS[x]: difference(pairs, x) for x in ("ami", "ari", "auc")}}
            | {"networks won": sum(gain.sign > 0 for gain in networks.values())}
            | {"lost": sum(gain.sign < 0 for gain in networks.values()), "of": len(networks)}
            | {"worst network": worst, "its AMI difference": networks[worst].value}
            | {"pairs": scored(pairs)}
        )
    return sorted(rows, key=lambda row: np.nan_to_num(row["AMI"].value, nan=np.inf))


def _by_network(contest: Contest) -> ReportTable:
    rows = [
        {"network": dataset, "design": f"{design} {rate:g}"}
        | groups(fits, "label").ami.mean().to_dict()
        | {"fits": scored(fits)}
        for (dataset, design, rate), fits in contest.fits.groupby(CONDITION)
    ]
    caption = f"Mean AMI in each condition, for methods {contest.setting}."
    return ReportTable(f"ami-{contest.count}", caption, rows, folded=True)
