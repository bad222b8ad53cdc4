"""Correlation clustering of each pair's mean answer less a half."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.judgments import mean_answers
from masked_symnmf.benchmark.methods._signed import correlation_clustering
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import Mask

TITLE = "Correlation clustering"
CREDIT = "Bansal, Blum and Chawla, 2004; searched with igraph's Leiden"
COUNT = "chosen"
SECONDS_PER_EDGE = 3e-4


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    answers: Answers,
) -> np.ndarray:
    pairs, means = mean_answers(answers)
    return correlation_clustering(X.shape[0], pairs, means - 0.5, random_state)
