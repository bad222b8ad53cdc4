"""What a solution is unsure of, and what one more answer on a pair would be like."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.judgments import Judgments
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.mask import listed_and_rest, observed_partners
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, alone, entries, merge_rows, with_own_labels


class Leanings(NamedTuple):
    """The chance that each node, or each group, belongs to each group."""

    listed: sparse.csr_array  # for the groups that it met, with no zero
    rest: np.ndarray  # for all the others together, who share it by weight
    unmet: np.ndarray  # their weight
    weights: np.ndarray
    least_share: float

    @classmethod
    def of(cls, listed: sparse.csr_array, weights: np.ndarray, least: float = 0) -> "Leanings":
        unmet = np.maximum(weights.sum() - listed.sign() @ weights, 0) + 1
        return cls(listed, np.maximum(1 - listed.sum(axis=1), 0), unmet, weights, least)

    def at(self, rows: np.ndarray, groups: np.ndarray) -> np.ndarray:
        listed = entries(self.listed, rows, groups)
        share = np.maximum(self.weights[groups] / self.unmet[rows], self.least_share)
        return np.minimum(np.where(listed > 0, listed, self.rest[rows] * share), 1)

    def least_sure(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        each = self.listed.tocoo()
        kept = np.argsort(abs(each.data - 0.5), kind="stable")[:count]
        return each.row[kept], each.col[kept]


class Outlook(NamedTuple):
    labels: np.ndarray  # a group for every node
    nodes: Leanings
    groups: Leanings
    chances: Callable[[np.ndarray], np.ndarray]  # of a yes on each pair: if the same, and if not
    worth: Callable[[np.ndarray], np.ndarray]  # of one more answer, where a first one counts 1
    appeal: np.ndarray  # of each node as a partner
    also: np.ndarray  # candidates that drawing could miss

    def same(self, pairs: np.ndarray) -> np.ndarray:
        """The chances that each end is in the other's group, and that their groups are one."""
        (first, second), (mine, theirs) = pairs.T, (groups := self.labels[pairs].T)
        merge = np.maximum(self.groups.at(mine, theirs), self.groups.at(theirs, mine))
        merge *= (mine != theirs) & (np.bincount(self.labels)[groups].min(axis=0) > 1)
        return np.array([self.nodes.at(first, theirs), self.nodes.at(second, mine), merge])


def of_ties(matrix: MaskedMatrix, labels: np.ndarray, posterior: sparse.csr_array) -> Outlook:
    """A test of an unknown pair tells most where a tie is likely if the two belong together."""
    relation = Relation.of(matrix.without_loops().sign(), matrix.mask)
    labels, observed = with_own_labels(labels, posterior.shape[1]), observed_partners(matrix.mask)
    inside, every = np.sum(relation.inside(labels), axis=1), np.array(relation.totals())
    density, *rates = ((ties + 1) / (pairs + 2) for ties, pairs in (every, inside, every - inside))
    activity = (np.diff(relation.edges.start) + 1) / (density * observed + 1)
    sizes = np.bincount(labels, minlength=posterior.shape[1])
    return Outlook(
        labels,
        Leanings.of(Rows.of(posterior).matrix(len(sizes)), sizes),
        Leanings.of(sparse.eye_array(len(sizes), format="csr"), sizes),
        lambda pairs: -np.expm1(-np.outer(rates, activity[pairs].prod(axis=1))),
        lambda pairs: 1.0 * ~matrix.mask.observes(pairs),
        activity * (matrix.n - 1 - observed),
        listed_and_rest(matrix.mask)[0],
    )


def of_judgments(model: Judgments, labels: np.ndarray, is_trusted: bool) -> Outlook:
    """If the fit is not trusted, its evidence is set aside, and every item is as open as any."""
    ballots, panel = model.ballots, model.panel
    labels = labels if is_trusted else alone(len(labels))
    evidence = ballots.symmetric(np.subtract(*panel.nats(ballots)))
    weights, by_itself = np.bincount(labels) + TUNING.evenness, max(model.alone, 1)
    # Many small groups may be parts of a few classes, as the share of same pairs so far shows.
    least = TUNING.strangers * ballots.are_same(labels).sum() / (len(ballots.pairs) + 1)

    def leanings(of_row: np.ndarray) -> Leanings:
        nats = merge_rows(evidence, of_row, labels)
        rows, count = nats.row_of_entry(), len(nats.start) - 1
        logs = np.log(weights[nats.column]) + (nats.value if is_trusted else -np.inf)
        logs[(nats.column == rows) & (of_row is labels)] = -np.inf  # a group cannot join itself
        highest = np.full(count, np.log(by_itself))
        np.maximum.at(highest, rows, logs)
        odds = np.exp(logs - highest[rows])
        total = np.bincount(rows, odds, count) + by_itself * np.exp(-highest)
        listed = nats._replace(value=np.maximum(odds / total[rows], 1e-12))
        return Leanings.of(listed.matrix(len(weights)), weights, least)

    def worth(pairs: np.ndarray) -> np.ndarray:
        so_far = entries(ballots.symmetric(ballots.of_pairs).matrix(), *pairs.T)
        return np.maximum(panel.worth(so_far + 1) - panel.worth(so_far), 1e-6) * panel.dispersion

    rates = panel.means() if is_trusted else (0.9, 0.1)
    return Outlook(
        labels,
        leanings(alone(len(labels))),
        leanings(labels),
        lambda pairs: np.outer(rates, np.ones(len(pairs))),
        worth,
        np.ones(len(labels)),
        ballots.pairs,
    )
