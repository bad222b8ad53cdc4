import tracemalloc
import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from communities_cases import FORMS, assert_nested, masks, planted, symmetric
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami

from masked_symnmf import Mask, find_communities
from masked_symnmf.communities.model.informative import with_mask_as_evidence
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.errors import InputError
from masked_symnmf.network.observed import observe
from masked_symnmf.network.relation import Relation

whatever_the_warnings = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def no_unexpected_warning(request):
    if not request.node.get_closest_marker("filterwarnings"):
        warnings.simplefilter("error")


def find(X, count="auto", **options):
    return find_communities(X, count, **{"random_state": 0} | options)


def assert_same(first, second):
    np.testing.assert_array_equal(first.labels, second.labels)
    np.testing.assert_array_equal(first.confidence, second.confidence)
    np.testing.assert_array_equal(first.memberships, second.memberships)


@pytest.mark.parametrize("count", [4, "auto"])
@pytest.mark.parametrize("form", ["all", "unknown", "surveyed", "union", "intersection"])
def test_recovers_planted_communities(form, count):
    X, labels = planted([50, 40, 30, 20], 0.7, 0.03)
    found = find(X, count, mask=masks(len(X))[form])
    np.testing.assert_array_equal(found.labels, labels)  # numbered by falling size
    assert found.n_communities == 4


def test_sites_mislead_only_when_the_mask_is_ignored():
    X, labels = planted([60, 60], 0.6, 0.15)
    rng = np.random.default_rng(1)
    mask = Mask.groups(np.arange(120) % 3) | Mask.observed_pairs(
        120, rng.integers(120, size=(500, 2))
    )
    assert ami(labels, find(X, mask=mask).labels) > 0.9
    assert ami(labels, find(X * mask.to_dense()).labels) < 0.6


@pytest.mark.parametrize("count", [30, "auto"])
def test_small_communities_are_not_lost_to_the_resolution_limit(count):
    assert ami(np.arange(150) // 5, find(nx.ring_of_cliques(30, 5), count).labels) == pytest.approx(
        1
    )


def test_large_community_is_not_cut_to_meet_the_count():
    X, labels = planted([200, 50, 25, 15], 0.3, 0.01)
    assert ami(labels, find(X, 4).labels) > 0.95


def test_weights_alone_can_carry_the_communities():
    labels = np.arange(60) // 20
    noise = np.random.default_rng(0).lognormal(0, 0.4, (60, 60))
    X = symmetric(np.where(labels[:, None] == labels, 2, 1) * noise)
    assert ami(labels, find(X).labels) == pytest.approx(1)


@whatever_the_warnings
@pytest.mark.parametrize("count", [3, "auto"])
@pytest.mark.parametrize("form", FORMS)
def test_only_the_observed_network_and_the_seed_matter(form, count):
    X, _ = planted([25, 25, 25], 0.35, 0.06)
    rng = np.random.default_rng(0)
    X *= symmetric(rng.integers(1, 4, X.shape))
    mask = masks(len(X))[form]
    seen = mask.to_dense()
    other = np.where(seen, 0.37 * X + np.diag(rng.random(len(X))), rng.normal(size=X.shape))
    assert_same(find(X, count, mask=mask), find(other, count, mask=seen, n_jobs=2))


@whatever_the_warnings
@settings(max_examples=80)
@given(
    st.integers(1, 12), st.floats(0, 1), st.integers(0, 12), st.booleans(), st.integers(0, 10**6)
)
def test_any_small_network_gets_a_well_formed_answer(n, density, count, informative, seed):
    rng = np.random.default_rng(seed)
    X = symmetric((rng.random((n, n)) < density) * rng.lognormal(0, 3 * (seed % 2), (n, n)))
    seen = ~symmetric(rng.random((n, n)) < 0.2)
    linked = (X * seen).any(axis=1)
    options = {"mask": seen, "informative_mask": informative, "random_state": seed}
    found = find(X, min(count, n) or "auto", **options)

    placed = found.labels >= 0
    assert not (X * seen)[placed][:, ~placed].any()  # only whole pieces are left out
    assert (placed <= linked).all() if count else (placed == linked).all()
    assert set(found.labels[placed]) == set(range(found.n_communities))
    assert count == 0 or found.n_communities == min(count, linked.sum())
    assert_nested(found)
    assert found.memberships.shape == (n, found.n_communities)
    np.testing.assert_allclose(found.memberships.sum(axis=1), placed)
    assert all(found.memberships[i].argmax() == found.labels[i] for i in np.flatnonzero(placed))
    assert ((found.confidence >= 0) & (found.confidence <= placed)).all()
    pairs, scores = found.likeliest_missing_edges(n * n)
    assert sorted(pairs.tolist()) == np.argwhere(np.triu(~seen)).tolist()
    assert np.isfinite(scores).all()


