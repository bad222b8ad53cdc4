"""One answer from several starts, each with its own numbering of the communities."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.base import Model
from masked_symnmf.communities.request import Request
from masked_symnmf.communities.search.moves import move_nodes, partition
from masked_symnmf.compiled import compiled
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, at_labels, indicator

Start = Callable[[float, np.random.Generator], np.ndarray]  # labels at a resolution


def agreed_start(model: Model, partitions: Sequence[np.ndarray], request: Request) -> Start:
    """One that moves the groups which all the partitions keep together, and then their nodes."""
    core, relation = core_groups(partitions), model.relation
    agreed = reinforced(relation, core, partitions) if request.uses("consensus") else relation
    of_cores = agreed.merged(core)

    def start(resolution: float, rng: np.random.Generator) -> np.ndarray:
        threshold = resolution * model.density
        labels = partition(of_cores, threshold, rng)[core] if request.uses("multilevel") else core
        return move_nodes(agreed, threshold, labels, rng)

    return start


def reinforced(relation: Relation, core: np.ndarray, partitions: Sequence[np.ndarray]) -> Relation:
    """The same total weight, where an edge that all the partitions keep inside counts double."""
    of_group = np.empty((core.max() + 1, len(partitions)), np.int32)
    for place, labels in enumerate(partitions):
        of_group[core, place] = labels
    weights = _reinforced(relation.edges, core, of_group)
    return relation.with_values(weights * (relation.edges.value.sum() / (weights.sum() or 1)))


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
    groups = np.zeros(len(partitions[0]), np.int64)
    for labels in partitions:
        groups = np.unique(groups * len(labels) + labels, return_inverse=True)[1]
    return groups.astype(np.int32)


def average(posteriors: Sequence[sparse.csr_array], known: int = 0) -> sparse.csr_array:
    """The mean, in the communities of the first. So many are `known`, and numbered alike in all."""
    first, *others = posteriors
    return sum((each @ _matching(each, first, known) for each in others), first) / len(posteriors)


def fill_empty(labels: np.ndarray, posterior: sparse.csr_array, is_fixed: np.ndarray) -> np.ndarray:
    """Give each community that won no node the node that loses least by joining it."""
    labels = labels.copy()
    sizes = np.bincount(labels, minlength=posterior.shape[1])
    held = at_labels(posterior, labels)
    by_community = posterior.tocsc()
    for empty in np.flatnonzero(sizes == 0):
        gain = by_community[:, [empty]].toarray().ravel() - held
        if (may_move := (sizes[labels] > 1) & ~is_fixed).any():
            node = np.where(may_move, gain, -np.inf).argmax()
            sizes[labels[node]] -= 1
            labels[node], sizes[empty] = empty, 1
    return labels


def _matching(
    posterior: sparse.csr_array, reference: sparse.csr_array, known: int
) -> sparse.csr_array:
    """Pair communities one to one, largest overlap first; those left over join their closest."""
    overlap = sparse.csr_array(posterior.T @ reference)
    targets, overlap = overlap.argmax(axis=1), overlap.tocoo()
    order = np.argsort(-overlap.data, kind="stable")
    targets[:known] = range(known)
    matched, taken = set(range(known)), set(range(known))
    for mine, theirs in zip(overlap.row[order].tolist(), overlap.col[order].tolist(), strict=True):
        if mine not in matched and theirs not in taken:
            targets[mine] = theirs
            matched.add(mine)
            taken.add(theirs)
    return indicator(targets, reference.shape[1])
