"""The paper's model with its graph term, on the ties that `find_communities` gets from attributes.

Without attributes, the term has the observed edges, as in the paper.
"""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.methods._shared import required_count
from masked_symnmf.communities.attributes import similarity_of
from masked_symnmf.factorize.estimator import MaskedSymNMF
from masked_symnmf.network.attributes import Attributes
from masked_symnmf.network.mask import Mask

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
    W = None if attributes is None else similarity_of(attributes, X, mask)
    model = MaskedSymNMF(required_count(n_communities), lam=1, alpha=graph_weight)
    return model.fit_predict(X, mask=mask, similarity=W)
