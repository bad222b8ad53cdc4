"""Estimates with 95% intervals. A trial is a source, or a seed where there is one source."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from masked_symnmf.benchmark.report.study import CONDITION, groups
from masked_symnmf.network.wording import counted

LEVEL = 0.95
_UPPER = (1 + LEVEL) / 2
_DECIMALS = 12  # beyond these there is only rounding


class Estimate(NamedTuple):
    value: float
    low: float = np.nan
    high: float = np.nan

    def __str__(self) -> str:
        if np.isnan(self.low):
            return number(self.value)
        return f"{number(self.value)} [{number(self.low)}, {number(self.high)}]"

    def in_words(self) -> str:
        if self.low == self.high:
            return f"{number(self.value)} (the same in every trial)"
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


def mean(values: pd.Series) -> Estimate:
    """With Student's interval. That of equal values has no width, and so has their sign."""
    value, error = float(values.mean()), float(values.sem())
    if error <= 10.0**-_DECIMALS * max(abs(value), 1):
        return Estimate(*[round(value, _DECIMALS)] * 3)
    half = float(stats.t.ppf(_UPPER, values.count() - 1)) * error
    return Estimate(value, value - half, value + half)


def source_means(runs: pd.DataFrame, values: pd.Series) -> pd.Series:
    """Of each source that has values: the mean over its conditions, each a mean over the seeds."""
    trials = runs[["source", *CONDITION]].assign(value=values).dropna(subset="value")
    return groups(groups(trials, ["source", *CONDITION]).value.mean(), "source").mean()


def overall(runs: pd.DataFrame, values: pd.Series) -> Estimate:
    """The mean of `values` over the sources, with an interval that speaks of others of their kind.

    On a single source it speaks of other seeds. The fits of one seed share their start, and so
    are one trial, however many rates or networks they cover.
    """
    if len(sources := source_means(runs, values)) != 1:
        return mean(sources)
    trials = runs[["seed", *CONDITION]].assign(value=values).dropna(subset="value")
    by_seed = groups(trials, ["seed", *CONDITION]).value.mean().unstack("seed").mean(skipna=False)
    return mean(by_seed - by_seed.mean() + sources.iloc[0] if by_seed.count() else sources)


def trials(pairs: pd.DataFrame) -> str:
    """What the intervals of these fits are over, such as "7 sources"."""
    unit = "source" if pairs.source.nunique() > 1 else "seed"
    return counted(pairs[unit].nunique(), unit)


def difference(pairs: pd.DataFrame, column: str) -> Estimate:
    """The mean paired difference, first minus other."""
    return overall(pairs, pairs[column] - pairs[f"{column}_other"])


def outcomes(pairs: pd.DataFrame, column: str) -> dict[str, int]:
    """1 for each source that is won, -1 if lost, and 0 if the seeds leave it open.

    With one seed there is no interval, and the sign of the difference decides.
    """
    gains = {source: difference(own, column) for source, own in groups(pairs, "source")}
    return {
        source: int(np.sign(round(gain.value, _DECIMALS))) if np.isnan(gain.low) else gain.sign
        for source, gain in gains.items()
        if not np.isnan(gain.value)
    }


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
