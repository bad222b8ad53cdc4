"""Ranks over the sources, and tests of whether the methods differ."""

import textwrap
from typing import Any

import pandas as pd

from masked_symnmf.benchmark.report import plotting, ranks
from masked_symnmf.benchmark.report.contests import Contest, all_contests, by_source
from masked_symnmf.benchmark.report.document import (
    Figure,
    ReportTable,
    Section,
    listed,
    scored,
)
from masked_symnmf.benchmark.report.intervals import number, source_means
from masked_symnmf.benchmark.report.naming import SCORES
from masked_symnmf.benchmark.report.study import CONDITION, Study, groups
from masked_symnmf.network.wording import counted

_MEANS = ("ami", "ari", "nmi", "n_found", "auc", "average_precision", "seconds")
_FEWEST_TO_TELL = 6  # sources: with fewer, Wilcoxon's two-sided p is above 0.05 whatever happens


def section(study: Study) -> Section:
    part = Section(
        "Ranks and tests",
        "Each source counts once, with its mean over the cases that all the ranked methods ran. A "
        "fit that did not end well scores 0 in the ranks and tests. Friedman's test asks whether "
        "the methods differ at all. Wilcoxon's signed-rank test, two-sided, sets one method "
        "against each other, and Holm's correction allows for the number of those tests. A "
        "baseline that always chooses its count joins those given one, if no other kind chooses.",
        study.runs.head(0),
    )
    for name, contest in all_contests(study).items():
        if (fits := contest.on_common_cases()).label.nunique() > 1:
            _add(part, name, contest, fits, study.manifest.get("scores", []))
    return part


def _add(part: Section, name: str, contest: Contest, fits: pd.DataFrame, extra: list[str]) -> None:
    ami, ari = (by_source(fits.fillna({score: 0}), score) for score in ("ami", "ari"))
    mean_ranks, by_ari = ranks.ranks(ami).mean().sort_values(), ranks.ranks(ari).mean()
    rows = [
        {"method": label, "rank by AMI": rank, "rank by ARI": by_ari[label]}
        | {SCORES.get(x, x): source_means(own, own[x]).mean() for x in (*_MEANS, *extra)}
        | {"cells": groups(own, CONDITION).ngroups, "fits": scored(own)}
        for label, rank in mean_ranks.items()
        for own in [fits[fits.label == label]]
    ]
    among = f"Methods {contest.setting}, on {counted(len(ami), 'source')}"
    caption = f"{among}: mean ranks (1 is best) and mean scores."
    table = ReportTable(f"ranks-{name}", caption, rows, headings={"cells": "conditions"})
    if len(ami) == 1:
        part.findings.append(f"{among}: no test across networks is possible.")
        part.items.append(table)
        return

    reference = contest.subject if contest.subject in ami else mean_ranks.index[0]
    tests = _tests(ami[mean_ranks.index], reference)
    part.findings.append(f"{among}: {_finding(ami, reference, tests)}")
    critical = ranks.critical_difference(ami)
    caption = (
        f"{among}: critical-difference diagram of the ranks by AMI. A bar joins methods that "
        f"Nemenyi's test does not tell apart at the {ranks.ALPHA:.0%} level."
    )
    part.items += [
        Figure(f"critical-difference-{name}", caption, _diagram(mean_ranks, critical, fits)),
        ReportTable(f"tests-{name}", f"{among}: Wilcoxon's test of {reference}, in AMI.", tests),
        table,
    ]


def _tests(scores: pd.DataFrame, reference: str) -> list[dict]:
    p_values, ranked = ranks.wilcoxon(scores, reference), ranks.ranks(scores)
    return [
        {"against": label, "mean lead": (scores[reference] - scores[label]).mean()}
        | {"ahead on": int((ranked[reference] < ranked[label]).sum())}
        | {"behind on": int((ranked[reference] > ranked[label]).sum())}
        | {"p": ranks.PValue(p_values[label]), "p, Holm": ranks.PValue(corrected)}
        for label, corrected in ranks.holm(p_values).items()
    ]


def _finding(scores: pd.DataFrame, reference: str, tests: list[dict]) -> str:
    text = f"{reference} has a mean rank of {number(ranks.ranks(scores)[reference].mean(), 2)}."
    if (methods := scores.shape[1]) > 2:
        statistic, p = ranks.friedman(scores)
        text += f" Friedman's χ² is {statistic:.1f} on {methods - 1} degrees of freedom (p: {p})."
    if len(scores) < _FEWEST_TO_TELL:
        return f"{text} With under {_FEWEST_TO_TELL} sources Wilcoxon's test cannot show any lead."
    clear = [
        f"{'ahead of' if test['mean lead'] > 0 else 'behind'} {test['against']}"
        for test in tests
        if test["p, Holm"] < ranks.ALPHA
    ]
    verdict = listed(clear) or "told apart from no other"
    return f"{text} At {ranks.ALPHA:.0%}, with Holm's correction, {reference} is {verdict}."


def _diagram(mean_ranks: pd.Series, critical: float, fits: pd.DataFrame) -> plotting.Figure:
    count, cliques = len(mean_ranks), ranks.cliques(mean_ranks, critical)
    colours, top = dict(zip(fits.label, fits.colour, strict=True)), 0.35 * len(cliques) + 0.7
    depth = top + (count - 1) // 2 + 0.5
    drawing, axes = plotting.wide(0.28 * depth + 0.1)
    for place, (label, rank) in enumerate(mean_ranks.items()):
        is_left = place < count / 2
        x, y = (0.9, top + place) if is_left else (count + 0.1, top + count - 1 - place)
        axes.plot([rank, rank, x], [0, y, y], color=colours[label], clip_on=False)
        words = textwrap.fill(f"{label} ({rank:.2f})", 30)
        beside = (-3, 0) if is_left else (3, 0)
        style: dict[str, Any] = {"textcoords": "offset points", "annotation_clip": False}
        side = "right" if is_left else "left"
        axes.annotate(words, (x, y), beside, ha=side, va="center", **style)
    for place, ends in enumerate(cliques, start=1):
        axes.plot(ends, [0.35 * place] * 2, color="black", linewidth=2.5, clip_on=False)
    axes.set(xlim=(1, count), ylim=(depth, 0), xticks=range(1, count + 1), yticks=[])
    axes.set_title(f"Mean rank; the critical difference is {critical:.2f}")
    axes.xaxis.tick_top()
    axes.spines[:].set_visible(False)
    axes.spines.top.set_visible(True)
    axes.grid(False)
    return drawing
