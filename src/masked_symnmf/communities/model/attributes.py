"""Attributes as one more relation: ties between nodes that are alike in what the edges follow."""

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from masked_symnmf.communities.model.base import Model
from masked_symnmf.communities.model.neighbours import alike_pairs
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.attributes import Attributes


def attribute_ties(attributes: Attributes, model: Model) -> tuple[float, sparse.csr_array]:
    """The number of edges that a node's attributes count for, and their ties among all nodes."""
    n = len(attributes.numbers)
    nodes, features = attributes.features(TUNING.topics, TUNING.outlier)
    if not len(nodes):
        return 0.0, sparse.csr_array((n, n))
    of_all = np.zeros((n, features.shape[1]), np.float32)
    of_all[nodes] = features
    correlation = _correlation_along_edges(of_all[model.nodes], model)
    # What the attributes of one end of an edge say about those of the other, in nats.
    information = -np.log1p(-(correlation**2)).sum() / 2
    weight = min(float(information), TUNING.most_attribute_weight)
    if weight < TUNING.least_attribute_weight:
        return 0.0, sparse.csr_array((n, n))
    telling = correlation > 0
    pairs = nodes[alike_pairs(features[:, telling], correlation[telling])]
    each = weight * len(nodes) / len(pairs) / 2
    half = sparse.csr_array((np.full(len(pairs), each), pairs.T), (n, n))
    return weight, half + half.T


def _correlation_along_edges(features: np.ndarray, model: Model) -> np.ndarray:
    """Of each column, beyond what the mask and the activities explain; 0 if it could be chance.

    An edge counts by the inverse root of its ends' weights, so that hubs do not decide.
    """
    relation = model.relation
    edges = relation.edges.matrix().astype(np.float32)
    evening = edges.sum(axis=1) ** -0.5
    values, share = features * evening[:, None], evening * (edges @ evening)
    spread = share @ features**2 + 1e-12
    along = (values * (edges @ values)).sum(axis=0, dtype=float)
    expected = model.density * (values * relation.counts.times(values)).sum(axis=0)
    by_chance = np.sqrt(2 * (values**2 * (edges.power(2) @ values**2)).sum(axis=0, dtype=float))
    clear = along - expected > -ndtri(TUNING.false_alarms / len(spread)) * by_chance
    return np.where(clear, np.minimum((along - expected) / spread, TUNING.highest_correlation), 0)
