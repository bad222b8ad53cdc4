"""The paper's model with its graph term, on the ties that `find_communities` gets from attributes.

Without attributes, the term has the observed edges, as in the paper.
"""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.methods._shared import required_count
from masked_symnmf.communities.model.attributes import attribute_ties
from masked_symnmf.communities.model.ties import Ties, damped
from masked_symnmf.factorize.estimator import MaskedSymNMF
from masked_symnmf.network.attributes import Attributes
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.relation import Relation

TITLE = "GSymNMF"
CREDIT = "Liu, Gu and Zhang"


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    attributes: Attributes | None = None,
    graph_weight: float = 1.0,
) -> np.ndarray:
    """`graph_weight` is the paper's α."""
    W = None if attributes is None else _ties_of(attributes, X, mask)
    model = MaskedSymNMF(required_count(n_communities), lam=1, alpha=graph_weight)
    return model.fit_predict(X, mask=mask, similarity=W)


def _ties_of(attributes: Attributes, X: sparse.csr_array, mask: Mask) -> sparse.csr_array:
    edges = MaskedMatrix(X, mask).without_loops()
    if not len(linked := np.flatnonzero(np.diff(edges.indptr))):
        return edges
    model = Ties.fit(Relation.of(damped(edges), mask).among(linked), linked)
    return attribute_ties(attributes, model)[1]
