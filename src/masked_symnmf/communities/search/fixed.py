"""Nodes whose labels are known. `fixed` numbers those labels from 0, and has -1 for other nodes."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import alone, indicator, likeliest, renumber


def around_fixed(relation: Relation, labels: np.ndarray, fixed: np.ndarray) -> np.ndarray:
    """A node takes the known label that reaches it most within its community. A community with no
    fixed node stays as it is."""
    if not len(nodes := np.flatnonzero(fixed >= 0)):
        return labels
    own = fixed.max() + 1 + labels
    seeds = sparse.csr_array(
        (np.ones(len(nodes)), (nodes, fixed[nodes])), (len(own), own.max() + 1)
    )
    inner = relation.within(labels).edges.matrix()
    evening = sparse.diags_array(np.maximum(inner.sum(axis=1), 1e-12) ** -0.5)
    flow, held = TUNING.label_reach * (evening @ inner @ evening), seeds
    for _ in range(TUNING.label_rounds):
        held = flow @ held + seeds
    members = indicator(labels, labels.max() + 1)
    # For a node that no label reaches: its community's commonest, or else the community itself.
    last_resort = 1e-30 * (members @ (members.T @ seeds)) + 1e-60 * indicator(own, seeds.shape[1])
    return renumber(np.where(fixed >= 0, fixed, likeliest(held + last_resort)))


def known_first(labels: np.ndarray, fixed: np.ndarray) -> np.ndarray:
    """The same partition, where a known label's community has that label's number."""
    number = fixed.max() + 1 + alone(labels.max() + 1)
    number[labels[fixed >= 0]] = fixed[fixed >= 0]
    return renumber(number[labels])
