"""A finished run as the report reads it, and ways to pair its fits."""

from dataclasses import dataclass
from os.path import normpath
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.cell import ASKING, LOW_RANK, PERTURBED
from masked_symnmf.benchmark.report import naming
from masked_symnmf.benchmark.report.naming import OPTIONS, PENALTIES, RECOMMENDED
from masked_symnmf.benchmark.report.settings import as_chosen, settings_of, with_params
from masked_symnmf.benchmark.results import load_results

CONDITION = ["dataset", "design", "rate"]
CASE = [*CONDITION, "size", "rank", "noise", "seed"]  # one network under one mask
VARIANT = ["method", "masked", "informative_mask", *OPTIONS]  # one method with all its settings
MIN_NODES = 50  # in a smaller network one node moves a score too far for a headline

_LONGEST_MESSAGE = 500
_OPTIONAL = (
    "ami_all",
    "cpu_seconds",
    "peak_mb",
    "selected",
    "complexes",
)  # columns that a run may lack
_TEXT = ["experiment", "cell", "dataset", "design", "method", "family", "count", "lam", "init"]
_TEXT += ["stop", "status", "message", "stop_reason", "masked", "informative_mask", "curves"]
_TEXT += ["params", "chosen", "selected"]


@dataclass(frozen=True)
class Study:
    """`runs` has these columns beside those of runs.csv.

    fit         equal for rows that are the same fit
    params      the settings of a method other than a solver, as text
    chosen      which of its settings `select` chose, and by what
    side        the attributes and known labels that it was given, as text
    reference   whether the config names its method as the one to set the others against
    title       the method's name for a reader, and `colour` its colour in every figure
    network     the dataset's name for a reader
    situation   a family of networks with their real masks, or a way in which pairs were hidden
    in_family   whether the situation is a family, whose networks are a sample of their kind
    source      shared by networks on the same items, and `simulated`, whether those are invented
    on_all_nodes  whether `ami` is `ami_all`, since some method had this network's attributes
    has_complexes  whether the network is scored by overlapping complexes, and not by classes
    judged      whether some method of the run was handed this network's raw answers
    by_wave     whether the network has waves
    """

    runs: pd.DataFrame  # a fit that several experiments share has a row in each
    tried: pd.DataFrame  # the same with the fits that `select` passed over, and all their settings
    settings: pd.DataFrame  # of `tried`
    rules: dict[str, str]  # by experiment: the name of the score that its `select` goes by
    curves: pd.DataFrame
    manifest: dict[str, Any]

    @classmethod
    def read(cls, run_dir: Path) -> "Study":
        stored = load_results(run_dir)
        manifest = stored.manifest
        rows = stored.runs.assign(**{x: np.nan for x in _OPTIONAL if x not in stored.runs})
        settings = settings_of(rows, manifest.get("parameters", []))
        rules = {
            experiment["name"]: naming.SCORES[experiment["select"]]
            for experiment in manifest.get("config", {}).get("experiments", [])
            if experiment.get("select")
        }
        tried = _described(rows.assign(chosen=""), manifest)
        runs = _described(as_chosen(rows, settings, rules), manifest) if rules else tried
        return cls(runs, tried, settings, rules, _typed(stored.curves), manifest)

    @property
    def own_networks(self) -> list[str]:
        return _those(self.manifest["datasets"], "family", "own")

    @property
    def on_networks(self) -> pd.DataFrame:
        """The attempted fits of networks of ties that used every observed pair."""
        runs = self.runs[~self.runs.design.isin([ASKING, PERTURBED])]
        runs = runs[~runs.judged & ~runs.has_complexes & ~runs.by_wave]
        return runs[(runs.dataset != LOW_RANK) & (runs.holdout == 0) & (runs.status != "skipped")]

    @property
    def on_judgments(self) -> pd.DataFrame:
        """The attempted fits of judgments, with a holdout or without."""
        runs = self.runs
        return runs[
            runs.judged & ~runs.design.isin([ASKING, PERTURBED]) & (runs.status != "skipped")
        ]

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
    rows = runs[[*VARIANT, "family", "title"]].to_dict("records")
    return runs.assign(label=[naming.label(row, varying[row["method"]]) for row in rows])


