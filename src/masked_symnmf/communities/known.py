"""Known members: the communities that were found are joined, cut and sampled again around them."""

import numpy as np
from scipy import sparse

from masked_symnmf.communities.consensus import likeliest
from masked_symnmf.communities.merging import merge_down, merge_small
from masked_symnmf.communities.planted import Model
from masked_symnmf.communities.request import Request
from masked_symnmf.communities.rows import indicator, renumber
from masked_symnmf.communities.sampling import posterior

_REACH, _ROUNDS = 0.9, 20  # of a label, as it spreads
_CHAINS, _SWEEPS = 3, 6


def anchored(
    model: Model, found: np.ndarray, known: np.ndarray, request: Request
) -> tuple[np.ndarray, sparse.csr_array]:
    """The labels and their posterior. `known` numbers the known labels from 0, with -1 for none."""
    is_known = known >= 0
    labels = renumber(_spread_inside(model, found, known))
    if request.count is not None:
        labels = merge_down(model, labels, request.count, np.unique(labels[is_known]))
    count = labels.max() + 1
    chains = [posterior(model, labels, _SWEEPS, request.rng, is_known) for _ in range(_CHAINS)]
    mean = sum(chains[1:], chains[0]).multiply(~is_known[:, None]) / _CHAINS
    mean = sparse.csr_array(mean + indicator(labels, count).multiply(is_known[:, None]))
    labels = likeliest(mean)
    labels, mean = renumber(labels), mean[:, np.unique(labels)]
    sizes = np.bincount(labels, np.where(is_known, request.min_size, 1))  # these are never small
    kept = merge_small(model.graph, labels, request.min_size, sizes)
    return kept[labels], mean @ indicator(kept, kept.max() + 1)


def _spread_inside(model: Model, found: np.ndarray, known: np.ndarray) -> np.ndarray:
    """A node takes the known label that reaches it most within its community. A community with no
    known member stays as it is, and is numbered after the known labels."""
    n, nodes = len(found), np.flatnonzero(known >= 0)
    own = known.max() + 1 + found
    seeds = sparse.csr_array((np.ones(len(nodes)), (nodes, known[nodes])), (n, own.max() + 1))
    inner = model.graph.within(found).edges.matrix(n)
    evening = sparse.diags_array(np.maximum(inner.sum(axis=1), 1e-12) ** -0.5)
    flow, held = _REACH * (evening @ inner @ evening), seeds
    for _ in range(_ROUNDS):
        held = flow @ held + seeds
    members = indicator(found, found.max() + 1)
    # For a node that no label reaches: its community's commonest, or else the community itself.
    last_resort = 1e-30 * (members @ (members.T @ seeds)) + 1e-60 * indicator(own, seeds.shape[1])
    return np.where(known >= 0, known, likeliest(sparse.csr_array(held + last_resort)))
