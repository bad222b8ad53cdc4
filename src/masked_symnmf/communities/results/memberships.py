"""What is known of each node: how it divides among the communities, and how sure its label is."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.search.steps import Found
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.rows import at_labels, indicator, pieces


def shares(found: Found) -> sparse.csr_array:
    """Nodes by communities: the share of a node's ties that each community accounts for.

    A posterior cannot show overlap: with many edges it is all but certain of one label. So this
    counts a node's weight to each community beyond what an outsider would have, and adds the
    posterior as one more edge. The node's own community never gets less than another.
    """
    model, labels, posterior, *_ = found
    relation, count = model.relation, posterior.shape[1]
    edges = relation.edges.matrix()
    strength, volume = edges.sum(axis=1), relation.volumes(labels)
    between = model.rates(*relation.inside(labels)).between / model.density
    ties = sparse.coo_array(edges @ posterior)
    ties.data -= between * strength[ties.row] * volume[ties.col] / volume.sum()
    ties.data = np.maximum(ties.data, 0)

    total = sparse.coo_array(ties + posterior + TUNING.negligible_share * indicator(labels, count))
    is_own = total.col == labels[total.row]
    own = np.bincount(total.row, total.data * is_own)[total.row]
    total.data = np.where(is_own, own, np.minimum(total.data, (1 - 1e-6) * own))
    total.data[total.data < TUNING.negligible_share * own] = 0
    total.data /= np.bincount(total.row, total.data)[total.row]
    total.eliminate_zeros()
    return total.tocsr()


def confidence(found: Found) -> np.ndarray:
    """The probability of each node's label.

    A connected piece that was only merged in to meet a forced count could belong anywhere.
    """
    model, labels, posterior, *_ = found
    n, count = posterior.shape
    probability = np.minimum(at_labels(posterior, labels), 1)
    if not found.is_forced:
        return probability
    piece = pieces(model.relation.edges.matrix())
    in_piece = sparse.csr_array((np.ones(n), (labels, piece)))
    attached = piece == in_piece.argmax(axis=1)[labels]
    return np.where(attached, probability, np.minimum(probability, 1 / count))