def test_network_without_edges_has_no_communities():
    with pytest.warns(UserWarning, match="no edge between two nodes") as caught:
        found = find(np.eye(3))
    assert (found.labels.tolist(), found.n_communities) == ([-1, -1, -1], 0)
    assert caught[0].filename == __file__


def test_pieces_that_nothing_ties_to_a_given_community_are_left_out():
    X, labels = planted([30, 30], 0.5, 0.05)
    X = sparse.block_diag([X, *[np.ones((3, 3))] * 10])
    with pytest.warns(UserWarning, match="30 nodes in small separate pieces") as caught:
        found = find(X, 2)
    assert caught[0].filename == __file__
    assert ami(labels, found.labels[:60]) == pytest.approx(1)
    assert (found.labels[60:] == -1).all()
    assert not found.confidence[60:].any()


@whatever_the_warnings
def test_a_large_piece_without_a_dense_community_is_not_left_out():
    graph = nx.disjoint_union(nx.planted_partition_graph(2, 20, 0.9, 0.05, 0), nx.cycle_graph(150))
    assert find(graph, 2).labels.min() == 0


def test_large_separate_pieces_are_communities():
    X, labels = planted([9, 8, 3], 1, 0)
    np.testing.assert_array_equal(find(X, 3).labels, labels)


def test_a_long_fit_reports_its_progress_if_asked(monkeypatch, capsys):
    monkeypatch.setattr("masked_symnmf.communities.search.starts._SECONDS_BETWEEN_LINES", 0)
    X, _ = planted([20, 20], 0.6, 0.05)
    quiet = find(X)
    assert capsys.readouterr().err == ""
    assert_same(quiet, find(X, verbose=True))
    shares = [int(line.split("%")[0]) for line in capsys.readouterr().err.splitlines()]
    assert shares == sorted(shares)
    assert (shares[0] < 10, shares[-1]) == (True, 100)


@pytest.mark.parametrize(
    "graph",
    [
        nx.gnp_random_graph(300, 0.03, seed=0),
        nx.gnp_random_graph(60, 0.5, seed=0),
        nx.expected_degree_graph(3 + 3 * np.random.default_rng(0).pareto(1.3, 300), 0, False),
        nx.complete_graph(10),
    ],
)
def test_random_network_is_one_community(graph):
    with pytest.warns(UserWarning, match="no community structure was found") as caught:
        found = find(graph)
    assert found.n_communities == 1
    assert found.evidence.query("chosen").n_communities.tolist() == [1]
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="may be chance"):
        assert find(graph, 3).n_communities == 3


def test_network_in_small_pieces_keeps_them_and_warns():
    graph = nx.gnp_random_graph(300, 0.002, seed=0)
    with pytest.warns(UserWarning, match="too few"):
        found = find(graph)
    assert found.n_communities >= sum(len(piece) > 1 for piece in nx.connected_components(graph))


def test_evidence_peaks_at_the_planted_count():
    X, _ = planted([20] * 5, 0.6, 0.05)
    evidence = find(X).evidence
    best = evidence.loc[evidence.score.idxmax()]
    assert (best.n_communities, best.chosen, evidence.chosen.sum()) == (5, True, 1)
    assert evidence.set_index("n_communities").score[1] == 0 < best.score
    assert find(X, 5).evidence is None


def test_warns_when_observation_follows_the_communities():
    X, labels = planted([40] * 3, 0.6, 0.05)
    seen = planted([40] * 3, 0.8, 0.3, seed=1)[0] > 0
    with pytest.warns(
        UserWarning, match=r"tied to the communities found: (79|80|81)% .* (29|30|31)%"
    ):
        assert ami(labels, find(X, 3, mask=seen).labels) == pytest.approx(1)


