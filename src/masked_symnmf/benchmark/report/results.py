"""A finished run as the report reads it, and ways to name and pair its fits."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from masked_symnmf.benchmark.results import load_results

LOW_RANK = "low-rank"
RECOMMENDED = "find-communities"

CELL = ["dataset", "design", "rate"]
CASE = [*CELL, "size", "rank", "noise", "seed"]  # one network under one mask
PENALTIES = ["alpha", "beta", "gamma"]
TUNABLE = ["lam", *PENALTIES]
OPTIONS = [*TUNABLE, "count", "init", "max_iter", "tol", "stop", "time_limit", "holdout"]
VARIANT = ["method", "masked", "informative_mask", *OPTIONS]  # one method with all its settings

_TEXT = ["experiment", "cell", "dataset", "design", "method", "family", "count", "lam", "init"]
_TEXT += ["stop", "status", "message", "stop_reason", "masked", "informative_mask"]
_SYMBOLS = {"lam": "λ", "alpha": "α", "beta": "β", "gamma": "γ"}
_NAMES = {
    "hals": "HALS",
    "mu": "MU",
    "pgd": "PGD",
    "anls": "ANLS",
    "symmetric-mu": "symmetric MU",
    RECOMMENDED: "find_communities",
    "leiden": "Leiden",
    "leiden-tuned": "Tuned Leiden",
    "infomap": "Infomap",
    "spectral": "Spectral",
    "nmf": "scikit-learn NMF",
    "imputation": "Imputation",
}


@dataclass(frozen=True)
class Results:
    runs: pd.DataFrame  # a fit that several experiments share has a row in each
    curves: pd.DataFrame
    manifest: dict[str, Any]

    @classmethod
    def read(cls, run_dir: Path) -> "Results":
        stored = load_results(run_dir)
        runs, curves, manifest = _typed(stored.runs), _typed(stored.curves), stored.manifest
        runs["masked"] = runs["masked"] != "False"
        runs["informative_mask"] = runs["informative_mask"] == "True"
        runs[[*PENALTIES, "holdout"]] = runs[[*PENALTIES, "holdout"]].fillna(0)
        runs[["lam", "count"]] = runs[["lam", "count"]].apply(lambda x: x.str.removesuffix(".0"))
        # Cells that differ only in keeping a curve are one fit, and must not count twice.
        runs["fit"] = groups(runs, [*CASE, *VARIANT]).ngroup()
        runs["ablation"] = runs["method"].str.startswith(f"{RECOMMENDED}/")
        return cls(runs, curves, manifest)

    @property
    def on_networks(self) -> pd.DataFrame:
        """The attempted fits of networks that used every observed pair."""
        runs = self.runs
        return runs[(runs.dataset != LOW_RANK) & (runs.holdout == 0) & (runs.status != "skipped")]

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
    """Without the networks of one class, on which agreement with the classes says nothing."""
    return runs[~runs.dataset.isin(runs.dataset[runs.n_classes == 1])]


def groups(runs: pd.DataFrame, by: str | list[str]) -> Any:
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
    return runs.assign(label=[_label(row, varying[row["method"]]) for row in rows])


def method_name(method: str) -> str:
    return _NAMES.get(method, method.replace(f"{RECOMMENDED}/", "Ablation: "))


def setting(option: str, value: Any) -> str:
    """Such as "λ = 3"."""
    shown = "default" if pd.isna(value) else value if isinstance(value, str) else f"{value:g}"
    return f"{_SYMBOLS.get(option, option)} = {shown}"


def _label(row: dict[str, Any], varying: list[str]) -> str:
    parts = [method_name(row["method"])]
    if row["family"] == "symnmf":
        parts[0] = f"{'Masked' if row['masked'] else 'Zero-filled'} {parts[0]}"
    elif not row["masked"] and row["family"] != "baseline":
        parts.append("zero-filled")
    if row["informative_mask"]:
        parts.append("mask as evidence")
    for option in OPTIONS:
        if row[option] != 0 if option in (*PENALTIES, "holdout") else option in varying:
            parts.append(setting(option, row[option]))
    return ", ".join(parts)


def _typed(table: pd.DataFrame) -> pd.DataFrame:
    """Numbers as floats, even in a column that is empty or whole; the rest as text."""
    numbers = [
        c
        for c in table
        if (c not in _TEXT and pd.api.types.is_numeric_dtype(table[c]))
        or (table.empty and c not in _TEXT)
    ]
    return table.astype({column: float if column in numbers else "str" for column in table})
