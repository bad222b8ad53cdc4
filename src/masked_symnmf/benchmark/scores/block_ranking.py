"""For a method that returns only labels: hidden pairs ranked by the block model of its answer."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.scores._judged import Judged, weight_between
from masked_symnmf.benchmark.scores._ranking import score_ranking


def score(fit: Judged) -> dict[str, float]:
    if "ranking" in fit.arrays:
        return {}
    _, hidden = fit.task.pairs
    scores = score_ranking(hidden.ranking(_expected(fit.edges, fit.labels, hidden.pairs)))
    if fit.cell.holdout:
        held_out = fit.task.held_out_pairs()
        expected = _expected(fit.edges, fit.labels, held_out.pairs)
        scores["auc_holdout"] = score_ranking(held_out.ranking(expected))["auc"]
        # The model is of the edges that were seen, and so of that share of all edges.
        scores["error_holdout"] = held_out.error(
            expected / (fit.task.fitted.observed_fraction or 1)
        )
    return scores


def _expected(edges: sparse.csr_array, labels: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """Weights under the degree-corrected block model of a partition.

    Adding one mean edge to each degree and to each pair of communities keeps a pair from being
    ruled out for lack of data.
    """
    if not len(pairs):
        return np.empty(0)
    edge = edges.data.mean() if edges.nnz else 1.0
    strength = edges.sum(axis=1) + edge
    group = labels + 1
    share = strength / np.bincount(group, strength)[group]
    i, j = pairs.T
    return share[i] * share[j] * (weight_between(edges, labels)[group[i], group[j]] + edge)