@pytest.mark.filterwarnings("ignore:the communities may be chance")
def test_the_mask_is_advised_as_evidence_only_where_it_is_not_made_of_blocks():
    X, labels = planted([4] * 60, 1, 0.02)
    with pytest.warns(UserWarning, match="in blocks.*--layout judgments") as caught:
        find(X, mask=Mask.groups(labels // 3))
    assert not any("informative" in str(each.message) for each in caught)
    with pytest.warns(UserWarning, match="--informative-mask"):
        find(X, mask=planted([4] * 60, 1, 0.05, seed=1)[0] > 0)


def test_informative_mask_finds_communities_that_only_the_mask_shows():
    X, _ = planted([120], 0.4, 0)
    seen, labels = planted([40] * 3, 0.9, 0.1, seed=1)
    assert ami(labels, find(X, mask=seen, informative_mask=True).labels) > 0.95
    with pytest.warns(UserWarning, match="no community structure"):
        find(X, mask=seen)


@whatever_the_warnings
def test_observed_non_edges_are_evidence_when_pairs_were_observed_one_by_one():
    X, labels = planted([60] * 3, 0.11, 0.04)
    seen = planted([60] * 3, 0.7, 0.3, seed=1)[0] > 0
    assert ami(labels, find(X * seen, 3).labels) < 0.9
    assert ami(labels, find(X, 3, mask=seen, informative_mask=True).labels) > 0.95


def test_the_cliques_of_an_informative_mask_are_not_taken_for_communities():
    X, labels = planted([60] * 3, 0.3, 0.03)
    rng = np.random.default_rng(0)
    lists = rng.random((180, 12)) < np.where(labels[:, None] == np.arange(12) % 3, 0.45, 0.15)
    assert ami(labels, find(X, 3, mask=lists @ lists.T, informative_mask=True).labels) > 0.8


def test_an_informative_mask_of_large_blocks_is_not_listed():
    n = 200_000
    member = sparse.csr_array((np.ones(n), (np.arange(n), np.arange(n) // 4)))
    mask = Mask.groups(np.arange(n) < n // 2)
    graph = Relation.of(observe(member @ member.T, mask).without_loops(), mask)
    assert len(with_mask_as_evidence(graph, partition=None).edges.value) == 3 * n


def test_node_between_two_communities_belongs_to_both():
    X, _ = planted([30, 30, 1], 0.8, 0)
    X[60, :12] = X[:12, 60] = X[60, 30:38] = X[30:38, 60] = 1
    found = find(X, 2)
    np.testing.assert_allclose(found.memberships[60], [0.6, 0.4], atol=0.05)
    assert found.memberships[:60].max(axis=1).min() > 0.9


def test_confident_nodes_are_more_often_right():
    X, labels = planted([150] * 4, 0.04, 0.008)
    found = find(X, 4)
    majority = np.array([np.bincount(labels[found.labels == c]).argmax() for c in range(4)])
    right = (majority[found.labels] == labels)[np.argsort(found.confidence)]
    assert right[300:].mean() > max(0.95, right[:300].mean() + 0.05)


@pytest.mark.filterwarnings("ignore:the communities may be chance")
def test_many_groups_need_no_square_array(monkeypatch):
    monkeypatch.setattr(
        "masked_symnmf.communities.search.starts.TUNING", replace(TUNING, most_starts=2)
    )
    n = 20_000
    clique = np.arange(n) // 5
    member = sparse.csr_array((np.ones(n), (np.arange(n), clique)))
    find(planted([9, 9], 1, 0)[0])  # so that no import is counted
    tracemalloc.start()  # it sees the kernels' arrays too
    with pytest.warns(UserWarning, match="observation is tied"):
        found = find(member @ member.T, mask=Mask.groups(clique // 4))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.n_communities == n // 5
    assert np.ptp(found.labels.reshape(-1, 5), axis=1).max() == 0
    assert peak < 1500 * n  # nodes by groups would take 8,000 bytes a node, or 4,000 by communities


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *[({"count": count}, "from 1 to 6") for count in (0, 7, 2.5, True, None, "many")],
        *[({"resolution": value}, "resolution") for value in (0, -1, np.nan, np.inf, "1", True)],
        *[({"min_size": value}, "min_size") for value in (0, 2.5, None)],
        ({"n_jobs": 0}, "n_jobs"),
        ({"random_state": -1}, "random_state"),
        ({"informative_mask": "no"}, "informative_mask"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        find(planted([3, 3], 1, 0)[0], **options)


@pytest.mark.parametrize("generator", [np.random.default_rng, np.random.RandomState])
def test_generators_serve_as_seeds(generator):
    X, _ = planted([20, 20], 0.5, 0.1)
    assert_same(find(X, 3, random_state=generator(1)), find(X, 3, random_state=generator(1)))
