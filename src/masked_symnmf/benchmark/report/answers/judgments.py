"""Which method groups judgments best? Networks on the same items are one piece of evidence."""

from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.contests import Contest, contests
from masked_symnmf.benchmark.report.document import Answer, Figure, ReportTable, Section, counted
from masked_symnmf.benchmark.report.intervals import mean, number
from masked_symnmf.benchmark.report.naming import RECOMMENDED
from masked_symnmf.benchmark.report.study import CONDITION, Study, groups, labelled, where

QUESTION = "Which method groups judgments best?"
_SCORES = {"ami": "AMI", "pair_f1": "pairwise F1", "pair_precision": "pairwise precision"}
_SCORES |= {"pair_recall": "pairwise recall", "n_found": "groups found", "seconds": "seconds"}
_TIE = 0.005  # in AMI: a smaller lead counts as neither a win nor a loss
_FEWEST_PAIRS = 20  # for a point of the calibration curve


def answer(study: Study) -> Answer | None:
    if not (held := _contests(study)):
        return None
    leads = [row for contest in held for row in _leads(contest)]
    caption = "Mean AMI on each source. A method that missed one of its networks has no mark there."
    about = (
        "Mean leads over the sources that both ran on, with intervals across those sources. A lead "
        f"under {_TIE} is neither won nor lost."
    )
    return Answer(
        QUESTION,
        [_verdict(contest) for contest in held],
        Figure("judgments", caption, _picture(held)),
        ReportTable("judgments-leads", about, leads),
    )


def section(study: Study) -> Section:
    part = Section(
        "Judgments by source",
        "A source's score is the mean over its networks, each a mean over the seeds. An item that "
        "a method leaves unassigned counts as a group of its own.",
        study.on_judgments.query("holdout == 0"),
    )
    for contest in _contests(study):
        for score, name in _SCORES.items():
            table = by_source(contest.fits, score)
            rows = [{"source": source, **row} for source, row in table.to_dict("index").items()]
            if score == "ami" and len(sample := _evidence(contest)) > 1:
                total = f"mean of {counted(len(sample), _kind(contest))}"
                rows.append({"source": total, **sample.mean(skipna=False)})
            caption = f"By source, for methods {contest.setting}: {name}."
            stem = f"judgments-{score}-{contest.count}"
            part.items.append(ReportTable(stem, caption, rows, folded=score != "ami"))
    return part


def calibration(study: Study) -> Section:
    fits = labelled(where(study.on_judgments.query("holdout > 0")))
    part = Section(
        "How far same_probability can be trusted",
        "Judged pairs were kept from the fit. Their chances of being the same are set against "
        "the true classes, not the answers. A pair counts once for each seed that held it out.",
        fits,
    )
    if fits.empty or "tenth" not in study.curves:
        return part
    points = fits[["cell", "label", "source"]].merge(study.curves.dropna(subset="tenth"))
    shares = ["same_probability", "share_same"]
    points[shares] = points[shares].mul(points.pairs, axis=0)
    sums = points.groupby(["label", "source", "tenth"])[["pairs", *shares]].sum()
    sums[shares] = sums[shares].div(sums.pairs, axis=0)
    sums = sums.reset_index().astype({"tenth": int, "pairs": int})

    drawing, grid = plotting.panels(sums.label.nunique(), 1, 3.2)
    for (axes,), (label, of_label) in zip(grid, groups(sums, "label"), strict=True):
        axes.plot([0, 1], [0, 1], color="#999999", linewidth=0.7)
        shown = groups(of_label[of_label.pairs >= _FEWEST_PAIRS], "source")
        for index, (source, own) in enumerate(shown):
            style = plotting.nth_style(index, shown.ngroups)
            axes.plot(own.same_probability, own.share_same, label=source, **style)
        axes.set(title=label, xlabel="same_probability", ylabel="share in one true class")
    plotting.legend_below(drawing)
    caption = f"Each tenth of probability that holds {_FEWEST_PAIRS} held-out pairs or more."
    rows = sums.rename(columns={"label": "method"}).to_dict("records")
    part.items += [
        Figure("calibration", caption, drawing),
        ReportTable("calibration", "The numbers of this curve, in every tenth.", rows, folded=True),
    ]
    return part


