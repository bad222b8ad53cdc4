"""Label spreading: known labels flow along the observed edges, and fade as they go."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.method import Skipped
from masked_symnmf.benchmark.methods._shared import edges_of
from masked_symnmf.network.mask import Mask

TITLE = "Label spreading"
CREDIT = "Zhou, Bousquet, Lal, Weston and Schölkopf, 2004"
COUNT = "chosen"
SECONDS_PER_EDGE = 5e-5


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    known_labels: dict[int, int] | None = None,
    reach: float = 0.9,
    rounds: int = 30,
) -> np.ndarray:
    """`reach` is the paper's α. A node that no label reaches gets -1."""
    if not known_labels:
        raise Skipped("label-spreading needs labels: add `params: {known_labels: 0.1}`")
    edges, classes = edges_of(X), np.unique(list(known_labels.values()), return_inverse=True)[1]
    seeds = np.zeros((X.shape[0], classes.max() + 1))
    seeds[list(known_labels), classes] = 1
    degrees = edges.sum(axis=1)
    evening = sparse.diags_array(np.where(degrees > 0, degrees, 1) ** -0.5)
    flow, held = evening @ edges @ evening, seeds
    for _ in range(rounds):
        held = reach * (flow @ held) + (1 - reach) * seeds
    return np.where(held.any(axis=1), held.argmax(axis=1), -1)
