"""Scores of stored fits: one file each, with a function that gives columns of runs.csv.

    score(fit: Judged) -> {column: number}

It is called for every fit that gave labels. No fit imports this package, so an edit here refits
nothing.
"""

from importlib import import_module
from pkgutil import iter_modules

from masked_symnmf.benchmark.scores._judged import Judged
from masked_symnmf.benchmark.scores._ranking import score_ranking

MODULES = tuple(f"{__name__}.{m.name}" for m in iter_modules(__path__) if m.name[0] != "_")


def evaluate(fit: Judged) -> dict[str, float]:
    """One evaluator for every method."""
    columns: dict[str, float] = {}
    if "ranking" in fit.arrays:
        columns |= score_ranking(fit.arrays["ranking"])
    if "holdout_ranking" in fit.arrays:
        columns["auc_holdout"] = score_ranking(fit.arrays["holdout_ranking"])["auc"]
    if fit.dataset is not None and "labels" in fit.arrays:
        for module in MODULES:
            columns |= import_module(module).score(fit)
    return columns
