"""A method's scores against its parameters, and ways to choose among them."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from masked_symnmf.benchmark.cell import ASKING, LOW_RANK
from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section
from masked_symnmf.benchmark.report.intervals import mean, number, overall
from masked_symnmf.benchmark.report.naming import SCORES, SYMBOLS, hiding, setting
from masked_symnmf.benchmark.report.settings import varied
from masked_symnmf.benchmark.report.study import CASE, CONDITION, VARIANT, Study, groups

MIN_CANDIDATES = 4  # for a solver's grid to be tuned without `select`
MAX_LINES = 10
_WIDE_RANGE = 30  # of a parameter's values, from which its axis is logarithmic


def section(study: Study) -> Section:
    part = Section(
        "Choosing parameters, with labels and without",
        "Tuning on the labels picks the best setting for each mask. It uses the answer, so it is "
        "an upper bound that no user can reach. The other rules see only observed pairs: the "
        "modularity of the communities, or a score on pairs held out from a separate fit. Under "
        "select, the other sections have only the fits that it chose.",
        study.runs.head(0),
    )
    rows: list[dict[str, Any]] = []
    for name, fits, values in _grids(study):
        rule = study.rules.get(fits.experiment.iloc[0])
        if fits.setting.nunique() == values.nunique(dropna=False).prod():
            part.items += _figure(name, fits, values)
        elif not rule:  # a few settings side by side, and no grid
            continue
        choices = _choices(fits, rule, study.tried)
        for _, condition in groups(fits, CONDITION):
            rows += _rows(condition.index, choices)
        if rule:
            part.findings.append(_finding(rule, *choices.values()))
    if rows:
        caption = "The settings that each rule chose, how often, and their scores over the masks."
        part.items.append(ReportTable("tuning", caption, rows, folded=len(rows) > 2 * MAX_LINES))
    return part


def _grids(study: Study) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    """A name for each set of rival settings, their fits, and the values that tell those apart."""
    runs = study.tried.query("status != 'skipped'")
    runs = runs[(runs.dataset != LOW_RANK) & (runs.design != ASKING) & ~runs.has_complexes]
    told = runs["count"].where(runs["count"].isin(["known", "auto"]), "a number")
    seen = Counter[str]()
    for key, fits in groups(runs, ["experiment", "method", "masked", "side", told]):
        experiment, method, masked, side, count = key
        if names := varied(fits, study.settings):
            values = study.settings.loc[fits.index, names]
            said = [fits.title.iloc[0], "" if masked else "zero-filled", side]
            if told[runs.method == method].nunique() > 1:
                said.append(setting("count", count))
            texts = [", ".join(map(setting, names, row)) for row in values.to_numpy(object)]
            seen[name := f"parameters-{experiment}-{method}"] += 1
            name += f"-{seen[name]}" if seen[name] > 1 else ""
            yield name, fits.assign(label=", ".join(filter(None, said)), setting=texts), values


def _choices(fits: pd.DataFrame, rule: str | None, runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The fits that each rule picks."""
    whole = fits[fits.holdout == 0]
    if rule:
        return {
            f"{rule} (no labels)": whole[whole.selected == "True"],
            "best AMI (tuned on the labels)": _best(whole, "ami"),
        }
    if fits.family.iloc[0] != "symnmf" or whole.setting.nunique() < MIN_CANDIDATES:
        return {}
    trials = runs[runs.holdout > 0]
    same = [key for key in (*CASE, *VARIANT) if key != "holdout"]
    trials = trials[trials.holdout == trials.holdout.min()].drop_duplicates(same)
    errors = whole[same].merge(trials, how="left").error_holdout.to_numpy()
    return {
        "best NMI (tuned on the labels)": _best(whole, "nmi"),
        "highest modularity (no labels)": _best(whole, "modularity"),
        "least held-out error (no labels)": _best(whole.assign(gain=-errors), "gain"),
    }


def _best(fits: pd.DataFrame, score: str) -> pd.DataFrame:
    return fits.loc[groups(fits.dropna(subset=score), CASE)[score].idxmax()]


def _rows(condition: pd.Index, choices: dict[str, pd.DataFrame]) -> Iterator[dict[str, Any]]:
    for rule, chosen in choices.items():
        if not (own := chosen[chosen.index.isin(condition)]).empty:
            fit, times = own.iloc[0], own.setting.value_counts()
            network = f"{fit.network}, {fit.design} {fit.rate:g}"
            yield (
                {"experiment": fit.experiment, "network": network, "method": fit.label}
                | {"chosen by": rule, "usual choice": times.index[0]}
                | {"NMI": mean(own.nmi), "ARI": mean(own.ari), "masks": len(own)}
                | {"AMI": mean(own.ami)}
                | {"times chosen": "; ".join(f"{text} ({n})" for text, n in times.items())}
            )


def _finding(rule: str, chosen: pd.DataFrame, best: pd.DataFrame) -> str:
    title, times = chosen.label.iloc[0], chosen.setting.value_counts()
    text = f"For {title}, {rule} chose {times.index[0]} in {times.iloc[0]} of {len(chosen)} cases."
    if chosen.ami.isna().all():
        return text
    ours, bound = (number(overall(fits, fits.ami).value) for fits in (chosen, best))
    return (
        f"{text} Its choices have a mean AMI of {ours}. Picked on the labels, the best settings "
        f"would have {bound}; most often that is {best.setting.value_counts().index[0]}."
    )


def _figure(name: str, fits: pd.DataFrame, values: pd.DataFrame) -> list[Figure]:
    scores = [score for score in ("ami", "auc", "auc_holdout") if fits[score].notna().any()]
    if not scores:
        return []
    fits = fits.dropna(subset=(score := scores[0]))
    fits = fits[fits.holdout == fits.holdout.min()]
    hidings = pd.Series(map(hiding, fits.design, fits.rate), fits.index)
    places = fits.network if hidings.nunique() == 1 else fits.network + ", " + hidings
    line = (places if places.nunique() <= MAX_LINES else fits.situation).rename("line")
    drawing, grid = plotting.wrapped(values.shape[1], 3, 2.4, sharey=True)
    for axes, (parameter, column) in zip(grid, values.loc[fits.index].items(), strict=True):
        x = pd.to_numeric(column, errors="coerce")
        if not (is_numeric := x.notna().all()):
            x = column.map(lambda value: setting("", value).removeprefix(" = "))
        means = groups(fits, [line, x.rename("x"), "seed"])[score].mean().reset_index()
        plotting.lines(axes, means, "x", score, **plotting.by_shade(line))
        if is_numeric and x.max() >= _WIDE_RANGE * x.min() > 0:
            plotting.logarithmic(axes, "x")
        axes.set(xlabel=SYMBOLS.get(parameter, parameter), ylabel=SCORES[score])
    plotting.legend_below(drawing)
    caption = (
        f"{fits.label.iloc[0]}, experiment {fits.experiment.iloc[0]}: {SCORES[score]} against each "
        "parameter, as a mean over any others. A band runs from the worst seed to the best."
    )
    return [Figure(name, caption, drawing)]
