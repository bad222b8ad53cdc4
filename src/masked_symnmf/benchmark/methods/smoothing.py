"""k-means on the attributes, after they are averaged over neighbours a few times."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.method import Skipped
from masked_symnmf.benchmark.methods._shared import edges_of, required_count
from masked_symnmf.network.attributes import Attributes
from masked_symnmf.network.mask import Mask

TITLE = "Smoothing and k-means"
SECONDS_PER_EDGE = 1e-4


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    attributes: Attributes | None = None,
    steps: int = 4,
    components: int = 32,
) -> np.ndarray:
    from sklearn.cluster import KMeans  # slow to import
    from sklearn.decomposition import TruncatedSVD
    from sklearn.feature_extraction.text import TfidfTransformer
    from sklearn.preprocessing import normalize

    if attributes is None:
        raise Skipped("smoothing needs attributes: add `params: {attributes: given}`")
    words = TfidfTransformer().fit_transform(_as_counts(attributes))
    room = min(words.shape) - (not attributes.numbers.size)
    reduction = TruncatedSVD(min(components, room), random_state=random_state)
    topics = normalize(reduction.fit_transform(words))
    averaging = normalize(edges_of(X).sign() + sparse.eye_array(X.shape[0]), "l1")
    for _ in range(steps):
        topics = averaging @ topics
    k_means = KMeans(required_count(n_communities), n_init=10, random_state=random_state)
    return k_means.fit_predict(normalize(topics))


def _as_counts(attributes: Attributes) -> sparse.csr_array:
    """A number is shared between two words, low and high, by its rank. A gap has neither."""
    if not attributes.numbers.size:
        return attributes.counts
    from scipy.stats import rankdata

    ranks = rankdata(attributes.numbers, axis=0, nan_policy="omit")
    high = ranks / (np.isfinite(ranks).sum(axis=0) + 1)
    words = sparse.csr_array(np.nan_to_num(np.hstack([high, 1 - high])))
    return sparse.hstack([attributes.counts, words], format="csr")
