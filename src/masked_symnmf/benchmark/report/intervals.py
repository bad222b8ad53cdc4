"""Estimates with 95% intervals."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from masked_symnmf.benchmark.report.study import CONDITION, groups

LEVEL = 0.95
_UPPER = (1 + LEVEL) / 2
_ROUNDING = 1e-12


class Estimate(NamedTuple):
    value: float
    low: float = np.nan
    high: float = np.nan

    def __str__(self) -> str:
        if np.isnan(self.low):
            return number(self.value)
        return f"{number(self.value)} [{number(self.low)}, {number(self.high)}]"

    def in_words(self) -> str:
        interval = f" (95% interval {number(self.low)} to {number(self.high)})"
        return number(self.value) + ("" if np.isnan(self.low) else interval)

    def __neg__(self) -> "Estimate":
        return Estimate(-self.value, -self.high, -self.low)

    @property
    def sign(self) -> int:
        """1 or -1 when the whole interval is on that side of zero, else 0."""
        return int(self.low > 0) - int(self.high < 0)

    def exp(self) -> "Estimate":
        with np.errstate(over="ignore"):
            return Estimate(*np.exp(self).tolist())


def number(value: float, decimals: int | None = None, *, signed: bool = False) -> str:
    """A plain number at the precision that a reader can use; a dash for none."""
    size = abs(value)
    if not np.isfinite(value):
        return "–"
    if decimals is None:
        decimals = 0 if size >= 1000 else 1 if size >= 10 else 2 if size > 1 else 3
    sign = "+" if signed and round(value, decimals) else ""
    return f"{value:{sign}z,.{decimals}f}".replace("-", "−")


def mean(
    values: pd.Series, strata: pd.Series | None = None, weights: pd.Series | None = None
) -> Estimate:
    """The mean with Student's interval; with strata, the mean of their means (Welch's interval).

    `weights` are by stratum. Values that are all equal show no spread to make an interval from.
    """
    parts = values.groupby(np.zeros(len(values)) if strata is None else strata)
    parts = parts.agg(["mean", "var", "count"]).query("count > 0")
    if parts.empty:
        return Estimate(np.nan)
    shares = pd.Series(1.0, parts.index) if weights is None else weights[parts.index]
    shares /= shares.sum()
    value = float(parts["mean"] @ shares)
    variances = parts["var"] / parts["count"] * shares**2
    if parts["count"].min() < 2 or np.sqrt(variances.sum()) <= _ROUNDING * max(abs(value), 1):
        return Estimate(value)
    freedom = variances.sum() ** 2 / (variances**2 / (parts["count"] - 1)).sum()
    half = float(stats.t.ppf(_UPPER, freedom) * np.sqrt(variances.sum()))
    return Estimate(value, value - half, value + half)


def overall(runs: pd.DataFrame, values: pd.Series) -> Estimate:
    """The mean of `values` in which each situation weighs the same.

    In a family each network is one trial, so the interval speaks of other networks of its kind.
    Elsewhere the networks are taken as fixed, and each mask or seed is a trial.
    """
    trials = (
        runs[["situation", "in_family", *CONDITION]].assign(value=values).dropna(subset="value")
    )
    of_families = groups(trials[trials.in_family], ["situation", "dataset"]).value.mean()
    of_families = of_families.reset_index().assign(dataset="", design="", rate=0)
    trials = pd.concat([of_families, trials[~trials.in_family]], ignore_index=True)
    strata = groups(trials, ["situation", *CONDITION]).ngroup()
    weights = 1 / strata.groupby(trials.situation).transform("nunique")
    return mean(trials.value, strata, weights.groupby(strata).first())


def difference(pairs: pd.DataFrame, column: str) -> Estimate:
    """The mean paired difference, first minus other."""
    return overall(pairs, pairs[column] - pairs[f"{column}_other"])


def log_ratio(pairs: pd.DataFrame, column: str) -> Estimate:
    """The mean paired log of first over other."""
    first, other = (np.log(pairs[x].clip(lower=1e-300)) for x in (column, f"{column}_other"))
    return overall(pairs, first - other)


def share(successes: pd.Series) -> Estimate:
    """The share of true values, with Wilson's interval."""
    test = stats.binomtest(int(successes.sum()), len(successes))
    return Estimate(float(successes.mean()), *test.proportion_ci(LEVEL, "wilson"))


def subtract(first: Estimate, second: Estimate) -> Estimate:
    """The difference of two independent estimates, with Newcombe's interval."""
    value = first.value - second.value
    below = np.hypot(first.value - first.low, second.high - second.value)
    above = np.hypot(first.high - first.value, second.value - second.low)
    return Estimate(value, float(value - below), float(value + above))
