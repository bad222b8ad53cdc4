"""Does it pay to fit the waves together? Each method's AMI over the waves, and the moves found."""

import textwrap
from typing import Any

import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Answer, Figure, ReportTable, Section
from masked_symnmf.benchmark.report.intervals import difference, number, trials
from masked_symnmf.benchmark.report.naming import ON_WAVES, hiding
from masked_symnmf.benchmark.report.study import (
    CONDITION,
    Study,
    groups,
    labelled,
    paired,
    where,
)

QUESTION = "Does it pay to fit the waves together?"
_TEMPORAL = "leiden-temporal"


def answer(study: Study) -> Answer | None:
    fits = labelled(where(study.runs, by_wave=True, holdout=0, status="ok").dropna(subset="ami"))
    if fits.empty:
        return None
    by_wave = [name for name, about in study.manifest["methods"].items() if about.get("waves")]
    fits["label"] = fits.label.where(fits.method.isin(by_wave), fits.label + ", all pooled")
    fits = _at_best_coupling(_by_case(fits))
    means = groups(fits, ["case", "network", "label"]).ami.mean().unstack(sort=False)
    meaning = "AMI on those present: the mean over the waves, and then over the seeds."
    rows = means.reset_index().rename(columns={"network": "study"}).to_dict("records")
    return Answer(
        QUESTION,
        _verdicts(fits) or [f"Add {ON_WAVES} and another method to compare."],
        Figure(
            "waves", f"{meaning} A bar runs from the least seed to the greatest.", _picture(fits)
        ),
        ReportTable("waves", meaning, rows),
    )


def section(study: Study) -> Section:
    fits = where(study.runs, by_wave=True, holdout=0, status="ok")
    if "moves_reported" not in fits or (fits := fits.dropna(subset="moves_reported")).empty:
        return Section("Who moved?", "", fits)
    fits = _by_case(labelled(fits))
    rows = [
        {"case": case, "study": network, "method": label, **_moves(own)}
        for (case, network, label), own in groups(fits, ["case", "network", "label"])
    ]
    text = (
        "A move is right if it names someone whose class was changed, at the wave of the change as "
        "nearly as their absences allow. Precision by person forgives a wrong wave. In real "
        "studies people may also move of their own accord, which counts as wrong."
    )
    meaning = "Moves with a confidence of 0.9 or more, summed over the seeds."
    return Section("Who moved?", text, fits, [ReportTable("moves", meaning, rows)])


def _by_case(fits: pd.DataFrame) -> pd.DataFrame:
    fits = fits.sort_values(["design", "rate"], kind="stable")
    return fits.assign(case=list(map(hiding, fits.design, fits.rate)))


def _moves(fits: pd.DataFrame) -> dict[str, Any]:
    planted, reported = int(fits.moves_planted.sum()), int(fits.moves_reported.sum())
    right = (fits.move_precision * fits.moves_reported).sum()
    return {
        "planted": planted,
        "reported": reported,
        "precision": right / reported if planted and reported else None,
        "recall": right / planted if planted else None,
        "precision by person": fits.mover_precision.mean() if planted else None,
    }


def _at_best_coupling(fits: pd.DataFrame) -> pd.DataFrame:
    """For each study and case, the temporal method keeps the coupling that scored best."""
    rest = fits.label.str.replace(r"coupling = [^,]+", "coupling picked on the labels", regex=True)
    fits = fits.assign(score=groups(fits, [*CONDITION, "label"]).ami.transform("mean"))
    fits["kind"] = rest.where(fits.method == _TEMPORAL, fits.label)
    ranked = fits.sort_values("score", ascending=False, kind="stable")
    best = groups(ranked, [*CONDITION, "kind"]).label.transform("first").reindex(fits.index)
    return fits[fits.label == best].assign(label=lambda kept: kept.kind)


def _verdicts(fits: pd.DataFrame) -> list[str]:
    verdicts = []
    fits = fits if fits.simulated.all() else fits[~fits.simulated]
    for case, of_case in groups(fits, "case"):
        ours, rivals = of_case[of_case.method == ON_WAVES], of_case[of_case.method != ON_WAVES]
        if (pairs := paired(ours, rivals)).empty:
            continue
        leads = {label: difference(own, "ami") for label, own in groups(pairs, "label_other")}
        nearest = min(leads, key=lambda label: leads[label].value)
        verdicts.append(
            f"With {case}, {ours.title.iloc[0]} has a mean AMI of {number(ours.ami.mean())} over "
            f"{trials(pairs)}. Its lead over the best of the others ({nearest}) is "
            f"{leads[nearest].in_words()}."
        )
    return verdicts


def _picture(fits: pd.DataFrame) -> Any:
    # One order of the labels in all the panels, or their marks would differ.
    order = {label: at for at, label in enumerate(fits.label.unique())}
    cases = groups(fits.sort_values("label", key=lambda x: x.map(order), kind="stable"), "case")
    height = 0.085 * fits.label.nunique() * fits.network.nunique() + 0.6
    drawing, grid = plotting.wrapped(cases.ngroups, 3, height, sharex=True, sharey=True)
    for axes, (case, own) in zip(grid, cases, strict=True):
        plotting.points(axes, own, "ami", "network")
        axes.set(title=textwrap.fill(case, 26), xlabel="AMI over the waves")
    plotting.legend_below(drawing)
    return drawing
