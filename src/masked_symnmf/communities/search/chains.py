"""Sampling whole partitions, in which groups appear and vanish as the evidence has it.

An item joins a group that it was compared with, by odds of (its size + a constant) times the
evidence, or stays alone. The odds of being alone are fitted. As no item is weighed against groups
that it never met, the same rule serves three classes and thousands of duplicates in blocks.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaln

from masked_symnmf.communities.model.judges import Panel, description_length
from masked_symnmf.communities.model.judgments import Judgments
from masked_symnmf.communities.search.fixed import around_fixed
from masked_symnmf.communities.search.merging import joined
from masked_symnmf.communities.search.moves import partition
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.compiled import compiled
from masked_symnmf.network.answers import Ballots
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, merge_rows, renumber


@dataclass(frozen=True)
class Chain:
    evidence: Rows  # for each judged pair, the nats for "same"
    alone: float  # the prior odds of a group of one's own
    is_fixed: np.ndarray

    @classmethod
    def of(
        cls, relation: Relation, threshold: float, alone: float, is_fixed: np.ndarray
    ) -> "Chain":
        yeses, noes = relation
        against = threshold * noes.at(yeses.row_of_entry(), yeses.column)
        return cls(yeses._replace(value=yeses.value - against), alone, is_fixed)

    def settled(self, labels: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        for _ in range(TUNING.settling_steps):
            labels = self.merged(self.step(labels, rng)[0])
        return self.step(labels, rng)[0]

    def samples(self, labels: np.ndarray, rng: np.random.Generator) -> list[np.ndarray]:
        labels = self.settled(labels, rng)
        return [labels := self.step(labels, rng)[0] for _ in range(TUNING.samples)]

    def step(self, labels: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, float]:
        """Some sweeps, and the odds of being alone that they suggest."""
        labels, lone = labels.astype(np.int32), np.ones(2)
        for _ in range(TUNING.sweeps_a_step):
            draws = np.where(self.is_fixed, -1, rng.random(len(labels)))
            lone += _sweep(self.evidence, labels, self.alone, TUNING.evenness, draws)
        return renumber(labels), min(self.alone * lone[0] / lone[1], TUNING.most_alone)

    def merged(self, labels: np.ndarray) -> np.ndarray:
        """Large groups that are likelier one. Single moves would take too long to find that out."""
        sizes, between = np.bincount(labels), merge_rows(self.evidence, labels, labels)
        pairs = np.array([between.row_of_entry(), between.column])
        gain = between.value - TUNING.merge_prior * betaln(*sizes[pairs])
        is_free = np.bincount(labels, self.is_fixed) == 0
        may_merge = (sizes[pairs].min(axis=0) >= TUNING.large_group) & is_free[pairs].any(axis=0)
        good = np.flatnonzero(may_merge & (pairs[0] < pairs[1]) & (gain > 0))
        return joined(len(sizes), *pairs[:, good[np.argsort(-gain[good], kind="stable")]])[labels]


def sampled(
    alone: float, relation: Relation, threshold: float, rng: np.random.Generator
) -> np.ndarray:
    """One sample, from scratch."""
    chain = Chain.of(relation, threshold, alone, np.zeros(relation.n, bool))
    return chain.settled(partition(relation, threshold, rng), rng)


def learnt(
    ballots: Ballots, fixed: np.ndarray, rng: np.random.Generator
) -> tuple[Judgments, np.ndarray]:
    """The judges' rates and the odds of being alone by stochastic EM, and its last labels.

    Groups merge more easily than they split, so each run starts from fine ones. The better of two
    guesses gets a second run, now that its judges are known.
    """

    def run(model: Judgments) -> tuple[Judgments, np.ndarray]:
        labels = around_fixed(model.relation, partition(model.relation, 1.0, rng), fixed)
        model = model.refitted(labels, labels, model.alone)
        for _ in range(TUNING.learning_steps):
            chain, earlier = Chain.of(model.relation, 1.0, model.alone, fixed >= 0), labels
            labels, alone = chain.step(earlier, rng)
            model, labels = model.refitted(labels, earlier, alone), chain.merged(labels)
        return model, labels

    runs = [run(Judgments.of(ballots, panel, 1.0)) for panel in Panel.guesses(ballots)]
    return run(min(runs, key=lambda each: description_length(ballots, each[1]))[0])


@compiled
def _sweep(
    evidence: Rows, labels: np.ndarray, alone: float, evenness: float, draws: np.ndarray
) -> np.ndarray:
    """Draw each item's group. Returns how many are expected alone, with evidence and without."""
    n, lone = len(labels), np.zeros(2)
    sizes, met_by = np.zeros(n + 1, np.int32), np.full(n + 1, -1, np.int32)
    groups, odds, nats = np.empty(n, np.int32), np.empty(n), np.empty(n + 1)
    for label in labels:
        sizes[label] += 1
    vacant = 0
    for item in range(n):
        if draws[item] < 0:  # it is fixed
            continue
        count, highest = 0, 0.0
        for entry in range(evidence.start[item], evidence.start[item + 1]):
            group = labels[evidence.column[entry]]
            if met_by[group] != item:
                met_by[group], nats[group], groups[count] = item, 0.0, group
                count += 1
            nats[group] += evidence.value[entry]
        for place in range(count):
            highest = max(highest, nats[groups[place]])
        chosen = labels[item]
        sizes[chosen] -= 1
        total = by_itself = alone * np.exp(-highest)
        prior = alone
        for place in range(count):
            weight = sizes[groups[place]] + evenness
            odds[place] = weight * np.exp(nats[groups[place]] - highest)
            total, prior = total + odds[place], prior + weight
        if count:
            lone[0], lone[1] = lone[0] + by_itself / total, lone[1] + alone / prior
        remaining, place = draws[item] * total - by_itself, 0
        while remaining >= 0 and place < count:
            chosen, remaining = groups[place], remaining - odds[place]
            place += 1
        while place == 0 and sizes[chosen] > 0:
            chosen = vacant = (vacant + 1) % (n + 1)
        labels[item] = chosen
        sizes[chosen] += 1
    return lone
