"""Whole default fits on the paper's Table 1 case, beside scikit-learn's NMF."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from cases import Case, table_1
from sklearn.decomposition import NMF
from timing import Figure, least_times

from masked_symnmf import MaskedSymNMF

RANK, MASKS = 42, 5  # several, since the number of iterations varies with the mask


def _times(case: Case) -> np.ndarray:
    ours = partial(MaskedSymNMF(RANK).fit, case.X, mask=case.mask)
    return least_times(ours, partial(NMF(RANK, init="nndsvd", random_state=0).fit, case.X))


def measure() -> Iterator[Figure]:
    ours, theirs = np.sum([_times(table_1(seed)) for seed in range(MASKS)], axis=0)
    what = f"Table 1 case: whole default fits of {MASKS} masks / scikit-learn's, unmasked"
    yield what, ours / theirs, "at most 1"
