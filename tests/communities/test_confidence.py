"""What lowers a confidence or a share, and what a score's weights are fitted on."""

import networkx as nx
import numpy as np
import pytest
from communities_cases import planted
from scipy import sparse

from masked_symnmf import Mask, find_communities
from masked_symnmf.communities.model.ties import Ties
from masked_symnmf.communities.results.pairs import scores

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_piece_that_was_joined_only_to_meet_the_count_could_belong_anywhere():
    pieces = [nx.complete_graph(20), nx.complete_graph(19), nx.circulant_graph(40, range(1, 4))]
    found = find_communities(nx.disjoint_union_all(pieces), 2, random_state=0)
    assert found.labels.min() == 0
    assert found.labels[20] in (found.labels[0], found.labels[39])
    assert found.confidence[20:39].max() <= 1 / 2 < found.confidence[:20].min()


def test_as_many_ties_as_any_outsider_has_are_no_share_of_a_community():
    X, labels = planted([100, 100], 0.6, 0.15)  # a fifth of each node's edges go outside
    found = find_communities(X, 2, random_state=0)
    assert len(set(zip(labels, found.labels, strict=True))) == 2
    assert found.memberships.max(axis=1).mean() > 0.95


def test_each_level_has_a_confidence_of_its_own():
    """Node 0 is in the first of three groups, and has as many ties to two of its four parts."""
    fine = np.arange(300) // 25
    X = planted([25] * 12, 1, 0)[0] + planted([100] * 3, 0.2, 0.01)[0]
    X = np.minimum(X, 1)
    X[0] = X[:, 0] = np.isin(np.arange(300), [*range(1, 9), *range(25, 33)])
    solution = find_communities(X, 3, random_state=0)._solution
    finest = solution.at_level(len(solution.levels) - 1)
    assert len(set(zip(fine[1:], finest.labels[1:], strict=True))) == 12
    assert solution.confidence[0] > 0.99
    assert finest.confidence[0] < 0.9 < finest.confidence[1:].min()


def test_a_node_placed_by_attributes_is_trusted_as_far_as_they_place_the_others(monkeypatch):
    X, team = planted([100, 100], 0.3, 0.01)
    X[::20] = X[:, ::20] = 0
    age = 2.5 * team + np.random.default_rng(0).normal(size=200)
    found = find_communities(X, 2, attributes=age, random_state=0)
    monkeypatch.setattr(Ties, "trust", lambda *_: 1)
    by_the_model = find_communities(X, 2, attributes=age, random_state=0).confidence
    right_by_age = np.mean((age > 1.25) == team)
    expected = np.where(X.any(axis=1), 1, right_by_age)
    assert found.confidence / by_the_model == pytest.approx(expected, abs=0.05)


def test_one_wild_value_does_not_flatten_an_attribute():
    X, team = planted([100, 100], 0.3, 0.01)
    age = 4.0 * team + np.random.default_rng(0).normal(size=200)
    wild = np.r_[60, age[1:]]
    tame, spoilt = (find_communities(X, 2, attributes=a, random_state=0) for a in (age, wild))
    assert spoilt.attribute_weight > 0.3 * tame.attribute_weight > 0


def test_edges_held_out_to_weigh_the_scores_do_not_shape_the_shares(monkeypatch):
    X, labels = planted([20, 20], 0.8, 0)
    X[0, 20:28] = X[20:28, 0] = 1
    found = find_communities(X, 2, mask=Mask.unknown_pairs(40, [(1, 2)]), random_state=0)
    handed, weigh = [], scores.held_out_weights
    monkeypatch.setattr(scores, "held_out_weights", lambda *a: handed.extend(a) or weigh(*a))
    found.score_pairs([(1, 2)])
    without = next(filter(callable, handed))
    across = sparse.csr_array(X * (labels[:, None] != labels))
    assert found.memberships[0].max() < 0.8
    assert without(across, np.random.default_rng(0)).toarray()[0].max() == 1
