"""What is known of the nodes besides their edges, as numbers that can be compared."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

if TYPE_CHECKING:
    import pandas as pd


class Description(NamedTuple):
    """Attributes under their own titles, to describe a result by. No fit reads it."""

    columns: dict[Any, "pd.Series"]  # by title, with a value or a gap for each node
    words: Sequence[str]  # of a list in which a node may have several
    counts: sparse.csr_array  # nodes by words

    @classmethod
    def of_columns(cls, columns: dict[Any, "pd.Series"], n: int) -> "Description":
        return cls(columns, [], sparse.csr_array((n, 0)))

    def plus(self, other: "Description") -> "Description":
        """Where both have a title or a word, the other's stands."""
        theirs = set(other.words)
        kept = [at for at, word in enumerate(self.words) if word not in theirs]
        return Description(
            self.columns | other.columns,
            [*(self.words[at] for at in kept), *other.words],
            sparse.hstack([self.counts[:, kept], other.counts], format="csr"),
        )


class Attributes(NamedTuple):
    """Both matrices have a row for each node."""

    numbers: np.ndarray  # with NaN for a gap
    counts: sparse.csr_array  # of words and the like, and a column for each category
    description: Description | None = None  # the same, as the user gave them

    def features(self, topics: int, outlier: float) -> tuple[np.ndarray, np.ndarray]:
        """The nodes that have any attribute, and their columns: mean 0, variance 1, 0 at a gap."""
        counts = self.counts[:, np.flatnonzero((self.counts > 0).sum(axis=0) > 1)]
        columns = np.hstack([_fenced(self.numbers), _topics(counts, topics)]).astype(np.float32)
        nodes = np.flatnonzero(~np.isnan(columns).all(axis=1))
        columns = columns[nodes]
        varies = np.fmax.reduce(columns, initial=-np.inf) > np.fmin.reduce(columns, initial=np.inf)
        if not varies.any():
            return nodes[:0], np.empty((0, 0), np.float32)
        tamed = np.clip(_standardised(columns[:, varies]), -outlier, outlier)
        return nodes, np.nan_to_num(_standardised(tamed))


def _fenced(numbers: np.ndarray) -> np.ndarray:
    """A wild value, such as a code for missing, would widen the deviation that is to tame it."""
    numbers = numbers[:, ~np.isnan(numbers).all(axis=0)]
    if not numbers.size:
        return numbers
    low, high = np.nanquantile(numbers, [0.05, 0.95], axis=0)
    room = np.where(high > low, high - low, np.inf)
    return np.clip(numbers, low - room, high + room)


def _standardised(columns: np.ndarray) -> np.ndarray:
    centred = columns - np.nanmean(columns, axis=0, dtype=np.float64).astype(np.float32)
    centred /= np.nanmax(abs(centred), axis=0)  # so that no square overflows
    return centred / np.nanstd(centred, axis=0)


def _topics(counts: sparse.csr_array, most: int) -> np.ndarray:
    """Each row's direction under TF-IDF, in few columns. A row with no count is a gap."""
    from sklearn.preprocessing import normalize  # slow to import, and most fits do without
    from sklearn.utils.extmath import randomized_svd

    if not counts.nnz:
        return np.empty((counts.shape[0], 0))
    rarity = 1 + np.log(counts.shape[0] / (counts > 0).sum(axis=0))
    weighted = normalize(sparse.csr_array(counts.sqrt().multiply(rarity), dtype=np.float32))
    if min(counts.shape) > most:
        vectors, values, _ = randomized_svd(weighted, most, n_iter=3, random_state=0)
        topics = normalize(vectors * values)
    elif counts.shape[1] > most:
        vectors, values, _ = np.linalg.svd((weighted @ weighted.T).toarray(), hermitian=True)
        topics = (vectors * np.sqrt(values))[:, values > 1e-6 * values[0]]
    else:
        topics = weighted.toarray()
    topics[np.diff(counts.indptr) == 0] = np.nan
    return topics
