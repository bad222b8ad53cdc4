"""Which pairs should be asked? Each strategy against questions drawn at random."""

from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.cell import ASKING, BUDGET
from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Answer, Figure, ReportTable
from masked_symnmf.benchmark.report.intervals import mean, number
from masked_symnmf.benchmark.report.study import Study, groups, labelled, where
from masked_symnmf.network.wording import counted

QUESTION = "Which pairs should be asked?"
_AT_RANDOM = "random-pairs"
_MULTIPLES = {"random": 1, "random × 1.5": 1.5, "random × 2": 2}
_PANELS_IN_A_ROW = 4


def answer(study: Study) -> Answer | None:
    fits = labelled(where(study.runs, design=ASKING, status="ok"))
    if fits.empty:
        return None
    # The budget is the axis here, and tells no two lines apart.
    fits["label"] = fits.label.str.replace(rf", ({'|'.join(BUDGET)}) = [^,]+", "", regex=True)
    about = ["cell", "dataset", "network", "source", "simulated", "method", "count"]
    points = fits[[*about, "label", "colour"]].merge(study.curves[["cell", "questions", "ami"]])
    points["budget"] = groups(points, "cell").questions.transform("max")
    pairs = points.dataset.map(lambda name: study.manifest["datasets"][name]["pairs"])
    asks_all = groups(points, "cell").questions.transform("min") == pairs
    everything = groups(points[asks_all], ["dataset", "count"]).ami.mean()
    points = points if asks_all.all() else points[~asks_all]

    rows = _rows(points, everything)
    caption = (
        "AMI against the questions asked: the mean over the seeds, between the least and the "
        "greatest. A dotted line is the AMI with one answer for every judged pair."
    )
    meaning = (
        "Mean AMI at the end of the budget, beside that of random pairs with as many questions and "
        "with more. The questions saved are the further ones that random pairs need for that AMI."
    )
    shown = [{k: v for k, v in row.items() if k not in ("source", "simulated")} for row in rows]
    return Answer(
        QUESTION,
        _verdicts(pd.DataFrame(rows)) or [f"Add {_AT_RANDOM} and another strategy to compare."],
        Figure("questions", caption, _picture(points, everything)),
        ReportTable("questions", meaning, shown),
    )


def _rows(points: pd.DataFrame, everything: pd.Series) -> list[dict[str, Any]]:
    rows, is_random = [], points.method == _AT_RANDOM
    ends = points[~is_random & (points.questions == points.budget)]
    for (dataset, count, label, budget), own in groups(
        ends, ["dataset", "count", "label", "budget"]
    ):
        chance = points[is_random & (points.dataset == dataset) & (points["count"] == count)]
        curve = pd.concat([pd.Series({0: 0.0}), chance.groupby("questions").ami.mean()])
        at_random = {
            name: np.interp(times * budget, curve.index, curve, right=np.nan)
            for name, times in _MULTIPLES.items()
        }
        rows.append(
            {
                "set": own.network.iloc[0],
                "strategy": label,
                "questions": int(budget),
                "AMI": own.ami.mean(),
            }
            | {**at_random, "all pairs": everything.get((dataset, count))}
            | {"questions saved": _saved(curve, own.ami.mean(), budget)}
            | {"source": own.source.iloc[0], "simulated": own.simulated.iloc[0]}
        )
    return rows


def _saved(curve: pd.Series, ami: float, budget: float) -> str | None:
    """`curve` is the AMI of random pairs by their number. Its first `ami` counts."""
    if not len(reached := np.flatnonzero(curve >= ami)):
        spare = curve.index[-1] - budget
        return f"over {number(spare, 0)}" if spare >= 0 else None
    step = curve.iloc[max(reached[0] - 1, 0) : reached[0] + 1]
    return number(np.interp(ami, step, step.index) - budget, 0)


def _verdicts(rows: pd.DataFrame) -> list[str]:
    if rows.empty or (rows := rows.dropna(subset="random")).empty:
        return []
    verdicts = []
    for (label, simulated), own in groups(rows, ["strategy", "simulated"]):
        sources = own.groupby("source")[["AMI", *_MULTIPLES]].agg(lambda x: x.mean(skipna=False))
        means, worst = sources.mean(skipna=False), own.loc[(own.AMI - own.random).idxmin()]
        more = [
            f", {number(means[name])} with {times:g} times as many"
            for name, times in _MULTIPLES.items()
            if times > 1 and not np.isnan(means[name])
        ]
        verdicts.append(
            f"On {counted(len(sources), 'simulated source' if simulated else 'real source')}, "
            f"{label} reaches a mean AMI of {number(means.AMI)}. Random pairs reach "
            f"{number(means.random)} with as many questions{''.join(more)}. Its lead at as many is "
            f"{mean(sources.AMI - sources.random).in_words()}, and is least on {worst['set']} "
            f"({number(worst.AMI - worst.random, signed=True)})."
        )
    return verdicts


def _picture(points: pd.DataFrame, everything: pd.Series) -> Any:
    sets, style = groups(points, "dataset"), plotting.by_method(points)
    drawing, grid = plotting.wrapped(sets.ngroups, _PANELS_IN_A_ROW, 1.7, sharey=True)
    for axes, (dataset, of_set) in zip(grid, sets, strict=True):
        for _, own in groups(of_set, "budget"):
            plotting.lines(axes, own, "questions", "ami", markersize=2.5, **style)
        for ami in everything.get(dataset, ()):
            axes.axhline(ami, color="black", linestyle=":", linewidth=0.8)
        axes.set(title=of_set.network.iloc[0], ylabel="AMI", xlim=(0, None))
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.locator_params("x", nbins=3)
    plotting.legend_below(drawing)
    return drawing
