"""From a reader's pairs and classes to a dataset whose node order gives nothing away."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from masked_symnmf.benchmark.dataset import Dataset, numbered
from masked_symnmf.benchmark.hashing import digest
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
