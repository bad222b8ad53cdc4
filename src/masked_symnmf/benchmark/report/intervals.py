"""Estimates with 95% intervals."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from masked_symnmf.benchmark.report.results import CELL, groups

LEVEL = 0.95
_UPPER = (1 + LEVEL) / 2


class Estimate(NamedTuple):
    value: float
    low: float = np.nan
    high: float = np.nan

    def __str__(self) -> str:
        if np.isnan(self.low):
            return number(self.value)
        return f"{number(self.value)} [{number(self.low)}, {number(self.high)}]"

    def __neg__(self) -> "Estimate":
        return Estimate(-self.value, -self.high, -self.low)

    @property
    def sign(self) -> int:
        """1 or -1 when the whole interval is on that side of zero, else 0."""
        return int(self.low > 0) - int(self.high < 0)

    def exp(self) -> "Estimate":
        with np.errstate(over="ignore"):
            return Estimate(*np.exp(self).tolist())


def number(value: float) -> str:
    """A number at the precision that a reader can use; a dash for none."""
    size = abs(value)
    if np.isnan(value):
        return "–"
    if size >= 1e7 or 0 < size < 5e-4:
        return f"{value:.1e}".replace("-", "−")
    decimals = 0 if size >= 1000 else 1 if size >= 10 else 2 if size > 1 else 3
    return f"{value + 0.0:,.{decimals}f}".replace("-", "−")


def mean(values: pd.Series, strata: pd.Series | None = None) -> Estimate:
    """The mean with Student's interval; with strata, the mean of their means (Welch's interval).

    Strata are taken as fixed, so the interval covers chance in the masks and seeds alone.
    """
    parts = values.groupby(np.zeros(len(values)) if strata is None else strata)
    parts = parts.agg(["mean", "var", "count"]).query("count > 0")
    value = float(parts["mean"].mean())
    if parts.empty or parts["count"].min() < 2:
        return Estimate(value)
    variances = parts["var"] / parts["count"] / len(parts) ** 2
    if variances.sum() == 0:
        return Estimate(value, value, value)
    freedom = variances.sum() ** 2 / (variances**2 / (parts["count"] - 1)).sum()
    half = float(stats.t.ppf(_UPPER, freedom) * np.sqrt(variances.sum()))
    return Estimate(value, value - half, value + half)


def cell_mean(runs: pd.DataFrame, values: pd.Series) -> Estimate:
    """The mean of `values` in which each network, design and rate weighs the same."""
    return mean(values, groups(runs, CELL).ngroup())


def difference(pairs: pd.DataFrame, column: str) -> Estimate:
    """The mean paired difference, first less other."""
    return cell_mean(pairs, pairs[column] - pairs[f"{column}_other"])


def log_ratio(pairs: pd.DataFrame, column: str) -> Estimate:
    """The mean paired log of first over other."""
    first, other = (np.log(pairs[x].clip(lower=1e-300)) for x in (column, f"{column}_other"))
    return cell_mean(pairs, first - other)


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