def shortened(message: str) -> str:
    cut = len(message) > _LONGEST_MESSAGE
    return f"{message[:_LONGEST_MESSAGE]} [cut]" if cut else message


def _described(rows: pd.DataFrame, manifest: dict[str, Any]) -> pd.DataFrame:
    config, about = manifest.get("config", {}), manifest["datasets"]
    runs = _typed(with_params(rows, manifest.get("parameters", []))).copy()
    given = rows.reindex(columns=["attributes", "known_labels"]).to_dict("records")
    runs["side"] = pd.Series(map(naming.side_information, given), rows.index, "str")
    runs["on_all_nodes"] = runs.dataset.isin(runs.dataset[runs.side.str.contains("attributes")])
    runs["ami"] = runs.ami.mask(runs.on_all_nodes, runs.ami_all)
    runs["has_complexes"] = runs.dataset.isin(runs.dataset[runs.complexes.notna()])
    runs["message"] = runs.message.fillna("").map(shortened)
    runs["masked"] = runs.masked != "False"
    runs["informative_mask"] = runs.informative_mask == "True"
    runs[[*PENALTIES, "holdout"]] = runs[[*PENALTIES, "holdout"]].fillna(0)
    for column in ("lam", "count"):
        runs[column] = runs[column].str.removesuffix(".0")
    # Cells that differ only in keeping a curve are one fit, and must not count twice.
    runs["fit"] = groups(runs, [*CASE, *VARIANT]).ngroup()
    runs["ablation"] = runs.method.str.startswith(f"{RECOMMENDED}/")
    reference = config.get("reference") or ""
    runs["reference"] = runs.method.isin([reference, reference.replace("_", "-")])
    names = runs.method.mask(runs.family != "custom", runs.method.map(naming.method_name))
    runs["title"] = naming.titled(runs.method, names, config.get("titles", {}))
    runs["network"] = naming.titled(runs.dataset, runs.dataset, config.get("titles", {}))
    runs["colour"] = runs.method.map(naming.colours(runs.method.unique()))
    runs["situation"], runs["in_family"] = naming.situations(runs, about)
    runs["source"] = _sources(runs, about, config.get("networks", {}))
    runs["simulated"] = runs.dataset.isin(_those(about, "family", "simulated"))
    takes_answers = runs.method.isin(_those(manifest.get("methods", {}), "answers", True))
    with_answers = [name for name in about if "answers" in about[name]]
    runs["judged"] = runs.dataset.isin({*with_answers} & {*runs.dataset[takes_answers]})
    runs["by_wave"] = runs.dataset.isin([name for name in about if "waves" in about[name]])
    return runs.copy()  # in few blocks, which is far faster to select from


def _sources(runs: pd.DataFrame, about: dict[str, dict], own: dict[str, dict]) -> pd.Series:
    """A user's networks that share a file of labels are on the same nodes."""
    kin = {name: record.get("source", name) for name, record in about.items()}
    files = {name: normpath(network["labels"]) for name, network in own.items()}
    kin |= files
    key = pd.Series([kin.get(name, name) for name in runs["dataset"]], runs.index, "str")
    shared = key.map(lambda name: f"the nodes of {name}" if name in files.values() else name)
    return shared.where(runs.dataset.groupby(key).transform("nunique") > 1, runs.network)


def _those(records: dict[str, dict[str, Any]], key: str, value: Any) -> list[str]:
    return [name for name, record in records.items() if record.get(key) == value]


def _typed(table: pd.DataFrame) -> pd.DataFrame:
    """Numbers as floats, even in a column that is empty or whole."""
    text = {*_TEXT}.intersection(table)
    return table.astype({column: "str" if column in text else float for column in table})
