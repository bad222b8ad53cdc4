"""Answers to "are these two the same?"."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.rows import Rows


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

    def thinned(self, share: float, rng: np.random.Generator) -> "Answers":
        """With each answer left out by this chance, whatever the order of the rows."""
        order = np.lexsort((self.times, self.same, self.judge, *np.sort(self.pairs, axis=1).T))
        pairs, same, times, judge = (column[order] for column in self[:4])
        are_votes = times > 1
        yeses = np.where(are_votes, np.rint(same * times), 1).astype(np.int64)
        yeses, noes = rng.binomial([yeses, np.rint(times).astype(np.int64) - yeses], 1 - share)
        kept, times = yeses + noes > 0, yeses + noes
        same = np.where(are_votes, yeses / np.maximum(times, 1), same)
        return Answers(pairs[kept], same[kept], times[kept], judge[kept], self.judges)


class Ballots(NamedTuple):
    """The same answers, sorted by pair, so that the order of the rows changes nothing."""

    n: int
    pairs: np.ndarray  # the distinct ones, with the lower end first
    pair: np.ndarray  # each row's place among them
    same: np.ndarray
    times: np.ndarray
    judge: np.ndarray  # the last place is for those who are not known
    of_pairs: np.ndarray  # the number of answers
    of_judges: np.ndarray
    places: Rows  # the symmetric matrix of the pairs' places

    @classmethod
    def of(cls, answers: Answers, n: int) -> "Ballots":
        low, high = np.sort(answers.pairs, axis=1).astype(np.int64).T
        order = np.lexsort((answers.times, answers.same, answers.judge, low * n + high))
        keys, pair = np.unique((low * n + high)[order], return_inverse=True)
        pairs, count = np.column_stack(np.divmod(keys, n)), len(answers.judges) + 1
        same, times = answers.same[order].astype(float), answers.times[order].astype(float)
        judge = answers.judge[order] % count
        half = sparse.csr_array((np.arange(len(keys)) + 1, pairs.T), (n, n))
        places = Rows.of(half + half.T)
        places = places._replace(value=places.value.astype(np.int64) - 1)
        totals = np.bincount(pair, times), np.bincount(judge, times, count)
        return cls(n, pairs, pair, same, times, judge, *totals, places)

    def sum(self, values: np.ndarray) -> np.ndarray:
        """Over each pair's answers."""
        return np.bincount(self.pair, self.times * values)

    def symmetric(self, values: np.ndarray) -> Rows:
        """The matrix of these values of the pairs."""
        return self.places._replace(value=values[self.places.value].astype(float))

    def are_same(self, labels: np.ndarray) -> np.ndarray:
        return labels[self.pairs[:, 0]] == labels[self.pairs[:, 1]]
