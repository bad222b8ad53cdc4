"""What is known of each node: how it divides among the communities, and how sure its label is."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.chance import pieces
from masked_symnmf.communities.planted import Model
from masked_symnmf.communities.rows import indicator

_NEGLIGIBLE = 0.01  # of the share in a node's own community


def shares(model: Model, labels: np.ndarray, posterior: sparse.csr_array) -> sparse.csr_array:
    """Nodes by communities: the share of a node's ties that each community accounts for.

    A posterior cannot show overlap: with many edges it is all but certain of one label. So this
    counts a node's weight to each community beyond what an outsider would have, and adds the
    posterior as one more edge. The node's own community never gets less than another.
    """
    graph, count = model.graph, posterior.shape[1]
    edges = graph.edges.matrix(graph.n)
    strength, volume = edges.sum(axis=1), graph.volumes(labels)
    between = model.rates(*graph.inside(labels)).between / model.density
    ties = sparse.coo_array(edges @ posterior)
    ties.data -= between * strength[ties.row] * volume[ties.col] / volume.sum()
    ties.data = np.maximum(ties.data, 0)

    total = sparse.coo_array(ties + posterior + _NEGLIGIBLE * indicator(labels, count))
    is_own = total.col == labels[total.row]
    own = np.bincount(total.row, total.data * is_own)[total.row]
    total.data = np.where(is_own, own, np.minimum(total.data, (1 - 1e-6) * own))
    total.data[total.data < _NEGLIGIBLE * own] = 0
    total.data /= np.bincount(total.row, total.data)[total.row]
    total.eliminate_zeros()
    return total.tocsr()


def confidence(
    model: Model, labels: np.ndarray, posterior: sparse.csr_array, is_forced: bool
) -> np.ndarray:
    """The probability of each node's label.

    A connected piece that was only merged in to meet a forced count could belong anywhere.
    """
    n, count = posterior.shape
    probability = np.minimum(posterior[np.arange(n), labels], 1)
    if not is_forced:
        return probability
    piece = pieces(model.graph.edges.matrix(n))
    in_piece = sparse.csr_array((np.ones(n), (labels, piece)))
    attached = piece == in_piece.argmax(axis=1)[labels]
    return np.where(attached, probability, np.minimum(probability, 1 / count))
