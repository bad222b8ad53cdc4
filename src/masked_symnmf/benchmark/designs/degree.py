"""As `surveyed`, with respondents drawn in proportion to one plus their neighbours."""

from numpy.random import Generator
from scipy import sparse

from masked_symnmf.benchmark.designs._draws import answers_needed
from masked_symnmf.network.mask import Mask


def hide(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    n = adjacency.shape[0]
    weight = 1.0 + (adjacency != 0).sum(axis=1) - (adjacency.diagonal() != 0)
    answered = rng.choice(n, answers_needed(n, rate, rng), replace=False, p=weight / weight.sum())
    return Mask.surveyed(n, answered)
