"""Pairs ranked by their common neighbours, of which the busy ones count less: A D⁻¹ A."""

from scipy import sparse

from masked_symnmf.benchmark.methods._paths import PathCounts, degrees_to
from masked_symnmf.benchmark.methods._shared import edges_of
from masked_symnmf.network.mask import Mask

TITLE = "Resource allocation"
CREDIT = "Zhou, Lü and Zhang, 2009"
FAMILY = "ranking"
COUNT = "chosen"
SECONDS_PER_EDGE = 1e-5


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int
) -> PathCounts:
    edges = edges_of(X)
    return PathCounts(edges @ degrees_to(-1, edges), edges)
