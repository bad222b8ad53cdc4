"""What a reader sees a method, a setting or a situation called, and each method's colour."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.planning.catalog import NEXT_PAIRS, ON_JUDGMENTS, ON_WAVES, RECOMMENDED

PENALTIES = ["alpha", "beta", "gamma"]
OPTIONS = ["lam", *PENALTIES, "count", "init", "max_iter", "tol", "stop", "time_limit", "holdout"]
OPTIONS += ["params", "chosen"]

SCORES = {
    "ami": "AMI",
    "ami_all": "AMI on all nodes",
    "ari": "ARI",
    "nmi": "NMI",
    "n_found": "communities found",
    "modularity": "modularity",
    "auc": "AUC",
    "average_precision": "average precision",
    "auc_holdout": "held-out AUC",
    "error_holdout": "held-out error",
    "pair_f1": "pairwise F1",
    "pair_precision": "pairwise precision",
    "pair_recall": "pairwise recall",
    "seconds": "seconds",
    "cpu_seconds": "processor seconds",
    "peak_mb": "peak memory in MB",
}

_ALWAYS_SAID = (*PENALTIES, "holdout", "chosen")
_ATTRIBUTES = {"given": "with attributes", "shuffled": "with shuffled attributes"}
SYMBOLS = {"lam": "λ", "alpha": "α", "beta": "β", "gamma": "γ"}
# After Okabe and Ito, and Tol. Other methods take the spare ones, in the order of their names.
_COLOURS = {
    RECOMMENDED: "#0072B2",
    "hals": "#D55E00",
    "mu": "#CC79A7",
    "pgd": "#E69F00",
    "anls": "#882255",
    "symmetric-mu": "#AA4499",
    "leiden": "#009E73",
    "leiden-tuned": "#11633F",
    "leiden-cpm": "#66A61E",
    "infomap": "#56B4E9",
    "spectral": "#888888",
    "nmf": "#8C6D46",
    "imputation": "#BBAA33",
    "graph-tool": "#332288",
    "resource-allocation": "#44AA99",
    "three-paths": "#CC6677",
    ON_JUDGMENTS: "#B30000",
    "correlation": "#009E73",
    "dawid-skene": "#E69F00",
    "components": "#888888",
    "graph-tool-measured": "#332288",
    NEXT_PAIRS: "#B30000",
    "uncertain-pairs": "#0072B2",
    "random-pairs": "#888888",
    ON_WAVES: "#B30000",
    "find-each-wave": "#56B4E9",
    "leiden-each-wave": "#66A61E",
    "leiden-temporal": "#E69F00",
}
_SPARE_COLOURS = ("#000000", "#E7298A", "#7B3FE4", "#5C3A00", "#66A61E", "#00A6C9", "#FF8C69")
_FAMILIES = {
    "crowd": "crowd judgments",
    "villages": "village surveys",
    "schools": "school surveys",
    "screens": "protein screens",
    "complete": "complete networks",
}
_NO_FAMILY = ("classic", "generated", "simulated", "own")  # not samples of one kind of network
_HIDING = {
    "uniform": "at random",
    "surveyed": "by a survey",
    "snowball": "by a crawl",
    "sites": "between sites",
    "degree": "by a survey of busy nodes",
    "edge-biased": "with edges favoured",
}


def method_name(method: str) -> str:
    if method.startswith(RECOMMENDED):
        return method.replace(f"{RECOMMENDED}/", "Ablation: ").replace(
            RECOMMENDED, "find_communities"
        )
    if (found := catalog.built_in().get(method)) and found.runner == "solver":
        return method.upper().replace("SYMMETRIC-", "symmetric ")
    return (found and found.title) or method


def titled(names: pd.Series, usual: pd.Series, titles: dict[str, str]) -> pd.Series:
    """The config's titles, or else the usual ones. Two names never get the same."""
    titles = {name.replace("_", "-"): title for name, title in titles.items()} | titles
    shown = usual.mask(names.isin(titles), names.map(titles))
    return shown.mask(names.groupby(shown).transform("nunique") > 1, shown + " (" + names + ")")