def by_source(fits: pd.DataFrame, score: str) -> pd.DataFrame:
    """A row for each source and a column for each label, empty where a condition is missing."""
    means = groups(fits, ["source", *CONDITION, "label"])[score].mean().unstack("label")
    table = means.groupby("source").agg(lambda values: values.mean(skipna=False))
    return table.loc[fits.source.unique(), fits.label.unique()]


def _contests(study: Study) -> list[Contest]:
    found = contests(study.on_judgments.query("holdout == 0"))
    for fits in (contest.fits for contest in found):
        fits.loc[fits.method == RECOMMENDED, "label"] += " as ties"
    return sorted((c for c in found if c.ranked), key=lambda contest: contest.count != "auto")


def _evidence(contest: Contest, score: str = "ami") -> pd.DataFrame:
    """By source, without the simulated ones unless there are no others."""
    fits = contest.fits
    table = by_source(fits, score)
    return table if fits.simulated.all() else table.loc[fits.source[~fits.simulated].unique()]


def _kind(contest: Contest) -> str:
    return "simulated source" if contest.fits.simulated.all() else "real source"


def _leads(contest: Contest) -> list[dict[str, Any]]:
    ami, f1, subject = _evidence(contest), _evidence(contest, "pair_f1"), contest.subject
    rows = [
        {"count": contest.count, "method": subject, "over": rival, "lead in AMI": mean(gains)}
        | {"in pairwise F1": mean(f1[subject] - f1[rival])}
        | {"sources won": int((gains > _TIE).sum()), "lost": int((gains < -_TIE).sum())}
        | {"of": len(gains), "worst source": gains.idxmin(), "lead there": gains.min()}
        for rival in ami.columns.drop(subject)
        if len(gains := (ami[subject] - ami[rival]).dropna())
    ]
    return sorted(rows, key=lambda row: row["lead in AMI"].value)


def _verdict(contest: Contest) -> str:
    own = _evidence(contest)[contest.subject].dropna()
    text = (
        f"Among methods {contest.setting}, {contest.subject} has a mean AMI of "
        f"{number(own.mean())} on {counted(len(own), _kind(contest))}."
    )
    for row in _leads(contest)[:1]:
        text += (
            f" Its strongest rival is {row['over']}. Its lead over that is "
            f"{row['lead in AMI'].in_words()}: it wins on {row['sources won']} and loses on "
            f"{row['lost']}, and does worst on {row['worst source']} "
            f"({number(row['lead there'], signed=True)})."
        )
    return text


def _picture(held: list[Contest]) -> Any:
    sources = list(pd.concat([contest.fits.source for contest in held]).unique())
    styles = plotting.line_styles(pd.concat([contest.fits for contest in held]))
    drawing, (row,) = plotting.panels(1, len(held), 0.42 * len(sources) + 0.6, sharey=True)
    for axes, contest in zip(row, held, strict=True):
        table = by_source(contest.fits, "ami").reindex(sources)
        shifts = np.linspace(-0.4, 0.4, table.shape[1] + 2)[1:-1]
        for shift, (label, values) in zip(shifts, table.items(), strict=True):
            style = styles[label] | {"linestyle": "", "markersize": 4.5}
            axes.plot(values, np.arange(len(sources)) + shift, label=label, **style)
        plotting.name_rows(axes, sources)
        axes.grid(False, axis="y")
        for place in range(0, len(sources), 2):
            axes.axhspan(place - 0.5, place + 0.5, color="#f4f4f4", zorder=0, linewidth=0)
        axes.set(title=contest.setting.capitalize(), xlabel="AMI")
    plotting.legend_below(drawing)
    return drawing
