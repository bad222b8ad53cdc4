"""How far each judge's answers can be trusted, measured against a grouping."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, logit

from masked_symnmf.communities.model.base import label_cost
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.answers import Ballots


class Panel(NamedTuple):
    """The last judge stands for all who have no name."""

    on_same: np.ndarray  # each judge's rate of yes
    on_different: np.ndarray
    shares: np.ndarray  # of all the answers
    repetition: float = TUNING.usual_repetition  # the correlation of errors on one pair
    dispersion: float = 1.0  # under 1 for ratings, which stray less than a yes or a no

    @classmethod
    def guesses(cls, ballots: Ballots) -> list["Panel"]:
        """With no groups yet: that a pair is the same if most say so, or more than usually do."""
        usual = logit(_rates(ballots, np.ones(len(ballots.pairs), bool)))
        return [cls(expit(at + 1), expit(at - 1), _shares(ballots)) for at in (0 * usual, usual)]

    @classmethod
    def of(cls, ballots: Ballots, labels: np.ndarray) -> "Panel":
        are_same = ballots.are_same(labels)
        rates = _rates(ballots, are_same), _rates(ballots, ~are_same)
        expected = np.where(are_same[ballots.pair], *(rate[ballots.judge] for rate in rates))
        errors, variances = ballots.same - expected, expected * (1 - expected)
        is_rating = ballots.same * (1 - ballots.same) * (ballots.times == 1)
        dispersion = 1 - (ballots.times @ is_rating) / (ballots.times @ variances + 1e-9)
        dispersion = max(dispersion, TUNING.least_dispersion)
        squares = errors**2 + ballots.same * (1 - ballots.same) - is_rating  # votes are 0 or 1
        repetition = _correlation(
            ballots.pair,
            ballots.times,
            errors,
            dispersion * variances,
            TUNING.usual_repetition,
            squares,
        )
        return cls(*rates, _shares(ballots), repetition, dispersion)

    def means(self) -> tuple[float, float]:
        return self.shares @ self.on_same, self.shares @ self.on_different

    def shifted(self, on_same: float, on_different: float) -> "Panel":
        """With about these means, and the judges as far apart as before."""
        up, down = logit([on_same, on_different]) - logit(self.means())
        rates = expit(logit(self.on_same) + up), expit(logit(self.on_different) + down)
        return self._replace(on_same=rates[0], on_different=rates[1])

    def worth(self, answers: np.ndarray) -> np.ndarray:
        """How many independent answers so many on one pair are worth."""
        return answers / np.maximum(1 + self.repetition * (answers - 1), 1) / self.dispersion

    def nats(self, ballots: Ballots) -> tuple[np.ndarray, np.ndarray]:
        """Each pair's evidence from its yeses, and from its noes. A contrary judge gives none."""
        yes, no = (nats[ballots.judge] for nats in evidence(self.on_same, self.on_different))
        each = self.worth(ballots.of_pairs) / ballots.of_pairs
        return each * ballots.sum(yes * ballots.same), each * ballots.sum(no * (1 - ballots.same))

    def confusion(self, ballots: Ballots, labels: np.ndarray) -> float:
        """The correlation of errors among the pairs between the same two groups.

        Groups that were seldom compared are left out: they may be parts of one.
        """
        low, high = np.sort(labels[ballots.pairs], axis=1).astype(np.int64).T
        errors = ballots.sum(ballots.same - self.on_different[ballots.judge]) / ballots.of_pairs
        groups, rate = np.unique(low * ballots.n + high, return_inverse=True)[1], self.means()[1]
        are_apart = (low != high) & (np.bincount(groups)[groups] >= TUNING.often_compared)
        share = are_apart.sum() / max(np.sum(low != high), 1)
        return share * _correlation(groups, 1.0 * are_apart, errors, rate * (1 - rate))


def description_length(ballots: Ballots, labels: np.ndarray) -> float:
    """The nats that it takes to state the groups, and then the answers."""
    panel = Panel.of(ballots, labels)._replace(repetition=TUNING.usual_repetition, dispersion=1.0)
    yes = np.where(ballots.are_same(labels)[ballots.pair], *(r[ballots.judge] for r in panel[:2]))
    nats = -ballots.sum(ballots.same * np.log(yes) + (1 - ballots.same) * np.log1p(-yes))
    return float(nats @ (panel.worth(ballots.of_pairs) / ballots.of_pairs)) + label_cost(labels)


def evidence(on_same: Any, on_different: Any) -> np.ndarray:
    """The nats of one yes for "same", and of one no against."""
    return np.maximum(np.log([on_same / on_different, (1 - on_different) / (1 - on_same)]), 0)


def _shares(ballots: Ballots) -> np.ndarray:
    return (ballots.of_judges + 1e-9) / (ballots.of_judges + 1e-9).sum()


def _rates(ballots: Ballots, pairs: np.ndarray) -> np.ndarray:
    """Of yes on these pairs, drawn to the common rate as far as the judges prove to be alike."""
    times, count = ballots.times * pairs[ballots.pair], len(ballots.of_judges)
    answers, yeses = (np.bincount(ballots.judge, t, count) for t in (times, times * ballots.same))
    common = (yeses.sum() + 1) / (answers.sum() + 2)
    unlike = _correlation(ballots.judge, times, ballots.same - common, common * (1 - common))
    prior = 1 / np.clip(unlike, 1e-3, 0.5) - 1
    return (yeses + prior * common) / (answers + prior)


def _correlation(
    groups: np.ndarray,
    times: np.ndarray,
    errors: np.ndarray,
    variances: Any,
    usual: float = 0.0,
    squares: Any = None,
) -> float:
    """Of two errors in one group, by the method of moments. Each error occurs so many `times`."""
    sizes = np.maximum(np.bincount(groups, times), 1)

    def products(values: np.ndarray, squares: Any) -> float:
        sums, own = np.bincount(groups, times * values), np.bincount(groups, times * squares)
        return float(((sums**2 - own) / sizes).sum())

    seen = products(errors, errors**2 if squares is None else squares)
    return float(np.clip((seen + usual) / (products(np.sqrt(variances), variances) + 1), 0, 1))
