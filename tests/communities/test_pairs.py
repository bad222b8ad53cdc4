import warnings

import networkx as nx
import numpy as np
import pytest
from communities_cases import FORMS, masks, planted, symmetric
from scipy import sparse
from sklearn.metrics import average_precision_score

from masked_symnmf import Mask, find_communities
from masked_symnmf.communities.results.pairs.paths import Paths
from masked_symnmf.communities.results.pairs.scores import PairScores
from masked_symnmf.communities.results.pairs.terms import Terms, _non_edges
from masked_symnmf.communities.results.pairs.walks import Walks
from masked_symnmf.errors import InputError
from masked_symnmf.network.counts import Counts

pytestmark = pytest.mark.filterwarnings("ignore:.*communities:UserWarning")


def clustered(n, seed=0):
    """With hubs, triangles and weights."""
    X = nx.to_numpy_array(nx.powerlaw_cluster_graph(n, 4, 0.8, seed=seed))
    return X * symmetric(np.random.default_rng(seed).integers(1, 4, X.shape))


@pytest.mark.parametrize("form", FORMS)
def test_terms_are_the_products_written_out(form):
    mask = masks(40)[form]
    seen, distinct = mask.to_dense(), ~np.eye(40, dtype=bool)
    A = clustered(40) * seen
    edges, shares = sparse.csr_array(A), np.random.default_rng(0).dirichlet([1, 1, 1], 40)
    terms = Terms.fit(edges, Counts.of(mask), sparse.csr_array(shares))

    factors = terms.community.factors.toarray()
    community = factors @ factors.T
    filled = A.sum(axis=1) + (community * ~seen * distinct).sum(axis=1)
    S = np.diag(np.maximum(A.sum(axis=1), 1) ** -0.5)
    two = A @ np.diag(1 / filled) @ A
    paths = two, two / np.sqrt(np.outer(filled, filled)), S @ A @ S @ A @ S @ A @ S
    raised = np.sqrt((filled + 1) / (A.sum(axis=1) + 1))
    plain = community, *(np.outer(raised, raised) * count for count in paths)
    np.testing.assert_allclose(terms.of(np.argwhere(distinct)).T, [t[distinct] for t in plain])


def test_sampled_non_edges_stand_for_all_of_them():
    mask = masks(400)["surveyed"]
    A = clustered(400) * mask.to_dense()
    pairs, stands_for = _non_edges(sparse.csr_array(A), mask, np.random.default_rng(0))
    is_non_edge = np.triu(mask.to_dense() & (A == 0), 1)
    assert is_non_edge[*pairs.T].all()
    for values in (np.ones_like(A), (A @ A) ** 2):
        assert stands_for @ values[*pairs.T] == pytest.approx(values[is_non_edge].sum(), rel=0.05)


@pytest.mark.parametrize("form", ["surveyed", "unknown"])
def test_scores_estimate_the_chance_of_a_hidden_edge(form):
    X, labels = planted([50, 50], 0.5, 0.05)
    mask = masks(100)[form]
    hidden = np.argwhere(~mask.to_dense() & ~np.eye(100, dtype=bool))
    scores = find_communities(X, 2, mask=mask, random_state=0).score_pairs(hidden)
    together = labels[hidden[:, 0]] == labels[hidden[:, 1]]
    assert scores[together].mean() == pytest.approx(0.5, abs=0.08)
    assert scores[~together].mean() == pytest.approx(0.05, abs=0.05)


def test_scores_see_local_structure_that_communities_miss():
    X = nx.to_numpy_array(nx.random_geometric_graph(300, 0.12, seed=0))
    mask = masks(300)["unknown"]
    hidden = np.argwhere(np.triu(~mask.to_dense(), 1))
    found = find_communities(X, 4, mask=mask, random_state=0)
    together = found.labels[hidden[:, 0]] == found.labels[hidden[:, 1]]
    assert average_precision_score(X[*hidden.T], together) < 0.3
    assert average_precision_score(X[*hidden.T], found.score_pairs(hidden)) > 0.8


