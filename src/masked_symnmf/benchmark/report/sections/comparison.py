"""Methods against each other: paired differences."""

import numpy as np

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.contests import Contest, contests
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section, scored
from masked_symnmf.benchmark.report.intervals import difference, outcomes, source_means, trials
from masked_symnmf.benchmark.report.naming import SCORES
from masked_symnmf.benchmark.report.study import (
    CONDITION,
    MIN_NODES,
    Study,
    for_headlines,
    groups,
    where,
    with_classes,
)

_HEADINGS = {"less": "lead over", "its AMI difference": "lead there"}
_HEADINGS |= {"networks won": "sources won", "worst network": "worst source"}


def section(study: Study) -> Section:
    runs = where(study.on_networks)
    runs = with_classes(runs[~runs.ablation])
    part = Section(
        "Methods compared",
        "Each source weighs the same, and within it each condition. A source is won or lost when "
        "the interval over its seeds excludes zero, as it does when every seed gives the same "
        "difference. These intervals are not corrected for their number. AUC is on hidden pairs. "
        f"Networks of under {MIN_NODES} nodes are left out of the leads, if there are others.",
        runs,
    )
    for contest in contests(for_headlines(runs)):
        if contest.fits.label.nunique() < 2 or (contest.fits.family == "symnmf").all():
            continue
        if rows := _differences(contest):
            caption = f"The lead of {contest.subject} over each other method {contest.setting}."
            names = [row["less"] for row in rows]
            colours = [contest.of(row["less"]).colour.iloc[0] for row in rows]
            drawing = plotting.forest(names, rows, colours, f"lead of {contest.subject}")
            name = f"differences-{contest.count}"
            part.items += [
                Figure(name, caption, drawing),
                ReportTable(name, caption, rows, headings=_HEADINGS),
            ]
    part.items += [
        _by_network(contest) for contest in contests(runs) if contest.fits.label.nunique() > 1
    ]
    return part


def _differences(contest: Contest) -> list[dict]:
    rows, subject = [], contest.subject
    for label in contest.fits.label.unique():
        pairs = contest.pairs(subject, label)
        scored_pairs = len(pairs.dropna(subset=["ami", "ami_other"]))
        if label == subject or scored_pairs < min(2, len(contest.of(subject))):
            continue
        won = list(outcomes(pairs, "ami").values())
        gains = source_means(pairs, pairs.ami - pairs.ami_other)
        rows.append(
            {"less": label, **{SCORES[x]: difference(pairs, x) for x in ("ami", "ari", "auc")}}
            | {"networks won": won.count(1), "lost": won.count(-1), "of": len(won)}
            | {"worst network": gains.idxmin(), "its AMI difference": gains.min()}
            | {"pairs": scored(pairs), "interval over": trials(pairs)}
        )
    return sorted(rows, key=lambda row: np.nan_to_num(row["AMI"].value, nan=np.inf))


def _by_network(contest: Contest) -> ReportTable:
    rows = [
        {"network": fits.network.iloc[0], "design": f"{design} {rate:g}"}
        | groups(fits, "label").ami.mean().to_dict()
        | {"fits": scored(fits)}
        for (_, design, rate), fits in contest.fits.groupby(CONDITION)
    ]
    caption = f"Mean AMI in each condition, for methods {contest.setting}."
    return ReportTable(f"ami-{contest.count}", caption, rows, folded=True)
