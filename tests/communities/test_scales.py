"""Levels, a given resolution and a minimum size."""

import pickle

import networkx as nx
import numpy as np
import pytest
from communities_cases import assert_nested, groups_of_groups, masks, planted
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami

from masked_symnmf import find_communities


@pytest.mark.parametrize("count", ["auto", 3, 12])
@pytest.mark.parametrize("form", ["all", "surveyed", "unknown"])
def test_both_planted_levels_are_found(form, count):
    X, coarse, fine = groups_of_groups()
    found = find_communities(X, count, mask=masks(300)[form], random_state=0)
    assert_nested(found)
    assert ami(coarse, found.levels[0]) > 0.98
    assert ami(fine, found.levels[-1]) > 0.95
    assert len(found.levels) <= 3


@pytest.mark.parametrize("seed", range(3))
def test_a_flat_network_has_one_level(seed):
    X, _ = planted([40] * 6, 0.3, 0.02, seed)
    assert len(find_communities(X, random_state=seed).levels) == 1


def test_small_cliques_inside_communities_are_the_finest_level():
    X, _ = planted([120] * 2, 0.04, 0.002)
    clique = np.arange(240) // 4
    X[clique[:, None] == clique] = 1
    found = find_communities(X, 2, random_state=0)
    assert_nested(found)
    assert ami(clique, found.levels[-1]) > 0.85
    sure = [found._solution.at_level(at).confidence for at in range(len(found.levels))]
    assert (np.diff(sure, axis=0) <= 1e-9).all()
    assert sure[-1].min() > 0.15


def test_hiding_most_pairs_does_not_merge_the_communities():
    counts = []
    for seed in range(4):
        X, _ = planted([10] * 12, 0.8, 0.035, seed)
        seen = planted([120], 0.4, 0, seed + 10)[0] > 0
        counts.append(find_communities(X, mask=seen, random_state=0).n_communities)
    assert np.median(counts) >= 9


@pytest.mark.filterwarnings("ignore:the communities may be chance")
def test_a_given_count_is_found_far_below_the_scale_of_modularity():
    X = nx.to_numpy_array(nx.disjoint_union(nx.ring_of_cliques(60, 4), nx.ring_of_cliques(25, 4)))
    X[0, 240] = X[240, 0] = 1
    found = find_communities(X, 2, random_state=0)
    assert found._solution.found.scales.chosen.resolution < 0.25
    assert X[found.labels == 0][:, found.labels == 1].sum() <= 2


def test_a_random_network_has_one_level():
    with pytest.warns(UserWarning, match="no community structure"):
        found = find_communities(nx.gnp_random_graph(300, 0.03, seed=0), random_state=0)
    assert [level.max() for level in found.levels] == [0]


def test_levels_depend_on_the_seed_alone_and_travel_with_the_result():
    graph = groups_of_groups()[0]
    first, second = (find_communities(graph, random_state=0, n_jobs=jobs) for jobs in (1, 2))
    second.score_pairs([(0, 1)])
    second = pickle.loads(pickle.dumps(second))  # as joblib returns it from a worker
    assert len(first.levels) > 1
    np.testing.assert_array_equal(first.levels, second.levels)


def test_resolution_sets_the_scale():
    X, coarse, fine = groups_of_groups()
    for resolution, labels in ((0.001, 0 * fine), (0.5, coarse), (4, fine)):
        found = find_communities(X, resolution=resolution, random_state=0)
        assert ami(labels, found.labels) == pytest.approx(1)
        assert found.evidence.query("chosen").resolution.tolist() == [resolution]
    assert find_communities(X, resolution=1000, random_state=0).n_communities == 300


def test_small_communities_join_their_neighbour_and_small_pieces_are_left_out():
    X = sparse.block_diag([np.ones((size, size)) for size in (12, 10, 5, 4)]).toarray()
    X[0, 12] = X[12, 0] = X[13, 22] = X[22, 13] = 1
    assert find_communities(X, random_state=0).n_communities == 4
    with pytest.warns(UserWarning, match="4 nodes in separate pieces of fewer than 6"):
        found = find_communities(X, min_size=6, random_state=0)
    assert found.labels.tolist() == [1] * 12 + [0] * 15 + [-1] * 4


def test_a_minimum_size_does_not_chain_communities_together():
    found = find_communities(nx.ring_of_cliques(24, 5), min_size=6, random_state=0)
    assert 10 <= np.bincount(found.labels).min() <= np.bincount(found.labels).max() <= 20


def test_evidence_scores_what_a_minimum_size_made():
    X, _ = planted([25, 25], 0.6, 0.02)
    evidence = find_communities(X, min_size=26, random_state=0).evidence.set_index("n_communities")
    assert evidence.chosen[1]
    assert evidence.score[1] == pytest.approx(0)
    assert evidence.score[2] > 100


def test_minimum_size_overrules_a_count_and_says_so():
    X, _ = planted([20, 20, 6], 0.9, 0.03)
    with pytest.warns(UserWarning, match="minimum size of 10 leaves 2 of the 3"):
        assert find_communities(X, 3, min_size=10, random_state=0).n_communities == 2


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=40)
@given(
    st.integers(1, 45),
    st.sampled_from([None, 0.01, 3, 1e6]),
    st.sampled_from(["auto", 1, 5]),
    st.integers(0, 10**6),
)
def test_no_level_has_a_community_under_the_minimum_size(least, resolution, count, seed):
    X, _ = planted([5] * 8, 0.8, 0.01 * (seed % 5), seed)
    found = find_communities(X, count, resolution=resolution, min_size=least, random_state=seed)
    assert_nested(found)
    assert (np.bincount(found.levels[-1][found.labels >= 0]) >= least).all()
    np.testing.assert_allclose(found.memberships.sum(axis=1), found.labels >= 0)