def colours(methods: Iterable[str]) -> dict[str, str]:
    """An ablation has the colour of the whole method."""
    own = {method: _COLOURS.get(method.partition("/")[0]) for method in sorted(methods)}
    spare = cycle(_SPARE_COLOURS)
    return {method: colour or next(spare) for method, colour in own.items()}


def side_information(values: dict[str, Any]) -> str:
    """What these parameters hand a method beside the network."""
    said = [_ATTRIBUTES.get(values.get("attributes", ""), "")]
    if isinstance(share := values.get("known_labels"), float) and 0 < share < 1:
        said.append(f"{100 * share:g}% of labels known")
    return ", ".join(filter(None, said))


def setting(option: str, value: Any) -> str:
    """Such as "λ = 3"."""
    if option in ("params", "chosen"):
        return str(value)
    if said := side_information({option: value}):
        return said
    if isinstance(value, float) and not np.isnan(value):
        value = np.format_float_positional(value, 6, fractional=False, trim="-")
    text = "default" if pd.isna(value) else re.sub(r"^(\d+)\.0$", r"\1", str(value))
    return f"{SYMBOLS.get(option, option)} = {text}"


def label(fit: dict[str, Any], varying: list[str]) -> str:
    parts = [fit["title"]]
    if fit["family"] == "symnmf":
        parts[0] = f"{'Masked' if fit['masked'] else 'Zero-filled'} {parts[0]}"
    elif not fit["masked"] and fit["family"] != "baseline":
        parts.append("zero-filled")
    if fit["informative_mask"]:
        parts.append("mask as evidence")
    for option in OPTIONS:
        is_default = pd.isna(fit[option]) or fit[option] == ""
        is_shown = fit[option] != 0 if option in _ALWAYS_SAID else option in varying
        if is_shown and not is_default:
            parts.append(setting(option, fit[option]))
    return ", ".join(parts)


def hiding(design: str, rate: float) -> str:
    """Such as "60% hidden at random"."""
    if design in ("absent", "moves"):
        removed = f", {rate:.0%} removed from each wave" if rate else ""
        return ("a fifth moved" if design == "moves" else "nobody moved") + removed
    if rate == 0:
        return "as given"
    if design == "paper":
        return f"the paper's rate {rate:g}"
    return f"{100 * rate:.4g}% hidden {_HIDING.get(design, f'by {design}')}"


def situations(
    runs: pd.DataFrame, datasets: dict[str, dict[str, Any]]
) -> tuple[pd.Series, pd.Series]:
    """Each fit's situation, and whether that is a family of two networks or more."""
    family = {name: datasets.get(name, {}).get("family", "own") for name in runs.dataset.unique()}
    members = Counter(family.values())
    titles = dict(zip(runs.dataset, runs.network, strict=True))
    has_real_mask = set(runs.dataset[(runs.rate == 0) & (runs.hidden_fraction > 0)])

    def describe(dataset: str, design: str, rate: float) -> tuple[str, bool]:
        kind = (
            None
            if family[dataset] in _NO_FAMILY
            else _FAMILIES.get(family[dataset], family[dataset])
        )
        if kind and members[family[dataset]] > 1:
            return (f"{kind} with {hiding(design, rate)}" if rate else kind), True
        if rate:
            return hiding(design, rate), False
        if dataset in has_real_mask:
            return f"the real mask of {titles[dataset]}", False
        return "nothing hidden", False

    found = [describe(*key) for key in zip(runs.dataset, runs.design, runs.rate, strict=True)]
    names, are_families = [name for name, _ in found], [is_family for _, is_family in found]
    return pd.Series(names, runs.index, "str"), pd.Series(are_families, runs.index, bool)
