"""The settings that tell a method's fits apart, and those that `select` chose among."""

import pandas as pd

from masked_symnmf.benchmark.planning.selection import NO_SETTINGS
from masked_symnmf.benchmark.report import naming

OF_SOLVERS = ["lam", *naming.PENALTIES, "init", "max_iter", "tol", "stop", "curves"]
CHOICE = ["experiment", "method", "dataset", "design", "rate", "size", "rank", "noise", "seed"]
CHOICE += ["masked"]


def settings_of(runs: pd.DataFrame, parameters: list[str]) -> pd.DataFrame:
    """A column for each value that can be tuned. `known` and `auto` are no values of the count."""
    names = [name for name in (*OF_SOLVERS, *parameters) if name not in NO_SETTINGS]
    return runs[names].assign(count=pd.to_numeric(runs["count"], errors="coerce"))


def varied(runs: pd.DataFrame, settings: pd.DataFrame) -> list[str]:
    """The settings that differ between fits of one method under one mask."""
    cases = settings.loc[runs.index].groupby([runs[key] for key in CHOICE], dropna=False)
    counts = cases.nunique(dropna=False).max()
    counts["count"] = cases["count"].nunique().max()
    return list(counts.index[counts > 1])


def as_chosen(runs: pd.DataFrame, settings: pd.DataFrame, rules: dict[str, str]) -> pd.DataFrame:
    """Without the rows that `select` passed over. Those that it chose become one variant, which
    says in `chosen` how, and has no value for what was chosen."""
    runs = runs.astype({"count": "str"}).assign(chosen="")
    tried = runs[runs.selected.notna() & (runs.holdout == 0)]
    for (experiment, method), fits in tried.groupby(["experiment", "method"]):
        names = varied(fits, settings)
        if "count" in names:
            runs.loc[fits.index[settings.loc[fits.index, "count"].notna()], "count"] = "auto"
        for name in {*names} - {"count"}:
            runs[name] = runs[name].mask(runs.index.isin(fits.index))
        others = tried[(tried.method == method) & (tried.experiment != experiment)]
        place = f" in {experiment}" if others.dataset.isin(fits.dataset).any() else ""
        if names:
            chosen = " and ".join(naming.SYMBOLS.get(name, name) for name in names)
            runs.loc[fits.index, "chosen"] = f"{chosen} by {rules[experiment]}{place}"
    return runs[runs.selected.astype("str") != "False"]


def with_params(runs: pd.DataFrame, parameters: list[str]) -> pd.DataFrame:
    """Anyone's parameter may be called `alpha`, and hold text: only solvers keep such a column."""
    columns = [name for name in (*parameters, *OF_SOLVERS) if name != "curves"]
    own = runs[columns].astype(object)
    own.loc[runs.family == "symnmf", own.columns.intersection(OF_SOLVERS)] = None
    varies = own.groupby(runs.method).transform("nunique", dropna=False) > 1 if len(own) else own
    is_said = varies.astype(bool) & own.notna()  # a default goes unsaid
    params = [
        ", ".join(naming.setting(name, row[name]) for name in columns if said[name])
        for row, said in zip(own.to_dict("records"), is_said.to_dict("records"), strict=True)
    ]
    of_solvers = runs[OF_SOLVERS].where(runs.family == "symnmf", axis=0)
    return runs.drop(columns=parameters).assign(params=params, **of_solvers)
