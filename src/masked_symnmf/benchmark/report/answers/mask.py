"""Does the mask help, and where?"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Answer, Figure, ReportTable, listed
from masked_symnmf.benchmark.report.intervals import (
    Estimate,
    difference,
    number,
    source_means,
    trials,
)
from masked_symnmf.benchmark.report.naming import RECOMMENDED
from masked_symnmf.benchmark.report.study import (
    CONDITION,
    Study,
    commonest,
    for_headlines,
    groups,
    masked_twins,
    where,
    with_classes,
)

QUESTION = "Does the mask help, and where?"
WORTH_SAYING = 0.01  # AMI
_VERDICTS = {
    "helps": "gains from the mask on",
    "harms": "is harmed by the mask on",
    "few": "gains on every source, though they are too few to speak for others, on",
    "level": "shows no clear difference on",
    "unsure": "has one measurement, and so no interval, on",
}


class Effect(NamedTuple):
    method: str
    colour: str
    situation: str
    gain: Estimate
    pairs: pd.DataFrame

    @property
    def by_source(self) -> pd.Series:
        return source_means(self.pairs, self.pairs.ami - self.pairs.ami_other)

    @property
    def verdict(self) -> str:
        if abs(self.gain.value) < WORTH_SAYING:
            return "level"
        if np.isnan(self.gain.low):
            return "unsure"
        if self.gain.sign == 0 and len(gains := self.by_source) > 1 and gains.min() > 0:
            return "few"
        return {1: "helps", 0: "level", -1: "harms"}[self.gain.sign]


def answer(study: Study) -> Answer | None:
    runs = with_classes(where(study.on_networks, informative_mask=False, status="ok"))
    pairs = masked_twins(for_headlines(runs[~runs.ablation & (runs.hidden_fraction > 0)]))
    if pairs.empty:
        return None
    effects = {title: _effects(own) for title, own in _methods_shown(pairs.assign(masked=True))}
    everything = [effect for of_method in effects.values() for effect in of_method]
    rows = [
        {"method": e.method, "situation": e.situation, "gain in AMI": e.gain}
        | {"networks": e.pairs.dataset.nunique(), "interval over": trials(e.pairs)}
        for e in everything
    ]
    caption = (
        "The gain in AMI from the mask. Large dots are means, with their 95% intervals, and small "
        "dots are single sources. An interval is over the sources, or the seeds of a lone one, "
        "and may run off the picture."
    )
    return Answer(
        QUESTION,
        [_in_short(everything), *(_sentence(title, own) for title, own in effects.items())],
        Figure("does-the-mask-help", caption, _picture(everything)),
        ReportTable("does-the-mask-help", "The numbers of this picture.", rows, folded=True),
    )


def _methods_shown(pairs: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """The user's own if any has a twin, or else the recommended one and the solver run most."""
    if (pairs.family == "custom").any():
        pairs = pairs[pairs.family == "custom"]
    else:
        solver = pairs.method[pairs.family == "symnmf"].value_counts().index[:1]
        pairs = pairs[pairs.method.isin([RECOMMENDED, *solver])]
    usual = (commonest(own, ["method"]) for _, own in groups(pairs, ["method", *CONDITION]))
    return list(groups(pd.concat(usual), "title"))


def _effects(pairs: pd.DataFrame) -> list[Effect]:
    method, colour = pairs.title.iloc[0], pairs.colour.iloc[0]
    return [
        Effect(method, colour, name, difference(own, "ami"), own)
        for name, own in groups(pairs, "situation")
    ]


def _in_short(effects: list[Effect]) -> str:
    verdicts = {effect.verdict for effect in effects}
    if verdicts == {"helps"}:
        verdict = "Yes, in every situation of this run."
    elif verdicts == {"unsure"}:
        verdict = "This run is too small to tell."
    elif verdicts <= {"helps", "few"}:
        verdict = "On these networks, yes."
    elif verdicts & {"helps", "few"}:
        verdict = "In some situations, but not in all."
    else:
        verdict = "This run shows no clear gain."
    how = "Each method ran twice on the same data: with the mask, and zero-filled."
    return f"{verdict} {how} A gain is the difference in AMI."


def _sentence(method: str, effects: list[Effect]) -> str:
    parts = []
    for verdict, words in _VERDICTS.items():
        chosen = [effect for effect in effects if effect.verdict == verdict]
        chosen.sort(key=lambda effect: -abs(effect.gain.value))
        gains = [f"{e.situation} ({number(e.gain.value, signed=True)})" for e in chosen]
        if gains:
            parts.append(f"{words} {listed(gains)}.")
    return f"{method} {' It '.join(parts)}"


def _picture(effects: list[Effect]) -> plotting.Figure:
    effects = sorted(effects, key=lambda effect: -effect.gain.value)
    singly = [effect.by_source.tolist() for effect in effects]
    data = pd.DataFrame(effects).rename(columns={"method": "label"}).assign(singly=singly)
    drawing, axes = plotting.wide(0.3 + 0.2 * data.situation.nunique() + 0.11 * len(data))
    plotting.points(axes, data, "gain", "situation", "singly")
    reach = 1.5 * max(WORTH_SAYING, *(abs(gain) for gains in singly for gain in gains))
    axes.set_xlim(*np.clip(axes.get_xlim(), -reach, reach))  # two sources give a vast interval
    axes.set(title="What the mask adds", xlabel="gain in AMI (above zero, the mask is better)")
    plotting.legend_below(drawing)
    return drawing
