"""A finished run as the report reads it, and ways to pair its fits."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from masked_symnmf.benchmark.cell import ASKING, LOW_RANK
from masked_symnmf.benchmark.report import naming
from masked_symnmf.benchmark.report.naming import OPTIONS, PENALTIES, RECOMMENDED
from masked_symnmf.benchmark.results import load_results

CONDITION = ["dataset", "design", "rate"]
CASE = [*CONDITION, "size", "rank", "noise", "seed"]  # one network under one mask
TUNABLE = ["lam", *PENALTIES]
VARIANT = ["method", "masked", "informative_mask", *OPTIONS]  # one method with all its settings
MIN_NODES = 50  # in a smaller network one node moves a score too far for a headline

_OF_SOLVERS = [*TUNABLE, "init", "max_iter", "tol", "stop", "curves"]
_TEXT = ["experiment", "cell", "dataset", "design", "method", "family", "count", "lam", "init"]
_TEXT += ["stop", "status", "message", "stop_reason", "masked", "informative_mask", "curves"]


@dataclass(frozen=True)
class Study:
    """`runs` has these columns beside those of runs.csv.

    fit         equal for rows that are the same fit
    params      the settings of a method other than a solver, as text
    title       the method's name for a reader, and `colour` its colour in every figure
    situation   a family of networks with their real masks, or a way in which pairs were hidden
    in_family   whether the situation is a family, whose networks are a sample of their kind
    source      shared by networks on the same items, and `simulated`, whether those are invented
    judged      whether some method of the run was handed this network's raw answers
    """

    runs: pd.DataFrame  # a fit that several experiments share has a row in each
    curves: pd.DataFrame
    manifest: dict[str, Any]

    @classmethod
    def read(cls, run_dir: Path) -> "Study":
        stored = load_results(run_dir)
        manifest = stored.manifest
        runs = _typed(_with_params(stored.runs, manifest.get("parameters", [])))
        runs["masked"] = runs["masked"] != "False"
        runs["informative_mask"] = runs["informative_mask"] == "True"
        runs[[*PENALTIES, "holdout"]] = runs[[*PENALTIES, "holdout"]].fillna(0)
        for column in ("lam", "count"):
            runs[column] = runs[column].str.removesuffix(".0")
        # Cells that differ only in keeping a curve are one fit, and must not count twice.
        runs["fit"] = groups(runs, [*CASE, *VARIANT]).ngroup()
        runs["ablation"] = runs["method"].str.startswith(f"{RECOMMENDED}/")
        runs["title"] = runs["method"].map(naming.method_name)
        runs["title"] = runs["title"].where(runs["family"] != "custom", runs["method"])
        runs["colour"] = runs["method"].map(naming.colours(runs["method"].unique()))
        runs["situation"], runs["in_family"] = naming.situations(runs, manifest["datasets"])
        about = manifest["datasets"]
        runs["source"] = [about.get(name, {}).get("source", name) for name in runs["dataset"]]
        runs["simulated"] = runs["dataset"].isin(_those(about, "family", "simulated"))
        takes_answers = runs["method"].isin(_those(manifest.get("methods", {}), "answers", True))
        with_answers = [name for name in about if "answers" in about[name]]
        runs["judged"] = runs["dataset"].isin({*with_answers} & {*runs["dataset"][takes_answers]})
        return cls(runs, _typed(stored.curves), manifest)

    @property
    def on_networks(self) -> pd.DataFrame:
        """The attempted fits of networks of ties that used every observed pair."""
        runs = self.runs[~self.runs.judged & (self.runs.design != ASKING)]
        return runs[(runs.dataset != LOW_RANK) & (runs.holdout == 0) & (runs.status != "skipped")]

    @property
    def on_judgments(self) -> pd.DataFrame:
        """The attempted fits of judgments, with a holdout or without."""
        runs = self.runs
        return runs[runs.judged & (runs.design != ASKING) & (runs.status != "skipped")]

    @property
    def on_matrices(self) -> pd.DataFrame:
        """The attempted fits of synthetic low-rank matrices that used every observed entry."""
        runs = self.runs
        return runs[(runs.dataset == LOW_RANK) & (runs.holdout == 0) & (runs.status != "skipped")]


def where(runs: pd.DataFrame, **values: Any) -> pd.DataFrame:
    """The distinct fits with these values; a list allows any of its items."""
    for column, value in values.items():
        runs = runs[runs[column].isin(value if isinstance(value, list) else [value])]
    return runs.drop_duplicates("fit")


def with_classes(runs: pd.DataFrame) -> pd.DataFrame:
    """Where agreement with the classes says something: not on a network of one class, and not for
    a method that only ranks pairs."""
    only_ranks = runs.method.isin(runs.method[(runs.status == "ok") & runs.ami.isna()])
    return runs[~runs.dataset.isin(runs.dataset[runs.n_classes == 1]) & ~only_ranks]


def for_headlines(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the tiny networks, unless there are no others."""
    tiny = runs.dataset.isin(runs.dataset[runs.nodes < MIN_NODES])
    return runs if tiny.all() else runs[~tiny]