@pytest.mark.parametrize("weights", [[1, 0, 0, 0], [0.1, 1, 5, 1], [0, 0, 0, 1], [1, 0.1, 0.1, 0]])
@pytest.mark.parametrize("form", FORMS)
def test_the_search_finds_the_best_of_all_hidden_pairs(form, weights, monkeypatch):
    monkeypatch.setattr("masked_symnmf.communities.results.pairs.shared_community._CHUNK", 50)
    monkeypatch.setattr("masked_symnmf.communities.results.pairs.paths._BATCH", 20)
    mask = masks(90)[form]
    edges = sparse.csr_array(clustered(90) * mask.to_dense())
    shares = sparse.csr_array(np.eye(3)[np.arange(90) % 3])
    terms = Terms.fit(edges, Counts.of(mask), shares)
    scorer = PairScores(terms, np.array(weights, dtype=float), mask)
    all_scores = scorer.of(np.argwhere(np.triu(~mask.to_dense(), 1)))
    for count in (0, 1, 25, 400):
        pairs, scores = scorer.best_unobserved(count)
        np.testing.assert_allclose(scores, np.sort(all_scores)[::-1][:count])
        np.testing.assert_array_equal(scores, scorer.of(pairs[:, ::-1]))
        assert not mask.observes(pairs).any()
        assert len(np.unique(pairs, axis=0)) == len(pairs)


