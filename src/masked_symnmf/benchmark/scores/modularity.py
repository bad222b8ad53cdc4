"""Newman's modularity of the observed edges: a score that needs no true labels."""

import numpy as np

from masked_symnmf.benchmark.scores._judged import Judged, weight_between


def score(fit: Judged) -> dict[str, float]:
    between = weight_between(fit.edges, fit.labels)
    if not (total := between.sum()):
        return {"modularity": np.nan}
    expected = ((between.sum(axis=1) / total) ** 2).sum()
    return {"modularity": float(between.trace() / total - expected)}
