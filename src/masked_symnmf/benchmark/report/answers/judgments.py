"""Which method groups judgments best? Networks on the same items are one piece of evidence."""

from typing import Any

import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.contests import (
    Contest,
    by_source,
    on_judgments,
    without_simulated,
)
from masked_symnmf.benchmark.report.document import Answer, Figure, ReportTable, Section
from masked_symnmf.benchmark.report.intervals import mean, number
from masked_symnmf.benchmark.report.naming import SCORES
from masked_symnmf.benchmark.report.study import Study, groups, labelled, where
from masked_symnmf.network.wording import counted

QUESTION = "Which method groups judgments best?"
_SCORES = ("ami", "pair_f1", "pair_precision", "pair_recall", "n_found", "seconds")
_TIE = 0.005  # in AMI: a smaller lead counts as neither a win nor a loss
_FEWEST_PAIRS = 20  # for a point of the calibration curve


def answer(study: Study) -> Answer | None:
    if not (held := on_judgments(study)):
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
    for contest in on_judgments(study):
        for score in _SCORES:
            table = by_source(contest.fits, score)
            rows = [{"source": source, **row} for source, row in table.to_dict("index").items()]
            if score == "ami" and len(sample := _evidence(contest)) > 1:
                total = f"mean of {counted(len(sample), _kind(contest))}"
                rows.append({"source": total, **sample.mean(skipna=False)})
            caption = f"By source, for methods {contest.setting}: {SCORES[score]}."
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
        shown = of_label[of_label.pairs >= _FEWEST_PAIRS]
        plotting.lines(axes, shown, *shares, **plotting.by_shade(sums.source))
        axes.set(title=label, xlabel="same_probability", ylabel="share in one true class")
    plotting.legend_below(drawing)
    caption = f"Each tenth of probability that holds {_FEWEST_PAIRS} held-out pairs or more."
    rows = sums.rename(columns={"label": "method"}).to_dict("records")
    part.items += [
        Figure("calibration", caption, drawing),
        ReportTable("calibration", "The numbers of this curve, in every tenth.", rows, folded=True),
    ]
    return part


def _evidence(contest: Contest, score: str = "ami") -> pd.DataFrame:
    return by_source(without_simulated(contest).fits, score)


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
    rows = max(contest.fits.source.nunique() for contest in held)
    drawing, (row,) = plotting.panels(1, len(held), 0.42 * rows + 0.6)
    for axes, contest in zip(row, held, strict=True):
        table = by_source(contest.fits, "ami").rename_axis("source").reset_index()
        marks = table.melt("source", var_name="label", value_name="AMI")
        colours = contest.fits[["label", "colour"]].drop_duplicates("label")
        plotting.points(axes, marks.merge(colours), "AMI", "source")
        axes.set_title(contest.setting.capitalize())
    plotting.legend_below(drawing)
    return drawing
