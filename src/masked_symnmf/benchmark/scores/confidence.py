"""The share of nodes that are right in each quarter, from the least confident (q1) up.

A node is right when its community is the one matched, one to one, with its class. Unassigned nodes
are left out, since they would flatter any confidence.
"""

import numpy as np

from masked_symnmf.benchmark.fitting.pairs import draw_pairs
from masked_symnmf.benchmark.scores._judged import UNASSIGNED, Judged, contingency


def score(fit: Judged) -> dict[str, float]:
    confidence = fit.arrays.get("confidence", np.nan)
    nodes = np.flatnonzero((fit.truth >= 0) & (fit.labels >= 0) & ~np.isnan(confidence))
    if len(nodes) < 4:
        return {}
    from scipy.optimize import linear_sum_assignment  # slow, and most methods do not get here

    rng = fit.task.rng("scoring")
    draw_pairs(len(fit.truth), rng)  # the first numbers of this stream belong to the pairs
    nodes = rng.permutation(nodes)  # ties fall at random
    classes, found = (np.unique(x[nodes], return_inverse=True)[1] for x in (fit.truth, fit.labels))
    rows, columns = linear_sum_assignment(contingency(classes, found).toarray(), maximize=True)
    class_of_community = np.full(found.max() + 1, UNASSIGNED)
    class_of_community[columns] = rows
    right = class_of_community[found] == classes
    quarters = np.array_split(right[np.argsort(fit.arrays["confidence"][nodes], kind="stable")], 4)
    return {f"accuracy_q{q}": float(part.mean()) for q, part in enumerate(quarters, start=1)}
