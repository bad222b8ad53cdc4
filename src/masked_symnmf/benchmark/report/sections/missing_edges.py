"""Methods against each other at ranking pairs that they did not see."""

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.contests import Contest
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section
from masked_symnmf.benchmark.report.intervals import number
from masked_symnmf.benchmark.report.naming import SCORES
from masked_symnmf.benchmark.report.study import CASE, Study, labelled, where


def section(study: Study) -> Section:
    """For the cases in which some fit ranked pairs, and has no other score."""
    runs = where(study.on_networks).dropna(subset="average_precision")
    cases = runs.loc[runs.ami.isna(), CASE].drop_duplicates()
    part = Section(
        "Finding missing edges",
        "Pairs whose truth is known were hidden, and each method ranked them. The score is their "
        "average precision.",
        runs[~runs.ablation].merge(cases),
    )
    return _filled(part, "missing-edges", "average_precision", "hidden")


def held_out(study: Study) -> Section:
    """For experiments in which every fit had a holdout. Judgments have their calibration."""
    runs = study.runs[study.runs.holdout.groupby(study.runs.experiment).transform("min") > 0]
    part = Section(
        "Ranking held-out pairs",
        "A share of the observed pairs, the holdout, was kept from each fit, and the method ranked "
        "them. No labels are needed for this score.",
        where(
            runs[(runs.status != "skipped") & ~(runs.judged & runs.cell.isin(study.curves.cell))]
        ),
    )
    return _filled(part, "held-out", "auc_holdout", "held-out")


def _filled(part: Section, name: str, score: str, kind: str) -> Section:
    contest = Contest("auto", labelled(part.fits), score)
    if not contest.ranked:
        return part
    means, best = contest.by_situation(contest.ranked), contest.ranked[0]
    others = [label for label in contest.ranked if label != contest.subject]
    leads = {other: contest.leads(contest.subject, other) for other in others}
    rows = [
        {"situation": situation, **scores.to_dict()}
        | {f"lead over {other}": leads[other].get(situation) for other in others}
        for situation, scores in means.iterrows()
    ]
    drawing, axes = plotting.wide(2.4)
    title = f"Ranking {kind} pairs"
    kinds, _, hidings = zip(*(name.partition(" with ") for name in means.index), strict=True)
    if len(set(hidings)) == 1 and hidings[0]:  # said once, and not under every group of bars
        title, means = f"{title}, with {hidings[0]}", means.set_axis(kinds)
    plotting.bars(axes, means, dict(zip(contest.fits.label, contest.fits.colour, strict=True)))
    axes.set(title=title, ylabel=f"{SCORES[score]} (higher is better)")
    caption = f"Mean {SCORES[score]} in each situation"
    with_leads = f"{caption}, and the lead of {contest.subject}" if others else caption
    part.items += [Figure(name, f"{caption}.", drawing), ReportTable(name, f"{with_leads}.", rows)]
    part.findings.append(
        f"{best} ranks {kind} edges{' best,' * bool(others)} with a mean {SCORES[score]} of "
        f"{number(contest.mean(best))}."
    )
    return part
