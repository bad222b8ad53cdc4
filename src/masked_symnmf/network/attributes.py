"""What is known of the nodes besides their edges, as numbers that can be compared."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

COMPONENTS = 64  # to which many counts are reduced
_OUTLIER = 3  # standard deviations


class Attributes(NamedTuple):
    """Both have a row for each node."""

    numbers: np.ndarray  # with NaN for a gap
    counts: sparse.csr_array  # of words and the like, and a column for each category

    @classmethod
    def of_counts(cls, counts: sparse.csr_array) -> "Attributes":
        return cls(np.empty((counts.shape[0], 0)), counts.astype(float))

    def features(self) -> tuple[np.ndarray, np.ndarray]:
        """The nodes that have any attribute, and their columns: mean 0, variance 1, 0 at a gap."""
        counts = self.counts[:, np.flatnonzero((self.counts > 0).sum(axis=0) > 1)]
        columns = np.hstack([self.numbers, _topics(counts)]).astype(np.float32)
        nodes = np.flatnonzero(~np.isnan(columns).all(axis=1))
        columns = columns[nodes]
        varies = np.fmax.reduce(columns, initial=-np.inf) > np.fmin.reduce(columns, initial=np.inf)
        if not varies.any():
            return nodes[:0], np.empty((0, 0), np.float32)
        tamed = np.clip(_standardised(columns[:, varies]), -_OUTLIER, _OUTLIER)
        return nodes, np.nan_to_num(_standardised(tamed))


class Side(NamedTuple):
    attributes: Attributes | None = None
    known: Mapping[int, Any] = {}  # the user's label for some nodes, by position

    def numbered_labels(self, n: int) -> np.ndarray:
        """Each node's known label as a number from 0, the commonest first, or -1."""
        counts = Counter(self.known[node] for node in sorted(self.known))
        number = {label: at for at, (label, _) in enumerate(counts.most_common())}
        labels = np.full(n, -1)
        labels[list(self.known)] = [number[label] for label in self.known.values()]
        return labels


NO_SIDE = Side()


def _standardised(columns: np.ndarray) -> np.ndarray:
    centred = columns - np.nanmean(columns, axis=0, dtype=np.float64).astype(np.float32)
    centred /= np.nanmax(abs(centred), axis=0)  # so that no square overflows
    return centred / np.nanstd(centred, axis=0)


def _topics(counts: sparse.csr_array) -> np.ndarray:
    """Each row's direction under TF-IDF, in few columns. A row with no count is a gap."""
    from sklearn.preprocessing import normalize  # slow to import, and most fits do without
    from sklearn.utils.extmath import randomized_svd

    if not counts.nnz:
        return np.empty((counts.shape[0], 0))
    rarity = 1 + np.log(counts.shape[0] / (counts > 0).sum(axis=0))
    weighted = normalize(sparse.csr_array(counts.sqrt().multiply(rarity), dtype=np.float32))
    if min(counts.shape) > COMPONENTS:
        vectors, values, _ = randomized_svd(weighted, COMPONENTS, n_iter=3, random_state=0)
        topics = normalize(vectors * values)
    elif counts.shape[1] > COMPONENTS:
        vectors, values, _ = np.linalg.svd((weighted @ weighted.T).toarray(), hermitian=True)
        topics = (vectors * np.sqrt(values))[:, values > 1e-6 * values[0]]
    else:
        topics = weighted.toarray()
    topics[np.diff(counts.indptr) == 0] = np.nan
    return topics
