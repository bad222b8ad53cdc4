"""Pairs ranked by their paths of three edges: S A S A S A S, with S the inverse root of degree."""

from scipy import sparse

from masked_symnmf.benchmark.methods._paths import PathCounts, degrees_to
from masked_symnmf.benchmark.methods._shared import edges_of
from masked_symnmf.network.mask import Mask

TITLE = "Paths of three edges"
CREDIT = "after Kovács et al., 2019"
FAMILY = "ranking"
COUNT = "chosen"
SECONDS_PER_EDGE = 1e-5


def cluster(
    X: sparse.csr_array, n_communities: int | str, *, mask: Mask, random_state: int
) -> PathCounts:
    edges = edges_of(X)
    scale = degrees_to(-0.5, edges)
    step = scale @ edges @ scale
    return PathCounts(scale @ edges @ step, scale @ edges)
