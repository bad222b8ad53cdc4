"""Agreement of the labels with the true classes.

The scores are those of scikit-learn, and are tested against it. It is not called, since importing
it takes several times as long as all the rest of a scoring job.
"""

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from masked_symnmf.benchmark.scores._judged import Judged, contingency, scored_labels


def score(fit: Judged) -> dict[str, float]:
    """`ami_all` takes the method's word for a node with no observed edge, and `ami` does not."""
    scored = fit.truth >= 0
    if fit.task.dataset.answers is None:
        scores = score_labels(fit.truth, fit.labels, fit.edges)
        as_given = np.maximum(fit.arrays["labels"].astype(np.int64), -1)
    else:
        scores = {"n_found": int(fit.labels.max()) + 1}
        scores |= agreement(fit.truth[scored], fit.labels[scored])
        as_given = fit.labels
    if np.array_equal(as_given < 0, fit.labels < 0):
        ami_all = scores["ami"]
    else:
        ami_all = agreement(fit.truth[scored], as_given[scored])["ami"]
    return {"n_classes": fit.task.dataset.n_classes, **scores, "ami_all": ami_all}


def score_labels(
    truth: np.ndarray, labels: np.ndarray, edges: sparse.csr_array
) -> dict[str, float]:
    """Agreement over the labelled nodes, with the unassigned ones as one extra group."""
    labels = scored_labels(labels, edges)
    return {"n_found": int(labels.max()) + 1, **agreement(truth[truth >= 0], labels[truth >= 0])}


def agreement(first: np.ndarray, second: np.ndarray) -> dict[str, float]:
    """NMI with the geometric mean, as in the paper; ARI; and AMI with the arithmetic mean."""
    table = contingency(first, second)
    if table.nnz == table.shape[0] == table.shape[1]:  # the same partition
        return {"nmi": 1.0, "ari": 1.0, "ami": 1.0}
    if 1 in table.shape:
        return {"nmi": 0.0, "ari": 0.0, "ami": 0.0}
    n, a, b = len(first), table.sum(axis=1), table.sum(axis=0)
    entropies = _entropy(a), _entropy(b)
    shared = max(sum(entropies) - _entropy(table.data), 0)
    by_chance = _expected_information(a, b)
    together, in_a, in_b = (float(x @ (x - 1.0)) for x in (table.data, a, b))
    together_by_chance = in_a * in_b / (n * (n - 1))
    return {
        "nmi": float(shared / np.sqrt(np.prod(entropies))),
        "ari": (together - together_by_chance) / ((in_a + in_b) / 2 - together_by_chance),
        "ami": float((shared - by_chance) / (np.mean(entropies) - by_chance)),
    }


def _entropy(sizes: np.ndarray) -> float:
    shares = sizes / sizes.sum()
    return float(-shares @ np.log(shares))


def _expected_information(first_sizes: np.ndarray, second_sizes: np.ndarray) -> float:
    """Between random partitions with these sizes, whose overlaps are hypergeometric."""
    n = first_sizes.sum()
    log_factorial = gammaln(np.arange(n + 1) + 1)

    def log_choose(whole: np.ndarray, part: np.ndarray) -> np.ndarray:
        return log_factorial[whole] - log_factorial[part] - log_factorial[whole - part]

    sizes, times = np.unique(second_sizes, return_counts=True)
    total = 0.0
    for a, a_times in zip(*np.unique(first_sizes, return_counts=True), strict=True):
        least = np.maximum(1, a + sizes - n)
        spans = np.minimum(a, sizes) - least + 1  # of the possible overlaps with each size
        overlap = np.arange(spans.sum()) + np.repeat(least - spans.cumsum() + spans, spans)
        b, b_times = np.repeat(sizes, spans), np.repeat(times, spans)
        chance = np.exp(log_choose(a, overlap) + log_choose(n - a, b - overlap) - log_choose(n, b))
        total += a_times * (b_times * chance * overlap / n) @ np.log(n / a * overlap / b)
    return total
