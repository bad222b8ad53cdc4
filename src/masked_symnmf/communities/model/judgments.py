"""Answers to "are these two the same?", in which yes and no are both evidence.

Each judge has a rate of yes on same pairs, and one on different pairs. A pair's weight is the nats
that its yeses give for "same", and its exposure the nats that its noes give against. So at a
threshold of 1, the gain of joining is the log-likelihood ratio.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import sparse
from scipy.special import ndtr, xlogy

from masked_symnmf.communities.model.base import (
    Doubt,
    Model,
    Mover,
    Rates,
    Significance,
    label_cost,
)
from masked_symnmf.communities.model.judges import Panel, evidence
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.answers import Ballots
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows

_TRACE = 1e-9  # of weight and exposure, which keeps every judged pair in the relation
_NOISE = "the answers agree with each other no more than random ones would"
_TOO_FEW = "too few answers bear on each other to tell them from random ones"


@dataclass(frozen=True, eq=False)
class Judgments(Model):
    has_scales: ClassVar[bool] = False
    ballots: Ballots
    panel: Panel
    alone: float  # the prior odds of a group of one's own

    @classmethod
    def of(cls, ballots: Ballots, panel: Panel, alone: float) -> "Judgments":
        relation = _relation(ballots, *panel.nats(ballots))
        return cls(np.arange(ballots.n), relation, relation.totals(), ballots, panel, alone)

    def refitted(self, labels: np.ndarray, earlier: np.ndarray, alone: float) -> "Judgments":
        """To a sampled partition. `earlier` was sampled shortly before it."""
        ballots, panel = self.ballots, Panel.of(self.ballots, labels)
        on_same, on_different = np.minimum(panel.means(), (1, 0.5))  # "different" leans to no
        # Few answers cannot tell large groups that are often missed from small ones that are not.
        # So as far as the groups are fluid, both kinds of error are taken to be equally likely.
        now, before = ballots.are_same(labels), ballots.are_same(earlier)
        fluidity = ((now ^ before).sum() + 1) / (now.sum() + before.sum() + 1)
        on_same += fluidity * (1 - on_different - on_same)
        # A group must be told from those that it is confused with, not from the average one.
        confused = TUNING.confusion * panel.confusion(ballots, labels) * (1 - on_different)
        on_different += np.clip(confused, 0, max(on_same - on_different, 0) / 4)
        return self.of(ballots, panel.shifted(on_same, on_different), alone)

    def plus(self, ties: sparse.csr_array, labels: np.ndarray) -> "Judgments":
        """With ties between like items as further yeses, less what chance would give.

        Where groups are too small to hold an item's ties, only those on judged pairs count.
        """
        ties, sizes = ties.tocoo(copy=True), np.bincount(labels)[labels]
        has_room = np.maximum(sizes[ties.row], sizes[ties.col]) >= min(
            TUNING.neighbours, np.sqrt(len(labels))
        )
        ties.data *= has_room | (self.relation.counts.at(*ties.coords) > 0)
        ties.data *= evidence(*self.panel.means())[0]
        ties.eliminate_zeros()
        by_chance = np.full(len(self.ballots.pairs), ties.sum() / len(self.relation.edges.value))
        more = Relation(Rows.of(ties), Counts.of_pairs(self.ballots.symmetric(by_chance)))
        return self.with_relation(self.relation.plus(more))

    @property
    def density(self) -> float:
        return 1.0

    @property
    def cost_of_guess(self) -> float:
        """Two groups that were never compared are one pair among many."""
        return float(np.log(self.ballots.n))

    def trust(self, labels: np.ndarray) -> np.ndarray:
        """None, for an item that is alone only because it was never compared."""
        return 1.0 * (np.diff(self.relation.edges.start) > 0)

    def rates(self, weight: np.ndarray, exposure: np.ndarray) -> Rates:
        inside = np.array([weight.sum(), exposure.sum()])
        common, between = np.divide(*(inside + 1)), np.divide(*(self.totals - inside + 1))
        return Rates((weight + 1) / (exposure + 1), between, common)

    def odds(self, inside: Any, between: float) -> tuple[Any, Any]:
        return np.ones_like(inside), np.ones_like(inside)

    def evidence(self, weight: np.ndarray, exposure: np.ndarray, rates: Rates) -> np.ndarray:
        return weight - exposure

    def gain(self, weight: np.ndarray, exposure: np.ndarray) -> float:
        inside, every = np.array([weight.sum(), exposure.sum()]), np.array(self.totals)
        return float(self.fitted(*inside) + self.fitted(*every - inside) - self.fitted(*every))

    def fitted(self, weight: np.ndarray, exposure: np.ndarray) -> np.ndarray:
        """Binomial, on as many answers of the mean judge as would give this evidence."""
        of_yes, of_no = np.maximum(evidence(*self.panel.means()), 0.01)
        yes, no = np.maximum(weight, 0) / of_yes, np.maximum(exposure, 0) / of_no
        return xlogy(yes, yes) + xlogy(no, no) - xlogy(yes + no, yes + no)

    def doubt(self, labels: np.ndarray, moves: Mover, rng: np.random.Generator) -> Doubt | None:
        """Groups are real if they amply compress the answers, or held-out ones bear them out."""
        is_unanimous = len(np.unique(self.ballots.same)) < 2
        if is_unanimous or self.log_likelihood(labels) > 2 * label_cost(labels):
            return None
        tested, mean_answer, excess = self._held_out(moves, rng)
        if tested < TUNING.folds:
            return Doubt(_TOO_FEW, False)
        if excess > TUNING.clear or mean_answer > TUNING.borne_out:
            return None
        if excess > TUNING.suggestive or tested < TUNING.enough_to_test:
            return Doubt(_TOO_FEW, False, 0.5)
        could_show = len(self.ballots.pairs) >= TUNING.enough_pairs * self.ballots.n
        return Doubt(_NOISE, bool(could_show and tested >= 10 * TUNING.enough_to_test), 0.0)

    def significance(
        self, labels: np.ndarray, moves: Mover, rng: np.random.Generator
    ) -> Significance:
        plain = self.of(self.ballots, self.panel, self.alone)
        null_model = "the same answers dealt at random to the judged pairs"
        if (saved := plain.log_likelihood(labels) - label_cost(labels)) > label_cost(labels):
            return Significance.of_saving(saved, null_model)
        tested, mean_answer, excess = self._held_out(moves, rng)
        finding = f"{tested:,} pairs lie inside groups found without them"
        finding += f", with a mean answer of {mean_answer:.2f}" if tested else ""
        return Significance(float(ndtr(-excess)), null_model, finding)

    def _held_out(self, moves: Mover, rng: np.random.Generator) -> tuple[int, float, float]:
        """Of the pairs inside groups found without them: their number, their mean answer, and by
        how many standard deviations they lean further to "same" than all do."""
        ballots, (yeses, noes) = self.ballots, self.panel.nats(self.ballots)
        count, folds = len(yeses), TUNING.folds
        fold_of_pair, inside = rng.permutation(count) % folds, np.zeros(count, bool)
        for fold in range(min(folds, count and 1 + folds * TUNING.enough_held_out // count)):
            rest = fold_of_pair != fold
            found = moves(_relation(ballots, yeses * rest, noes * rest), 1.0, rng)
            inside |= ~rest & ballots.are_same(found)
        if not (tested := int(inside.sum())):
            return 0, 0.0, 0.0
        lean, answers = yeses - noes, ballots.sum(ballots.same) / ballots.of_pairs
        # One chance triangle is a success in the fold of each of its three pairs.
        excess = (lean[inside].mean() - lean.mean()) / (lean.std() + _TRACE) * np.sqrt(tested / 3)
        return tested, answers[inside].mean(), excess


def _relation(ballots: Ballots, yeses: np.ndarray, noes: np.ndarray) -> Relation:
    exposure = Counts.of_pairs(ballots.symmetric(noes + _TRACE))
    return Relation(ballots.symmetric(yeses + _TRACE), exposure)
