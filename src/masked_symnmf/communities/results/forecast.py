"""What a batch of questions is expected to change."""

import numpy as np

from masked_symnmf.communities.results.grouping import Grouping
from masked_symnmf.communities.search.central import matched
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.rows import entries, merge_rows, with_own_labels


def expected_moves(grouping: Grouping, pairs: np.ndarray) -> int:
    """How many items change group in a fit with answers drawn as the present one expects them."""
    outlook, rng = grouping.outlook(), np.random.default_rng(grouping.seed)
    truth, ballots = rng.choice(grouping.scores.samples), grouping.model.ballots
    met = merge_rows(ballots.symmetric(ballots.of_pairs), truth, truth).matrix()
    are_strangers = entries(met, *truth[pairs].T) == 0  # no sample joins those
    are_same = np.equal(*truth[pairs].T)
    are_same |= are_strangers & np.equal(*grouping.colourings.samples[pairs.T, -1])
    same = rng.random(len(pairs)) < np.where(are_same, *outlook.chances(pairs))
    more = pairs, same, np.ones(len(pairs)), np.full(len(pairs), -1)
    both = zip(Answers._fields, grouping.answers, more, strict=False)
    answers = grouping.answers._replace(**{name: np.r_[old, new] for name, old, new in both})
    return moved(grouping.labels, grouping.with_answers(answers).labels)


def moved(before: np.ndarray, after: np.ndarray) -> int:
    """The items outside the group that matches their former one."""
    before, after = (with_own_labels(labels, labels.max() + 1) for labels in (before, after))
    return int(np.sum(entries(matched(after[None], before), np.arange(len(before)), before) == 0))
