"""scikit-learn's NMF of the zero-filled matrix; a node joins its largest component."""

import numpy as np
from scipy import sparse
from sklearn.decomposition import NMF

from masked_symnmf.benchmark.methods._shared import LowRankAnswer, edges_of, required_count
from masked_symnmf.network.mask import Mask

TITLE = "scikit-learn NMF"
CREDIT = "scikit-learn"
SECONDS_PER_EDGE = 3e-5


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    max_iter: int = 1000,
) -> LowRankAnswer | np.ndarray:
    count, edges = required_count(n_communities), edges_of(X)
    if edges.nnz == 0:
        return np.full(X.shape[0], -1)
    model = NMF(count, init="nndsvda", max_iter=max_iter, random_state=random_state)
    W = model.fit_transform(edges)
    H = model.components_.T
    # W and H share each component's scale arbitrarily: even it out before comparing components.
    strength = W * np.linalg.norm(H, axis=0) + H * np.linalg.norm(W, axis=0)
    size = np.sqrt(np.linalg.norm(W, axis=0) * np.linalg.norm(H, axis=0))
    return LowRankAnswer((strength / np.where(size > 0, size, 1)).argmax(axis=1), W, H)
