"""Does the mask help, and where?"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Answer, Figure, ReportTable, listed
from masked_symnmf.benchmark.report.intervals import Estimate, difference, number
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
    "level": "shows no clear difference on",
    "unsure": "has one measurement, and so no interval, on",
}


class Effect(NamedTuple):
    method: str
    colour: str
    situation: str
    gain: Estimate
    by_network: pd.Series

    @property
    def verdict(self) -> str:
        if abs(self.gain.value) < WORTH_SAYING:
            return "level"
        if np.isnan(self.gain.low):
            return "unsure"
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
        | {"networks": len(e.by_network)}
        for e in everything
    ]
    caption = (
        "The gain in AMI from the mask. Large dots are means, with their 95% intervals, and small "
        "dots are single networks."
    )
    return Answer(
        QUESTION,
        [_in_short(everything), *(_sentence(title, own) for title, own in effects.items())],
        Figure("does-the-mask-help", caption, _picture(effects)),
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
        Effect(
            method,
            colour,
            name,
            difference(own, "ami"),
            (own.ami - own.ami_other).groupby(own.dataset).mean(),
        )
        for name, own in groups(pairs, "situation")
    ]


def _in_short(effects: list[Effect]) -> str:
    verdicts = {effect.verdict for effect in effects}
    if verdicts == {"helps"}:
        verdict = "Yes, in every situation of this run."
    elif verdicts == {"unsure"}:
        verdict = "This run is too small to tell."
    elif "helps" in verdicts:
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


def _picture(effects: dict[str, list[Effect]]) -> plotting.Figure:
    everything = [effect for own in effects.values() for effect in own]
    by_gain = sorted(everything, key=lambda effect: -effect.gain.value)
    situations = list(dict.fromkeys(effect.situation for effect in by_gain))
    drawing, axes = plotting.wide(0.3 + (0.2 + 0.11 * len(effects)) * len(situations))
    for place, (method, own) in enumerate(effects.items()):
        shift = 0.6 * (place + 0.5) / len(effects) - 0.3
        for effect in own:
            y, colour = situations.index(effect.situation) + shift, effect.colour
            below = np.full(len(effect.by_network), y + 0.11)  # clear of the interval's line
            axes.plot(effect.by_network, below, ".", color=colour, alpha=0.5, markeredgewidth=0)
            axes.plot([effect.gain.low, effect.gain.high], [y, y], color=colour)
            axes.plot(effect.gain.value, y, "o", color=colour, markersize=5.5, label=method)
    plotting.name_rows(axes, situations)
    axes.set(
        title="What the mask adds",
        xlabel="← zero-filling is better      gain in AMI      the mask is better →",
    )
    plotting.legend_below(drawing)
    return drawing
