"""Attributes as a second layer of edges, between nodes that are alike in what the edges follow."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from masked_symnmf.communities.consensus import likeliest
from masked_symnmf.communities.graph import observed_graph
from masked_symnmf.communities.neighbours import alike_pairs
from masked_symnmf.communities.planted import Model, damped
from masked_symnmf.communities.rows import indicator
from masked_symnmf.network.attributes import Attributes
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import ObservedNetwork

_FALSE_ALARMS = 0.01  # the chance that attributes which say nothing get any weight
_HIGHEST_CORRELATION = 0.95
_LEAST_WEIGHT, _MOST_WEIGHT = 0.05, 4.0


class AttributeLayer(NamedTuple):
    weight: float  # the number of edges that a node's attributes count for
    ties: sparse.csr_array  # among all nodes


def attribute_layer(attributes: Attributes, model: Model, linked: np.ndarray) -> AttributeLayer:
    """`model` is that of the edges among the `linked` nodes."""
    n = len(attributes.numbers)
    nodes, features = attributes.features()
    nothing = AttributeLayer(0.0, sparse.csr_array((n, n)))
    if not len(nodes):
        return nothing
    of_all = np.zeros((n, features.shape[1]), np.float32)
    of_all[nodes] = features
    correlation = _correlation_along_edges(of_all[linked], model)
    # What the attributes of one end of an edge say about those of the other, in nats.
    information = -np.log1p(-(correlation**2)).sum() / 2
    weight = min(float(information), _MOST_WEIGHT)
    if weight < _LEAST_WEIGHT:
        return nothing
    telling = correlation > 0
    pairs = nodes[alike_pairs(features[:, telling], correlation[telling])]
    each = weight * len(nodes) / len(pairs) / 2
    half = sparse.csr_array((np.full(len(pairs), each), pairs.T), (n, n))
    return AttributeLayer(weight, half + half.T)


def similarity_of(attributes: Attributes, edges: sparse.csr_array, mask: Mask) -> sparse.csr_array:
    """The layer's ties alone, as for the paper's graph term."""
    edges = ObservedNetwork(edges, mask).without_loops()
    if not len(linked := np.flatnonzero(np.diff(edges.indptr))):
        return edges
    model = Model.fit(observed_graph(damped(edges), mask, linked))
    return attribute_layer(attributes, model, linked).ties


def reliability(ties: sparse.csr_array, labels: np.ndarray, linked: np.ndarray) -> float:
    """The share of `linked` nodes that these ties alone would put in their community."""
    votes = (ties @ indicator(labels, labels.max() + 1))[linked]
    has_ties = np.diff(votes.indptr) > 0
    right = likeliest(votes[has_ties]) == labels[linked][has_ties] if has_ties.any() else [0]
    return float(np.mean(right))


def _correlation_along_edges(features: np.ndarray, model: Model) -> np.ndarray:
    """Of each column, beyond what the mask and the activities explain; 0 if it could be chance.

    An edge counts by the inverse root of its ends' weights, so that hubs do not decide.
    """
    graph = model.graph
    edges = graph.edges.matrix(graph.n).astype(np.float32)
    evening = edges.sum(axis=1) ** -0.5
    values, share = features * evening[:, None], evening * (edges @ evening)
    spread = share @ features**2 + 1e-12
    along = (values * (edges @ values)).sum(axis=0, dtype=float)
    expected = model.density * np.array([column @ graph.exposed_to(column) for column in values.T])
    by_chance = np.sqrt(2 * (values**2 * (edges.power(2) @ values**2)).sum(axis=0, dtype=float))
    clear = along - expected > -ndtri(_FALSE_ALARMS / len(spread)) * by_chance
    return np.where(clear, np.minimum((along - expected) / spread, _HIGHEST_CORRELATION), 0)
