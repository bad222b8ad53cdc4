"""From a reader's pairs and classes to a dataset whose node order gives nothing away."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from masked_symnmf.benchmark.dataset import Dataset, numbered
from masked_symnmf.benchmark.hashing import digest
from masked_symnmf.benchmark.judgments import with_answers
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import Mask

MINOR_CLASS = 0.1  # of the mean size: smaller classes do not count towards a given count


def build(
    classes: ArrayLike,
    edges: ArrayLike,
    *,
    unlabelled: Any = None,
    names: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    surveyed: ArrayLike | None = None,
    observed_pairs: ArrayLike | None = None,
    attributes: sparse.csr_array | None = None,
) -> Dataset:
    """Nodes are positions in `classes`, where the value `unlabelled` stands for none.

    `edges` is m x 2. Loops are dropped, and without `weights` a pair may be listed more than once.
    """
    classes, n = np.asarray(classes), np.size(classes)
    names = numbered(n) if names is None else np.asarray(names, dtype=str)
    # By a hash of the names, since a generator's stream may change with NumPy's version.
    order = np.argsort([digest(["shuffle", name]) for name in names.tolist()], kind="stable")
    place = np.argsort(order)

    ends = place[np.asarray(edges)]
    listed = sparse.coo_array((np.ones(len(ends)) if weights is None else weights, ends.T), (n, n))
    upper = sparse.triu(listed + listed.T, 1, format="csr")
    upper = upper.sign() if weights is None else upper
    adjacency = sparse.csr_array(upper + upper.T)
    adjacency.sort_indices()

    mask = Mask.unknown_pairs(n, [])
    if surveyed is not None:
        mask = Mask.surveyed(n, place[np.asarray(surveyed)])
    if observed_pairs is not None:
        mask = Mask.observed_pairs(n, place[np.asarray(observed_pairs)])

    labels, has_class = np.full(n, -1), classes != unlabelled
    _, labels[has_class], sizes = np.unique(
        classes[has_class], return_inverse=True, return_counts=True
    )
    minor = int(np.count_nonzero(sizes < MINOR_CLASS * sizes.mean()))
    counts = None if attributes is None else attributes[order]
    return Dataset(adjacency, labels[order], mask, names[order], minor, counts)


def build_judged(
    classes: ArrayLike,
    pairs: ArrayLike,
    same: ArrayLike,
    judge: ArrayLike | None = None,
    *,
    unlabelled: Any = None,
    names: ArrayLike | None = None,
) -> Dataset:
    """From a row for each answer. The rows are sorted too, since their order could tell."""
    names = numbered(np.size(classes)) if names is None else np.asarray(names, dtype=str)
    items = build(classes, np.empty((0, 2), int), unlabelled=unlabelled, names=names)
    place = np.argsort(items.names)[np.argsort(np.argsort(names))]
    ends = np.sort(place[np.asarray(pairs)], axis=1)
    judges, number = np.empty(0), np.full(len(ends), -1)
    if judge is not None:
        judges, number = np.unique(np.asarray(judge, dtype=str), return_inverse=True)
    rows = np.lexsort((number, *ends.T[::-1]))
    same = np.asarray(same, dtype=float)[rows]
    return with_answers(
        items, Answers(ends[rows], same, np.ones(len(rows)), number[rows], judges.tolist())
    )


def answers_of_piles(
    sorts: Iterable[tuple[Any, dict[int, int]]],
) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
    """The pairs, answers and judges. A sort is a judge, and the pile of each item that they saw."""
    rows = [
        ((first, second), pile[first] == pile[second], judge)
        for judge, pile in sorts
        for first, second in combinations(pile, 2)
    ]
    pairs, same, judges = zip(*rows, strict=True)
    return pairs, same, judges
