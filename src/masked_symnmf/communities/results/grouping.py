"""The solution for judgments, in which every probability comes from sampled partitions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.judges import Panel
from masked_symnmf.communities.model.judgments import Judgments
from masked_symnmf.communities.results.outlook import Outlook, of_judgments
from masked_symnmf.communities.results.pairs.shared_community import best_of
from masked_symnmf.communities.results.partition import Partition
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.search.chains import Chain
from masked_symnmf.communities.search.colours import Colourings
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import Mask, observed_between
from masked_symnmf.network.rows import Rows, alone, at_labels, entries, indicator, merge_rows

_PAIRS_AT_ONCE = 1 << 22


@dataclass(frozen=True)
class Togetherness:
    meaning: ClassVar[str] = "how often the sampled groupings put the two together"
    samples: np.ndarray  # a row for each
    mask: Mask

    def of(self, pairs: np.ndarray) -> np.ndarray:
        first, second = np.ascontiguousarray(pairs.T)
        times = sum(labels[first] == labels[second] for labels in self.samples)
        return np.asarray(times) / len(self.samples)

    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return (self._members[rows] @ self._members[columns].T).toarray() / len(self.samples)

    def best_unobserved(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        n, members, groups = self.mask.n, self._members, self._members.T.tocsr()
        pairs, scores = np.zeros((0, 2), np.int64), np.zeros(0)
        partners = np.minimum(members @ members.sum(axis=0), n).sum()
        for rows in np.array_split(np.arange(n), 1 + int(partners) // _PAIRS_AT_ONCE):
            if len(scores) == count and (scores == 1).all():
                break
            together = sparse.triu(members[rows] @ groups, rows[0] + 1)
            found = np.column_stack([rows[together.row], together.col])
            new = ~self.mask.observes(found)
            more = together.data[new] / len(self.samples)
            pairs, scores = best_of(np.r_[pairs, found[new]], np.r_[scores, more], count)
        for row in range(n):  # the pairs that no sample joins
            if len(scores) == count:
                break
            rows, later = np.array([row]), np.arange(row + 1, n)
            later = later[
                ~observed_between(self.mask, rows, later)[0] & (self.between(rows, later)[0] == 0)
            ]
            more = np.column_stack([np.full(len(later), row), later])[: count - len(scores)]
            pairs, scores = np.r_[pairs, more], np.r_[scores, np.zeros(len(more))]
        return pairs, scores

    @cached_property
    def _members(self) -> sparse.csr_array:
        each = [indicator(labels, labels.max() + 1) for labels in self.samples]
        return sparse.hstack(each, format="csr", dtype=np.float32)


class Grouping(Partition):
    @property
    def model(self) -> Judgments:
        assert isinstance(self.found.model, Judgments)
        return self.found.model

    @property
    def answers(self) -> Answers:
        assert self.network.answers is not None
        return self.network.answers

    @cached_property
    def scores(self) -> Togetherness:
        assert self.found.samples is not None
        return Togetherness(self.found.samples, self.network.matrix.mask)

    def judges(self) -> dict[str, Sequence[Any] | np.ndarray]:
        """From the best down. The rates are drawn to the common one, as in the fit."""
        ballots, labels = self.model.ballots, self.found.labels
        panel = Panel.of(ballots, labels)
        order = np.argsort(panel.on_different - panel.on_same, kind="stable")
        order = order[ballots.of_judges[order] > 0]
        return {
            "judge": np.array([*self.answers.judges, None], object)[order],
            "answers": ballots.of_judges[order].round().astype(int),
            "right_on_same": panel.on_same[order],
            "right_on_different": 1 - panel.on_different[order],
        }

    def doubtful_answers(self, count: int) -> tuple[np.ndarray, dict[str, Any]]:
        """The pairs of the rows that the probabilities contradict most, and more columns."""
        pairs, same, _, judge, judges = self.answers
        probability = self.scores.of(pairs)
        keys = judge, *np.sort(pairs, axis=1).T[::-1], -abs(same - probability)
        rows = np.lexsort(keys)[:count]
        who = np.array([*judges, None], object)[judge[rows]]
        return pairs[rows], {
            "answer": same[rows],
            "judge": who,
            "same_probability": probability[rows],
        }

    @cached_property
    def shares(self) -> sparse.csr_array:
        """The probabilities, scaled to 1. An item's own group never gets less than another."""
        posterior, labels = self.found.posterior, self.found.labels
        lacking = posterior.max(axis=1).toarray() - at_labels(posterior, labels)
        total = posterior + indicator(labels, posterior.shape[1]).multiply(lacking[:, None] + 1e-6)
        total = self._of_all(sparse.csr_array(total))
        return sparse.csr_array(total.multiply(1 / np.maximum(total.sum(axis=1), 1e-9)[:, None]))

    def same_probability(self, pairs: np.ndarray) -> np.ndarray:
        """No sample joins two groups that were never compared. If a third item was compared with
        both ends, such groups count as one as often as those do that were compared just once."""
        judged = self.model.ballots.symmetric(np.ones(len(self.model.ballots.pairs)))
        matrix, widest = judged.matrix(), np.diff(judged.start).max()
        parts = map(np.transpose, np.array_split(pairs, 1 + len(pairs) * widest // _PAIRS_AT_ONCE))
        common = np.concatenate([matrix[i].multiply(matrix[j]).sum(axis=1) for i, j in parts])
        unmet = [_if_unmet(judged, each, pairs) for each in self.scores.samples[:: TUNING.samples]]
        return np.minimum(self.scores.of(pairs) + (common > 0) * np.mean(unmet, axis=0), 1)

    def with_answers(self, answers: Answers) -> Solution:
        """The same fit, to other answers."""
        matrix = answers.matrix(self.network.n)
        return self._again(replace(self.network, matrix=matrix, answers=answers), None)

    def outlook(self) -> Outlook:
        return of_judgments(self.model, self.colourings, self._is_trusted)

    @cached_property
    def colourings(self) -> Colourings:
        """Answers that are plainly noise are set aside, and every item is as open as any."""
        model, labels, ballots = self.model, self.scores.samples[-1], self.model.ballots
        evidence = Chain.of(model.relation, 1.0, model.alone, np.zeros(0, bool)).evidence
        evidence = evidence._replace(value=evidence.value * self._is_trusted)
        classes = (len(ballots.pairs) + 2) / (self.scores.of(ballots.pairs).sum() + 1)
        rng = np.random.default_rng(self.seed)
        return Colourings.of(evidence, labels, round(TUNING.more_classes * classes), rng)

    @property
    def _is_trusted(self) -> bool:
        return len(self.answers.pairs) > 0 and not (self.found.doubt and self.found.doubt.is_final)


def _if_unmet(judged: Rows, labels: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """For pairs whose groups never met: the share of same ones among pairs that are a sole link."""
    between = merge_rows(judged, labels, labels)
    met = merge_rows(judged, alone(len(labels)), labels)
    hanging = met.column[(met.value == 1) & (met.column == labels[met.row_of_entry()])]
    same = np.where(np.bincount(labels)[hanging] == 2, 0.5, 1).sum()  # a couple hangs by one link
    other = np.sum((between.value == 1) & (between.column > between.row_of_entry()))
    are_unmet = entries(between.matrix(), *labels[pairs].T) == 0
    return are_unmet * same / (same + other + 1)
