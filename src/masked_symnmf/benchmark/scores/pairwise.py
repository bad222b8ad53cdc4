"""Precision, recall and F1 of the pairs put together. An unassigned node is paired with none."""

import numpy as np

from masked_symnmf.benchmark.scores._judged import Judged, contingency, each_alone


def score(fit: Judged) -> dict[str, float]:
    table = contingency(fit.truth[fit.truth >= 0], each_alone(fit.labels)[fit.truth >= 0])
    both, true, found = (float(x @ (x - 1.0)) for x in (table.data, table.sum(1), table.sum(0)))
    return {
        "pair_precision": both / found if found else np.nan,
        "pair_recall": both / true if true else np.nan,
        "pair_f1": 2 * both / (true + found) if true + found else np.nan,
    }
