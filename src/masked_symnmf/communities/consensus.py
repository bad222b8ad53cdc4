"""One answer from several starts, each with its own numbering of the communities."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from masked_symnmf.communities.rows import Rows, indicator

_ROUNDS = 2


def average(posteriors: Sequence[sparse.csr_array]) -> sparse.csr_array:
    """The mean of the posteriors, in the communities of the first."""
    mean = posteriors[0]
    for _ in range(_ROUNDS if len(posteriors) > 1 else 0):
        aligned = [each @ _matching(each, mean) for each in posteriors]
        mean = sum(aligned[1:], aligned[0]) / len(aligned)
    return mean


def likeliest(posterior: sparse.csr_array) -> np.ndarray:
    """Each node's most probable community."""
    rows = Rows.of(posterior)
    highest = np.maximum.reduceat(rows.value, rows.start[:-1])
    columns = np.where(rows.value == highest[rows.row_of_entry()], rows.column, posterior.shape[1])
    return np.minimum.reduceat(columns, rows.start[:-1]).astype(np.int32)


def fill_empty(labels: np.ndarray, posterior: sparse.csr_array) -> np.ndarray:
    """Give each community that won no node the node that loses least by joining it."""
    labels = labels.copy()
    sizes = np.bincount(labels, minlength=posterior.shape[1])
    held = posterior[np.arange(len(labels)), labels]
    by_community = posterior.tocsc()
    for empty in np.flatnonzero(sizes == 0):
        gain = by_community[:, [empty]].toarray().ravel() - held
        node = np.where(sizes[labels] > 1, gain, -np.inf).argmax()
        sizes[labels[node]] -= 1
        labels[node], sizes[empty] = empty, 1
    return labels


def _matching(posterior: sparse.csr_array, reference: sparse.csr_array) -> sparse.csr_array:
    """Pair communities one to one, largest overlap first; those left over join their closest."""
    overlap = sparse.coo_array(posterior.T @ reference)
    order = np.argsort(-overlap.data, kind="stable")
    closest: dict[int, int] = {}
    match, taken = {}, set()
    for mine, theirs in zip(overlap.row[order].tolist(), overlap.col[order].tolist(), strict=True):
        closest.setdefault(mine, theirs)
        if mine not in match and theirs not in taken:
            match[mine] = theirs
            taken.add(theirs)
    match = closest | match
    targets = np.array([match.get(mine, 0) for mine in range(posterior.shape[1])])
    return indicator(targets, reference.shape[1])
