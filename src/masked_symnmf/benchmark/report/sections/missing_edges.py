"""Methods against each other at ranking hidden pairs."""

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.contests import Contest
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section
from masked_symnmf.benchmark.report.intervals import number
from masked_symnmf.benchmark.report.study import CASE, Study, groups, labelled, where, with_classes


def section(study: Study) -> Section:
    """For the cases in which some method that only ranks pairs took part."""
    runs = where(study.on_networks).dropna(subset="average_precision")
    rankers = runs[~runs.method.isin(with_classes(runs).method) & runs.ami.isna()]
    runs = labelled(runs[~runs.ablation].merge(rankers[CASE].drop_duplicates()))
    part = Section(
        "Finding missing edges",
        "Pairs whose truth is known were hidden, and each method ranked them. The score is their "
        "average precision. The path counts find no communities, and serve only this purpose.",
        runs,
    )
    if runs.label.nunique() < 2:
        return part
    contest = Contest("auto", runs, "average_precision")
    means = groups(runs, ["situation", "label", "dataset"]).average_precision.mean()
    means = means.groupby(["situation", "label"], sort=False).mean().unstack()
    means = means.loc[runs.situation.unique(), contest.ranked]
    others = [label for label in contest.ranked if label != contest.subject]
    leads = {other: contest.leads(contest.subject, other) for other in others}
    rows = [
        {"situation": situation, **scores.to_dict()}
        | {f"lead over {other}": leads[other].get(situation) for other in others}
        for situation, scores in means.iterrows()
    ]
    drawing, axes = plotting.wide(2.4)
    title = "Ranking hidden pairs"
    kinds, _, hidings = zip(*(name.partition(" with ") for name in means.index), strict=True)
    if len(set(hidings)) == 1 and hidings[0]:  # said once, and not under every group of bars
        title, means = f"{title}, with {hidings[0]}", means.set_axis(kinds)
    plotting.bars(axes, means, dict(zip(runs.label, runs.colour, strict=True)))
    axes.set(title=title, ylabel="average precision (higher is better)")
    part.items += [
        Figure("missing-edges", "Mean average precision in each situation.", drawing),
        ReportTable("missing-edges", f"The same, and the lead of {contest.subject}.", rows),
    ]
    best = contest.ranked[0]
    part.findings.append(
        f"{best} ranks hidden edges best, with a mean of {number(contest.mean(best))}."
    )
    return part
