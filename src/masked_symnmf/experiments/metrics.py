"""One evaluator for every method."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from sklearn import metrics
from sklearn.metrics.cluster import contingency_matrix

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.labelled import Dataset
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import observe

UNASSIGNED = -1
SAMPLED_PAIRS = 100_000


class Factors(NamedTuple):
    """A factorisation X ~ U V^T, seen as the answer of a method."""

    U: np.ndarray
    V: np.ndarray

    @property
    def labels(self) -> np.ndarray:
        return self.U.argmax(axis=1)

    def score_pairs(self, pairs: np.ndarray) -> np.ndarray:
        i, j = pairs.T
        return (np.vecdot(self.U[i], self.V[j]) + np.vecdot(self.U[j], self.V[i])) / 2


class PairSample(NamedTuple):
    pairs: np.ndarray
    values: np.ndarray  # the true entries
    weights: np.ndarray  # how many pairs each stands for


def evaluate(dataset: Dataset, mask: Mask, result: Any, rng: Generator) -> dict[str, float]:
    """Score `result`: labels, or an object with `labels` and maybe `score_pairs`, `confidence`."""
    edges = observe(dataset.adjacency, mask).without_loops()
    labels = scored_labels(getattr(result, "labels", result), edges)
    observed, hidden = sample_pairs(dataset.adjacency, dataset.mask, mask, rng)
    score_pairs = getattr(result, "score_pairs", partial(block_model_scores, edges, labels))
    scores = np.asarray(score_pairs(hidden.pairs)) if len(hidden.pairs) else np.empty(0)
    row = {
        "hidden_fraction": 1 - mask.observed_fraction,
        "n_classes": dataset.n_classes,
        **score_labels(dataset.labels, labels, edges),
        "modularity": modularity(edges, labels),
        **score_ranking(hidden, scores),
    }
    if isinstance(result, Factors):
        row["error_observed"] = _rms_error(observed, result.score_pairs(observed.pairs))
        row["error_hidden"] = _rms_error(hidden, scores)
    if getattr(result, "confidence", None) is not None:
        row |= accuracy_by_confidence(dataset.labels, labels, np.asarray(result.confidence), rng)
    return row


def scored_labels(labels: Any, edges: sparse.csr_array) -> np.ndarray:
    """Labels from 0, with UNASSIGNED where the method gave none or the node has no neighbour."""
    labels, n = np.asarray(labels), edges.shape[0]
    if labels.shape != (n,) or labels.dtype.kind not in "iub":
        raise InputError(
            f"a method must return one integer label for each of the {n} nodes, "
            f"got {labels.dtype} values of shape {labels.shape}"
        )
    neighbours = (edges != 0).sum(axis=1) - (edges.diagonal() != 0)
    assigned = (labels >= 0) & (neighbours > 0)
    scored = np.full(n, UNASSIGNED)
    scored[assigned] = np.unique(labels[assigned], return_inverse=True)[1]
    return scored


def score_labels(truth: np.ndarray, labels: Any, edges: sparse.csr_array) -> dict[str, float]:
    """Agreement over the labelled nodes, with the unassigned ones as one extra group."""
    labels = scored_labels(labels, edges)
    both = truth[truth >= 0], labels[truth >= 0]
    return {
        "n_found": int(labels.max()) + 1,
        "nmi": float(metrics.normalized_mutual_info_score(*both, average_method="geometric")),
        "ari": float(metrics.adjusted_rand_score(*both)),
        "ami": float(metrics.adjusted_mutual_info_score(*both)),
    }


def modularity(edges: sparse.csr_array, labels: np.ndarray) -> float:
    """Newman's modularity of the observed edges: a score that needs no true labels."""
    between = _weight_between(edges, labels)
    if not (total := between.sum()):
        return np.nan
    return float(between.trace() / total - ((between.sum(axis=1) / total) ** 2).sum())


