"""Stability, against studies that really came out differently."""

import warnings

import numpy as np
import pytest
from communities_cases import planted, symmetric
from judged import answered, find, random_pairs
from scipy.optimize import linear_sum_assignment
from sklearn.metrics.cluster import contingency_matrix

from masked_symnmf import find_communities
from masked_symnmf.communities.results import stability
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.network import Network
from masked_symnmf.network.observed import observe

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_destinations_follow_moves_merges_and_splits_whatever_the_numbers():
    S, N, U = stability.STAYS, stability.NEW, stability.UNASSIGNED
    ours = [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, -1, -1, -1]
    theirs = [3, 3, 3, 1, 1, 0, 0, 0, 0, -1, 0, 0, -1, 3, 2]
    to = stability.destinations(np.array(ours), np.array(theirs))
    assert to.tolist() == [S, S, S, N, N, 1, S, S, S, U, 1, 1, S, 0, N]


def test_the_figures_are_those_of_a_worked_example():
    ours, theirs = np.array([0, 0, 0, 0, 1, 1, -1]), np.array([5, 5, 5, 2, 2, 2, 2])
    network = Network(observe(planted([7], 1, 0)[0]), range(7))
    found = stability.stability(network, ours, lambda *_: theirs, 0, 1)
    assert found.of_nodes.tolist() == [1, 1, 1, 0, 1, 1, 0]
    assert found.of_communities.tolist() == [3 / 4, 2 / 4]
    assert set(found.counts) == {2}


def test_stability_foretells_who_stays_when_edges_are_dropped():
    X = planted([25] * 4, 0.2, 0.035)[0]
    found, rng, stayed = find_communities(X, random_state=0), np.random.default_rng(5), []
    for seed in range(1, 13):
        other = find_communities(symmetric(X * (rng.random(X.shape) > 0.1)), random_state=seed)
        ours, theirs = (np.unique(f.labels, return_inverse=True)[1] for f in (found, other))
        match = dict(np.transpose(linear_sum_assignment(-contingency_matrix(ours, theirs))))
        stayed.append([match.get(a) == b for a, b in zip(ours, theirs, strict=True)])
    stayed, foretold = np.mean(stayed, axis=0), found.stability()
    assert 0.6 < stayed.mean() < 0.97
    assert foretold.mean() == pytest.approx(stayed.mean(), abs=0.05)
    assert np.corrcoef(foretold, stayed)[0, 1] > 0.7


def test_the_seed_alone_decides_and_refits_stay_quiet():
    X = planted([8, 8, 1], [0.6], 0.1)[0]
    X[-1] = X[:, -1] = 0
    one, two = (find_communities(X, 2, random_state=3, n_jobs=jobs) for jobs in (1, 2))
    with warnings.catch_warnings(action="error"):
        filters = list(warnings.filters)
        np.testing.assert_array_equal(one.stability(), two.stability())
        assert warnings.filters == filters
    assert one.stability()[-1] == 0 < one.stability()[:-1].min() < 1


def test_an_item_that_hangs_by_one_answer_is_less_stable_than_the_rest():
    truth, pairs = np.arange(13) % 2, np.r_[random_pairs(12, 66), [[0, 12]]]
    found = find(answered(truth, pairs, 0), 13).stability()
    assert found[:12].min() == 1
    assert 0.5 < found[12] < 1


def test_votes_are_dropped_one_by_one_and_ratings_whole():
    pairs, judge = np.tile([[0, 1], [0, 2]], (4000, 1)), np.full(8000, -1)
    answers = Answers(pairs, np.tile([0.5, 1 / 3], 4000), np.tile([2.0, 1], 4000), judge, [])
    left = answers.thinned(0.1, np.random.default_rng(0))
    is_vote = left.pairs[:, 1] == 1
    assert set(left.same[~is_vote]) == {1 / 3}
    assert np.sum(~is_vote) / 4000 == pytest.approx(0.9, abs=0.02)
    shares = [np.sum(left.same[is_vote] == share) / 4000 for share in (0, 0.5, 1)]
    assert shares == pytest.approx([0.09, 0.81, 0.09], abs=0.02)
