"""Whether the communities are real, on networks for which that is known."""

import networkx as nx
import numpy as np
import pytest
from communities_cases import planted
from judged import answered, find, random_pairs
from scipy import sparse

from masked_symnmf import Mask, find_communities
from masked_symnmf.communities.model import held_out
from masked_symnmf.network.relation import Relation

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def with_closed_triangles(X, count, seed):
    graph, rng = nx.from_numpy_array(X), np.random.default_rng(seed)
    for node in rng.integers(len(X), size=count):
        if graph.degree(node) > 1:
            graph.add_edge(*rng.choice(list(graph[node]), 2, replace=False).tolist())
    return graph


def test_closing_triangles_alone_draws_a_warning_and_still_an_answer():
    with pytest.warns(UserWarning, match="may be chance: p = .* close triangles"):
        found = find_communities(nx.powerlaw_cluster_graph(380, 4, 0.7, seed=0), random_state=0)
    assert found.n_communities > 5
    assert not found.significance.is_real


@pytest.mark.parametrize(("inside", "between", "real"), [(0.02, 0.02, 0), (0.06, 0.003, 4)])
def test_groups_are_told_from_closed_triangles(inside, between, real):
    graphs = (
        with_closed_triangles(planted([60] * 4, inside, between, s)[0], 300, s) for s in range(4)
    )
    tests = [find_communities(graph, 4, random_state=0).significance for graph in graphs]
    assert sum(test.is_real for test in tests) == real
    assert all("close triangles" in test.null_model for test in tests)


def test_dense_groups_account_for_their_triangles_whatever_the_count():
    for count in ("auto", 2):
        test = find_communities(planted([15] * 4, 0.8, 0.03)[0], count, random_state=0).significance
        assert test.p_value < 1e-30
        assert str(test).startswith("p < 0.0001 against a random network with the same degrees")


def test_attributes_are_left_out_of_the_test():
    X, _ = planted([80], 0.08, 0)
    fitted = find_communities(X, 2, random_state=0).labels
    found = find_communities(X, attributes=np.eye(3)[fitted], random_state=0)
    assert found.attribute_weight > 0
    assert not found.significance.is_real


def test_judgments_are_real_unless_the_answers_are_noise():
    truth, pairs = np.arange(60) % 3, random_pairs(60, 700)
    tests = [find(answered(truth, pairs, wrong), 60).significance for wrong in (0.1, 0.5)]
    assert [test.is_real for test in tests] == [True, False]


def test_without_an_edge_there_is_nothing_to_test():
    assert find_communities(np.zeros((3, 3))).significance is None
    assert find(answered(np.zeros(3), random_pairs(3, 0), 0), 3).significance is None


def test_open_edges_and_their_chance_are_those_written_out_plainly(monkeypatch):
    X, labels = planted([15, 15], 0.2, 0.08)
    seen = Mask.surveyed(30, range(0, 30, 2))
    X *= seen.to_dense()
    monkeypatch.setattr(held_out, "fit_activity", lambda held: np.diff(held.edges.start) * 1.0)
    rests = []
    relation = Relation.of(sparse.csr_array(X), seen)
    found = held_out.of_open(
        *relation,
        lambda rest, _: rests.append(rest.matrix().toarray()) or labels.astype(np.int32),
        np.random.default_rng(0),
    )
    is_open, same = X @ X == 0, labels[:, None] == labels
    np.testing.assert_array_equal(sum(X - rest for rest in rests), X * is_open)
    expected = 0
    for rest in rests:
        ends = (X - rest).sum(axis=1)
        chance = np.triu(np.outer(ends, ends) * seen.to_dense() * is_open * (rest == 0), 1)
        expected += ends.sum() / 2 * chance[same].sum() / chance.sum()
    assert found[:3] == pytest.approx(
        [(X * is_open).sum() / 2, (X * is_open)[same].sum() / 2, expected]
    )
