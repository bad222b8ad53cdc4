"""Which method should I use?"""

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.contests import BETTER_LEIDEN, Contest, contests
from masked_symnmf.benchmark.report.document import Answer, Figure, ReportTable, listed
from masked_symnmf.benchmark.report.intervals import Estimate, number
from masked_symnmf.benchmark.report.study import (
    MIN_NODES,
    Study,
    for_headlines,
    with_classes,
)

QUESTION = "Which method should I use?"
MAX_BARS = 8
_WHEN = {
    "known": "If you know the number of communities",
    "auto": "If you do not know the number of communities",
}


def answer(study: Study) -> Answer | None:
    runs = with_classes(study.on_networks)
    runs = for_headlines(every := runs[~runs.ablation])
    tiny = every.network[~every.dataset.isin(runs.dataset)].unique().tolist()
    # A zero-filled twin is there to test the mask, not to compete.
    runs = runs[runs.masked | ~runs.method.isin(runs.method[runs.masked])]
    held = [contest.on_shared_ground() for contest in contests(runs) if contest.ranked]
    if not held:
        return None
    held = [c for c in held if len(c.ranked) > 1 or _own(c)] or held
    caption = (
        "Mean AMI in each situation. A method that missed some of its networks has no bar there."
    )
    return Answer(
        QUESTION,
        [*map(_verdict, held), _caveats(held, tiny)],
        Figure("which-method", caption, _picture(held)),
        ReportTable(
            "which-method",
            "The numbers of this picture, and the lead in each situation.",
            _rows(held),
            folded=True,
        ),
    )


def _own(contest: Contest) -> list[str]:
    return list(contest.fits.label[contest.fits.family == "custom"].unique())


def _when(contest: Contest) -> str:
    return _WHEN.get(contest.count, f"With {contest.count} communities asked for")


def _verdict(contest: Contest) -> str:
    """The user's own methods come first."""
    best, *others = contest.ranked
    mean = number(contest.mean(best))
    sentences = [_place(contest, label) for label in _own(contest)[:MAX_BARS] if label != best]
    if others:
        lead = contest.lead(best, others[0])
        sentences += [f"{best} has the highest mean AMI, {mean}.", _standing(lead, others[0])]
        sentences += [_source_of_lead(contest, best, others[0]), *_losses(contest, best)]
    else:
        sentences.append(f"{best} alone has scores to compare. Its mean AMI is {mean}.")
    return f"{_when(contest)}: {' '.join(filter(None, sentences))}"


def _standing(lead: Estimate, rival: str) -> str:
    if np.isnan(lead.value):
        return ""
    if np.isnan(lead.low):
        return f"It leads {rival} by {lead}, in one trial, which gives no interval."
    if lead.sign > 0:
        return f"It leads the next best, {rival}, by {lead.in_words()}."
    return f"{rival} may be as good: the lead over it is {lead.in_words()}."


def _source_of_lead(contest: Contest, best: str, rival: str) -> str:
    """A mean must not pass for a lead everywhere when one situation gives most of it."""
    leads = pd.Series({name: lead.value for name, lead in contest.leads(best, rival).items()})
    if leads.count() < 3 or leads.sum() <= 0 or leads.max() <= leads.sum() / 2:
        return ""
    elsewhere = number(leads.drop(leads.idxmax()).mean())
    return f"Most of that lead comes from {leads.idxmax()}; elsewhere it is {elsewhere}."


def _losses(contest: Contest, best: str) -> list[str]:
    """In each situation where some method is clearly ahead of the best overall, the furthest."""
    if contest.fits.situation.nunique() < 2:
        return []
    beaten = [
        (lead.value, situation, other)
        for other in contest.ranked[1:]
        for situation, lead in contest.leads(best, other).items()
        if lead.sign < 0
    ]
    worst = {situation: (other, value) for value, situation, other in sorted(beaten, reverse=True)}
    losses = [f"{name} (to {other}, by {number(-value)})" for name, (other, value) in worst.items()]
    if not losses:
        return [f"In no situation is another method clearly ahead of {best}."]
    return [f"{best} loses on {listed(losses)}."]


def _place(contest: Contest, label: str) -> str:
    """Of one of the user's own methods."""
    if np.isnan(mean := contest.mean(label)):
        return f"{label} has no scores: none of its fits ended well."
    best, behind = contest.ranked[0], -contest.lead(label, contest.ranked[0])
    place = (
        f"is number {contest.ranked.index(label) + 1} of {len(contest.ranked)}"
        if label in contest.ranked
        else "has scores in too few conditions to be ranked"
    )
    gap = "" if np.isnan(behind.value) else f"; {best} leads it by {behind.in_words()}"
    return f"{label} {place}, with {number(mean)}{gap}."


def _caveats(held: list[Contest], tiny: list[str]) -> str:
    ranked = [c.fits[c.fits.label.isin(c.ranked)] for c in held]
    fits = pd.concat(ranked)
    several = fits.source.nunique() > 1
    caveats = {
        "Each source weighs the same, and the intervals are over the sources.": several,
        "With one source, the intervals are over its seeds, and speak of no other.": not several,
        f"Left out here for having under {MIN_NODES} nodes: {listed(tiny)}.": tiny,
        "The better Leiden is picked in each situation by the known classes, in its favour.": (
            fits.label == BETTER_LEIDEN
        ).any(),
        "The best of a method's settings is picked by the known classes, which flatters it.": any(
            (own.groupby("method").label.nunique() > 1).any() for own in ranked
        ),
        "Means leave out the fits that did not end well.": (fits.status != "ok").any(),
        f"These networks have under {MIN_NODES} nodes, so chance plays a large part.": (
            fits.nodes.max() < MIN_NODES
        ),
    }
    return " ".join(text for text, holds in caveats.items() if holds)


def _means(contest: Contest) -> pd.DataFrame:
    """Of the best methods, and of the user's own wherever they stand."""
    labels = list(dict.fromkeys([*contest.ranked[:1], *_own(contest), *contest.ranked]))[:MAX_BARS]
    in_order = dict.fromkeys([*contest.ranked, *_own(contest)])
    return contest.by_situation([label for label in in_order if label in labels])


def _rows(held: list[Contest]) -> list[dict]:
    return [
        {"methods": contest.setting, "situation": situation, "method": label, "AMI": mean}
        | {"lead of": contest.subject}
        | {"lead": leads.get(situation) if label != contest.subject else None}
        for contest in held
        for label, means in _means(contest).items()
        for leads in [contest.leads(contest.subject, label)]
        for situation, mean in means.items()
    ]


def _picture(held: list[Contest]) -> plotting.Figure:
    drawing, grid = plotting.panels(len(held), 1, 2.5, width=plotting.PAGE_WIDTH)
    for (axes,), contest in zip(grid, held, strict=True):
        colours = dict(zip(contest.fits.label, contest.fits.colour, strict=True))
        plotting.bars(axes, _means(contest), colours)
        axes.set(
            title=_when(contest), ylabel="agreement with known groups\n(AMI; higher is better)"
        )
    return drawing