def block_model_scores(
    edges: sparse.csr_array, labels: np.ndarray, pairs: np.ndarray
) -> np.ndarray:
    """Expected weights under the degree-corrected block model of a partition.

    This ranks pairs for a method that returns only labels. Adding one mean edge to each degree and
    to each pair of communities keeps a pair from being ruled out for lack of data.
    """
    edge = edges.data.mean() if edges.nnz else 1.0
    strength = edges.sum(axis=1) + edge
    group = labels + 1
    share = strength / np.bincount(group, strength)[group]
    i, j = pairs.T
    return share[i] * share[j] * (_weight_between(edges, labels)[group[i], group[j]] + edge)


def sample_pairs(
    adjacency: sparse.csr_array, known: Mask, mask: Mask, rng: Generator
) -> tuple[PairSample, PairSample]:
    """The observed and the hidden pairs among those whose truth is `known`.

    Every edge is there. On a large network the non-edges are a sample, weighted to stand for all.
    """
    n = known.n
    n_pairs = n * (n - 1) // 2
    if n_pairs <= SAMPLED_PAIRS:
        others, weight = np.column_stack(np.triu_indices(n, 1)), 1.0
    else:
        first = rng.integers(n, size=SAMPLED_PAIRS)
        second = (first + rng.integers(1, n, size=SAMPLED_PAIRS)) % n
        others, weight = np.column_stack([first, second]), n_pairs / SAMPLED_PAIRS
    others = others[adjacency[others[:, 0], others[:, 1]] == 0]
    edges = sparse.triu(adjacency, 1, format="coo")
    pairs = np.concatenate([np.column_stack(edges.coords), others])
    values = np.concatenate([edges.data, np.zeros(len(others))])
    weights = np.where(values != 0, 1.0, weight)

    def part(chosen: np.ndarray) -> PairSample:
        return PairSample(pairs[chosen], values[chosen], weights[chosen])

    is_known, is_observed = known.observes(pairs), mask.observes(pairs)
    return part(is_known & is_observed), part(is_known & ~is_observed)


def score_ranking(hidden: PairSample, scores: np.ndarray) -> dict[str, float]:
    """How well `scores` put the hidden edges above the hidden non-edges."""
    is_edge = hidden.values > 0
    if is_edge.all() or not is_edge.any():
        return {"auc": np.nan, "average_precision": np.nan}
    weighted = {"y_true": is_edge, "y_score": scores, "sample_weight": hidden.weights}
    return {
        "auc": float(metrics.roc_auc_score(**weighted)),
        "average_precision": float(metrics.average_precision_score(**weighted)),
    }


def accuracy_by_confidence(
    truth: np.ndarray, labels: np.ndarray, confidence: np.ndarray, rng: Generator
) -> dict[str, float]:
    """The share of nodes that are right in each quarter, from the least confident (q1) up.

    A node is right when its community is the one matched, one to one, with its class. Unassigned
    nodes are left out, since they would flatter any confidence.
    """
    nodes = rng.permutation(np.flatnonzero((truth >= 0) & (labels >= 0)))  # ties fall at random
    if len(nodes) < 4:
        return {}
    classes, found = (np.unique(x[nodes], return_inverse=True)[1] for x in (truth, labels))
    rows, columns = linear_sum_assignment(contingency_matrix(classes, found), maximize=True)
    class_of_community = np.full(found.max() + 1, UNASSIGNED)
    class_of_community[columns] = rows
    right = class_of_community[found] == classes
    quarters = np.array_split(right[np.argsort(confidence[nodes], kind="stable")], 4)
    return {f"accuracy_q{q}": float(part.mean()) for q, part in enumerate(quarters, start=1)}


def _weight_between(edges: sparse.csr_array, labels: np.ndarray) -> sparse.csr_array:
    """Total weight between each two groups; the unassigned nodes are group 0."""
    rows, columns = (entries := edges.tocoo()).coords
    shape = (labels.max() + 2,) * 2
    return sparse.csr_array((entries.data, (labels[rows] + 1, labels[columns] + 1)), shape=shape)


def _rms_error(sample: PairSample, predicted: np.ndarray) -> float:
    if len(predicted) == 0:
        return np.nan
    return float(np.sqrt(np.average((predicted - sample.values) ** 2, weights=sample.weights)))
