"""Connected components of the pairs that most answers call the same: the transitive closure."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.judgments import components, mean_answers
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import Mask

TITLE = "Components of the yeses"
COUNT = "chosen"
SECONDS_PER_EDGE = 1e-6


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    answers: Answers,
) -> np.ndarray:
    pairs, means = mean_answers(answers)
    return components(X.shape[0], pairs[means > 0.5])
