"""Tests of several methods on several sources, after Demšar (JMLR 7, 2006).

Each takes a table of scores, with a row for each source and a column for each method.
"""

import numpy as np
import pandas as pd
from scipy import stats

ALPHA = 0.05
_DECIMALS = 10  # beyond these, scores that differ are tied


class PValue(float):
    def __str__(self) -> str:
        return "<0.001" if self < 0.001 else f"{self:.3f}"


def ranks(scores: pd.DataFrame) -> pd.DataFrame:
    """1 for the highest. Ties share their mean rank."""
    return scores.round(_DECIMALS).rank(axis=1, ascending=False)


def friedman(scores: pd.DataFrame) -> tuple[float, PValue]:
    """The statistic, and the chance of one so large if the methods were alike. Needs three."""
    ranked = ranks(scores)
    if ranked.std(axis=1).max() == 0:
        return 0.0, PValue(1)
    test = stats.friedmanchisquare(*ranked.to_numpy().T)
    return float(test.statistic), PValue(test.pvalue)


def wilcoxon(scores: pd.DataFrame, reference: str) -> pd.Series:
    """The two-sided p-value of each other method against the reference."""
    gains = scores.drop(columns=reference).rsub(scores[reference], axis=0).round(_DECIMALS)
    return gains.apply(lambda gain: stats.wilcoxon(gain[gain != 0]).pvalue if gain.any() else 1.0)


def holm(p_values: pd.Series) -> pd.Series:
    ordered = p_values.sort_values()
    return (ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1)[p_values.index]


def critical_difference(scores: pd.DataFrame) -> float:
    """Nemenyi's: mean ranks that are further apart than this differ, among all pairs of methods."""
    sources, methods = scores.shape
    spread = stats.studentized_range.ppf(1 - ALPHA, methods, np.inf)
    return float(spread * np.sqrt(methods * (methods + 1) / (12 * sources)))


def cliques(mean_ranks: pd.Series, critical: float) -> list[tuple[float, float]]:
    """The best and the worst rank of each largest group in which no two differ."""
    ordered = np.sort(mean_ranks)
    reach = np.searchsorted(ordered, ordered + critical, side="right") - 1
    lasts, firsts = np.unique(reach, return_index=True)
    return [(ordered[a], ordered[b]) for a, b in zip(firsts, lasts, strict=True) if a < b]
