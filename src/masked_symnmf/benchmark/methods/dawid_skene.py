"""Dawid and Skene's estimate of each pair's answer, and then correlation clustering of it."""

import numpy as np
from scipy import sparse
from scipy.special import expit, logit

from masked_symnmf.benchmark.judgments import distinct_pairs, mean_answers
from masked_symnmf.benchmark.methods._signed import correlation_clustering
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import Mask

TITLE = "Dawid–Skene, then correlation"
CREDIT = "Dawid and Skene, 1979"
COUNT = "chosen"
SECONDS_PER_EDGE = 3e-4

_RIGHT_AT_FIRST = 0.8


def cluster(
    X: sparse.csr_array,
    n_communities: int | str,
    *,
    mask: Mask,
    random_state: int,
    answers: Answers,
    prior_answers: float = 1,
    rounds: int = 1,
) -> np.ndarray:
    pairs, chances = chances_of_same(answers, prior_answers, rounds)
    return correlation_clustering(X.shape[0], pairs, chances - 0.5, random_state)


def chances_of_same(
    answers: Answers, prior_answers: float, rounds: int
) -> tuple[np.ndarray, np.ndarray]:
    """By expectation-maximisation, from the mean answers. Unknown judges count as one.

    Each judge starts with `prior_answers`, mostly right, on each kind of pair. Without them the
    rates cannot be told where most pairs have one answer. There, more rounds drift too.
    """
    pairs, chances = mean_answers(answers)
    place, judge, same = distinct_pairs(answers)[1], answers.judge + 1, answers.same

    def log_likelihood(shares: np.ndarray, yes_at_first: float) -> np.ndarray:
        """Of each pair's answers, if it is of the kind that it has this share in."""
        counts = shares[place] * answers.times
        yeses = np.bincount(judge, counts * same) + prior_answers * yes_at_first
        rate = (yeses / (np.bincount(judge, counts) + prior_answers))[judge]
        of_rows = same * np.log(rate) + (1 - same) * np.log1p(-rate)
        return np.bincount(place, answers.times * of_rows)

    for _ in range(rounds):
        if_same = log_likelihood(chances, _RIGHT_AT_FIRST)
        if_different = log_likelihood(1 - chances, 1 - _RIGHT_AT_FIRST)
        chances = expit(logit((chances.sum() + 1) / (len(pairs) + 2)) + if_same - if_different)
    return pairs, chances
