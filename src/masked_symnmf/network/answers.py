"""Answers to "are these two the same?"."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import MaskedMatrix


class Answers(NamedTuple):
    """A row is one answer, or a count of votes. A pair that has no row is unknown."""

    pairs: np.ndarray  # m x 2 positions of distinct nodes, either way round, perhaps repeated
    same: np.ndarray  # from 0 for different to 1 for same
    times: np.ndarray  # how many answers the row stands for
    judge: np.ndarray  # the place in `judges`, or -1 if it is not known
    judges: list[Any]

    def summed(self, n: int, values: np.ndarray) -> sparse.csr_array:
        """The symmetric matrix of each pair's sum of `values`, which has one for each row."""
        half = sparse.csr_array((values.astype(float), self.pairs.T), (n, n))
        return half + half.T

    def matrix(self, n: int) -> MaskedMatrix:
        """The judged pairs, with an edge where the mean answer is over a half."""
        mean = self.summed(n, self.same * self.times).multiply(self.summed(n, self.times).power(-1))
        mean.data[mean.data <= 0.5 + 1e-9] = 0  # whatever the order of the sum
        mean.eliminate_zeros()
        return MaskedMatrix(mean.sorted_indices(), Mask.observed_pairs(n, self.pairs))