def test_the_search_does_not_visit_the_pairs_around_a_hub(monkeypatch):
    graph = nx.ring_of_cliques(600, 5)
    graph.add_edges_from((3000, node) for node in range(3000))
    mask = Mask.surveyed(3001, (np.arange(3001) % 5 < 3))
    found = find_communities(nx.to_scipy_sparse_array(graph), mask=mask, random_state=0)
    found.score_pairs([(0, 1)])
    visited, counts = [], Paths.counts
    monkeypatch.setattr(Paths, "counts", lambda *given: visited.append(given[1]) or counts(*given))
    pairs, _ = found.likeliest_missing_edges(10)
    assert (pairs[:, 0] // 5 == pairs[:, 1] // 5).all()
    assert sum(map(len, visited)) < 5000  # of 720,000 unknown pairs, each with a path


def test_walks_through_hubs_are_counted_in_full():
    A = nx.to_numpy_array(nx.cycle_graph(120))
    A[:2, 2:] = A[2:, :2] = 1
    A[0, 100:] = A[100:, 0] = 0
    A *= symmetric(np.random.default_rng(0).integers(1, 4, A.shape))
    in_two, in_three = np.random.default_rng(1).random((2, 120))
    sums = Walks(sparse.csr_array(A)).sums(in_two, in_three, np.argwhere(A >= 0))
    plain = (A * in_two) @ A, (A * in_three) @ (A * in_three) @ A
    np.testing.assert_allclose(sums, np.reshape(plain, (2, -1)))


@pytest.mark.parametrize("weights", [[1, 0, 0, 0], [1, 1, 1, 1]])
def test_the_search_does_not_visit_pairs_that_all_tie(weights, monkeypatch):
    mask = Mask.surveyed(400, np.arange(0, 400, 2))
    edges = sparse.csr_array(nx.to_scipy_sparse_array(nx.star_graph(399), dtype=float))
    terms = Terms.fit(edges, Counts.of(mask), sparse.csr_array(np.ones((400, 1))))
    visited, counts = [], Paths.counts
    monkeypatch.setattr(Paths, "counts", lambda *given: visited.append(given[1]) or counts(*given))
    scorer = PairScores(terms, np.array(weights, dtype=float), mask)
    scores = scorer.best_unobserved(10)[1]
    assert sum(map(len, visited)) == 10
    np.testing.assert_allclose(scores, scorer.of(np.array([[397, 399]] * 10)))


@pytest.mark.parametrize("seed", range(12))
def test_the_search_is_exact_on_sparse_networks_where_it_skips_most_paths(seed):
    rng, n = np.random.default_rng(seed), 300
    A = nx.to_numpy_array(nx.powerlaw_cluster_graph(n, 1 + seed % 3, 0.3, seed=seed))
    mask = Mask.surveyed(n, rng.random(n) < 0.4)
    edges = sparse.csr_array(A * symmetric(rng.random(A.shape)) * mask.to_dense())
    terms = Terms.fit(edges, Counts.of(mask), sparse.csr_array(rng.dirichlet([0.2] * 4, n)))
    hidden = terms.of(np.argwhere(np.triu(~mask.to_dense(), 1)))
    for weights in 10 ** rng.uniform(-2, 0, (5, 4)):
        scores = PairScores(terms, weights, mask).best_unobserved(20)[1]
        np.testing.assert_allclose(scores, np.sort(hidden @ weights)[:-21:-1])


def test_pairs_without_any_path_are_still_ranked():
    mask = Mask.groups(np.arange(48) % 2)
    found = find_communities(nx.ring_of_cliques(6, 8), mask=mask, random_state=0)
    assert found.missing_edges(5).score.min() > 0


def test_two_names_are_not_taken_for_two_pairs_of_letters():
    with pytest.raises(InputError, match="m x 2"):
        barbell([*"abcdefgh", "ab", "cd"]).score_pairs(["ab", "cd"])


def barbell(names):
    graph = nx.relabel_nodes(nx.barbell_graph(5, 0), dict(enumerate(names)))
    graph.remove_edge(*names[:2])
    unknown = [(names[0], names[1]), (names[0], names[9])]
    return find_communities(graph, 2, unknown_pairs=unknown, random_state=0)


@pytest.mark.parametrize("names", ["jihgfedcba", range(1, 11), [(0, x) for x in range(10)]])
def test_pairs_go_by_name(names):
    found, names = barbell(list(names)), list(names)
    frame = found.missing_edges(5)
    assert frame.columns.tolist() == ["source", "target", "score"]
    pairs = list(zip(frame.source, frame.target, strict=True))
    assert pairs == [(names[0], names[1]), (names[0], names[9])]
    np.testing.assert_array_equal(found.score_pairs(pairs, by="name"), frame.score)
    np.testing.assert_array_equal(found.score_pairs(frame.iloc[:, :2], by="name"), frame.score)
    np.testing.assert_array_equal(found.score_pairs([(0, 1), (0, 9)], by="position"), frame.score)
    with pytest.raises(InputError, match="'z'"):
        found.score_pairs([(names[0], "z")], by="name")
    with pytest.raises(InputError, match="by must be"):
        found.score_pairs(pairs, by="label")


def test_without_names_a_position_is_the_name():
    found = find_communities(planted([5, 5], 1, 0)[0], mask=Mask.unknown_pairs(10, [(3, 1)]))
    (source, target, score), *others = found.missing_edges(9).itertuples(index=False)
    assert (source, target, others) == (1, 3, [])
    assert found.score_pairs([(3, 1)], by="name") == score
    assert found.missing_edges(0).empty


def test_positions_that_could_pass_for_names_keep_their_meaning_and_warn():
    found = barbell(range(1, 11))
    with pytest.warns(UserWarning, match="go by position.*missing_edges") as caught:
        assert found.likeliest_missing_edges(1)[0].tolist() == [[0, 1]]
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match='by="name"'):
        assert found.score_pairs([(0, 1)]) == found.score_pairs([(1, 2)], by="name")
    for unmistakable in (barbell(range(10)), barbell("abcdefghij")):
        with warnings.catch_warnings(action="error"):
            pairs, scores = unmistakable.likeliest_missing_edges(1)
            assert unmistakable.score_pairs(pairs) == scores