def groups(runs: pd.DataFrame, by: Any) -> Any:
    """`groupby` in order of appearance, keeping rows to which a key does not apply."""
    return runs.groupby(by, sort=False, dropna=False)


def commonest(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """For each value of `by`, the fits of the one variant that was run most often."""
    runs = where(runs)
    variant = groups(runs, VARIANT).ngroup()
    counted = runs.assign(variant=variant, times=variant.map(variant.value_counts()))
    chosen = groups(counted.sort_values("times", ascending=False, kind="stable"), by).head(1)
    return runs[variant.isin(chosen.variant)]


def paired(first: pd.DataFrame, second: pd.DataFrame, same: list[str] = CASE) -> pd.DataFrame:
    """Fits side by side that agree in `same`; the second's other columns end in `_other`."""
    return where(first).merge(where(second), on=same, suffixes=("", "_other"))


def twins(first: pd.DataFrame, second: pd.DataFrame, differing: str) -> pd.DataFrame:
    """Pairs of fits that are alike in everything but one setting."""
    return paired(first, second, [key for key in (*CASE, *VARIANT) if key != differing])


def masked_twins(runs: pd.DataFrame) -> pd.DataFrame:
    """Each masked fit beside its zero-filled twin."""
    return twins(runs[runs.masked], runs[~runs.masked], "masked")


def labelled(runs: pd.DataFrame) -> pd.DataFrame:
    """Add `label`: the method's name, with the settings that tell its variants here apart."""
    varying = {
        method: [option for option in OPTIONS if fits[option].nunique(dropna=False) > 1]
        for method, fits in groups(runs, "method")
    }
    rows = runs[[*VARIANT, "family"]].to_dict("records")
    return runs.assign(label=[naming.label(row, varying[row["method"]]) for row in rows])


def _those(records: dict[str, dict[str, Any]], key: str, value: Any) -> list[str]:
    return [name for name, record in records.items() if record.get(key) == value]


def _with_params(runs: pd.DataFrame, parameters: list[str]) -> pd.DataFrame:
    """Anyone's parameter may be called `alpha`, and hold text: only solvers keep such a column."""
    columns = [*parameters, *_OF_SOLVERS]
    own = runs[columns].astype(object)
    own.loc[runs.family == "symnmf", _OF_SOLVERS] = None
    varies = own.groupby(runs.method).transform("nunique", dropna=False) > 1 if len(own) else own
    params = [
        ", ".join(naming.setting(name, row[name]) for name in columns if shown[name])
        for row, shown in zip(own.to_dict("records"), varies.to_dict("records"), strict=True)
    ]
    of_solvers = runs[_OF_SOLVERS].where(runs.family == "symnmf", axis=0)
    return runs.drop(columns=parameters).assign(params=params, **of_solvers)


def _typed(table: pd.DataFrame) -> pd.DataFrame:
    """Numbers as floats, even in a column that is empty or whole."""
    text = {*_TEXT, "params"}.intersection(table)
    return table.astype({column: "str" if column in text else float for column in table})
