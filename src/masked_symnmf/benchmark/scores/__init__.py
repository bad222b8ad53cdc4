"""Scores of stored fits: one file each, with a function that gives columns of runs.csv.

    score(fit: Judged) -> {column: number}

It is called for every fit that gave labels; on waves only `_waves.py` is. No fit imports this
package, so an edit here refits nothing.
"""

from collections.abc import Iterable, Sequence
from importlib import import_module
from pkgutil import iter_modules

from masked_symnmf.benchmark.columns import LAST_COLUMNS, RUN_COLUMNS
from masked_symnmf.benchmark.scores import _waves
from masked_symnmf.benchmark.scores._judged import Judged
from masked_symnmf.benchmark.scores._own import own_score
from masked_symnmf.benchmark.scores._ranking import score_ranking
from masked_symnmf.errors import InputError

MODULES = tuple(f"{__name__}.{m.name}" for m in iter_modules(__path__) if m.name[0] != "_")


def evaluate(fit: Judged) -> dict[str, float]:
    """One evaluator for every method."""
    columns: dict[str, float] = {}
    if "ranking" in fit.arrays:
        columns |= score_ranking(fit.arrays["ranking"])
    if "holdout_ranking" in fit.arrays:
        columns["auc_holdout"] = score_ranking(fit.arrays["holdout_ranking"])["auc"]
        columns["error_holdout"] = float(fit.arrays["error_holdout"])
    if fit.dataset is not None and "labels" in fit.arrays:
        if fit.dataset.waves and (waves := fit.task.dataset.waves):  # as the design left them
            return columns | _waves.score(fit, waves)
        for module in MODULES:
            columns |= import_module(module).score(fit)
    return columns


def evaluate_own(fit: Judged, targets: Sequence[str], ours: Iterable[str]) -> dict[str, float]:
    """The user's scores, whose columns must be new."""
    columns: dict[str, float] = {}
    for target in targets if fit.dataset is not None and "labels" in fit.arrays else ():
        found = own_score(target, fit)
        if taken := found.keys() & {*RUN_COLUMNS, *LAST_COLUMNS, *ours, *columns}:
            raise InputError(f"the score {target} gives {taken.pop()!r}, which is a column already")
        columns |= found
    return columns
