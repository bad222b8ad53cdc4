"""The user's own scores: `score(truth, labels)` gives a number, or numbers by column."""

import inspect
import traceback
from collections.abc import Mapping
from typing import Any

import numpy as np

from masked_symnmf.benchmark.method import cause_of
from masked_symnmf.benchmark.own_files import load_own
from masked_symnmf.benchmark.scores._judged import Judged
from masked_symnmf.errors import InputError


def own_score(target: str, fit: Judged) -> dict[str, float]:
    try:
        found = _call(load_own(target), fit)
        columns = found if isinstance(found, Mapping) else {target.partition(":")[2]: found}
        return dict(_checked(name, value) for name, value in columns.items())
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        raise InputError(f"the score {target} failed for {fit.cell}: {cause_of(error)}") from None


def _call(score: Any, fit: Judged) -> Any:
    """With copies, so that no score can change what the next one sees."""
    scored, confidence = fit.truth >= 0, fit.arrays.get("confidence")
    labels = np.where(fit.labels < 0, fit.labels.max() + 1, fit.labels)
    on_request = {
        "confidence": lambda: None if confidence is None else confidence[scored],
        "all_labels": labels.copy,
        "X": fit.task.X.copy,
        "mask": lambda: fit.task.fitted,
    }
    named = list(inspect.signature(score).parameters)[2:]
    requested = {name: get() for name, get in on_request.items() if name in named}
    return score(fit.truth[scored], labels[scored], **requested)


def _checked(name: Any, value: Any) -> tuple[str, float]:
    if not (isinstance(name, str) and name.isidentifier()):
        raise InputError(f"{name!r} cannot be the name of a column")
    if value is not None and not (np.ndim(value) == 0 and np.asarray(value).dtype.kind in "iubf"):
        raise InputError(f"{name} must be one number, got {value!r}")
    return name, np.nan if value is None else float(value)
