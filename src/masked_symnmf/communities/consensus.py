"""One answer from several starts, each with its own numbering of the communities."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from masked_symnmf.communities.graph import Graph
from masked_symnmf.communities.rows import Rows, indicator
from masked_symnmf.compiled import compiled

_ROUNDS = 2
_SLIGHT = 0.01  # of a community: so small an overlap makes no pair


def reinforced(graph: Graph, core: np.ndarray, partitions: Sequence[np.ndarray]) -> Graph:
    """The same total weight, where an edge that all the partitions keep inside counts double."""
    edges, of_group = graph.edges, np.empty((core.max() + 1, len(partitions)), np.int32)
    for place, labels in enumerate(partitions):
        of_group[core, place] = labels
    weights = _reinforced(edges, core, of_group)
    return graph._replace(edges=edges._replace(value=weights * (edges.value.sum() / weights.sum())))


@compiled
def _reinforced(edges: Rows, core: np.ndarray, of_group: np.ndarray) -> np.ndarray:
    weights, count = np.empty(len(edges.value)), of_group.shape[1]
    for node in range(len(core)):
        for entry in range(edges.start[node], edges.start[node + 1]):
            mine, theirs, inside = core[node], core[edges.column[entry]], 0
            for place in range(count):
                inside += of_group[mine, place] == of_group[theirs, place]
            weights[entry] = edges.value[entry] * (1 + inside / count)
    return weights


def core_groups(partitions: Sequence[np.ndarray]) -> np.ndarray:
    """Labels for the groups of nodes that every partition keeps together."""
    groups = np.zeros(len(partitions[0]), np.int64)
    for labels in partitions:
        groups = np.unique(groups * len(labels) + labels, return_inverse=True)[1]
    return groups.astype(np.int32)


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
    overlap = sparse.csr_array(posterior.T @ reference)
    targets, overlap = overlap.argmax(axis=1), overlap.tocoo()
    order = np.flatnonzero(overlap.data > _SLIGHT * posterior.sum(axis=0)[overlap.row])
    order = order[np.argsort(-overlap.data[order], kind="stable")]
    matched, taken = set(), set()
    for mine, theirs in zip(overlap.row[order].tolist(), overlap.col[order].tolist(), strict=True):
        if mine not in matched and theirs not in taken:
            targets[mine] = theirs
            matched.add(mine)
            taken.add(theirs)
    return indicator(targets, reference.shape[1])
