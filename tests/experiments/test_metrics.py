from itertools import permutations
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sklearn.metrics import average_precision_score

from masked_symnmf.errors import InputError
from masked_symnmf.experiments import generated, metrics, synthetic
from masked_symnmf.experiments.missingness import hide

KARATE = generated.karate()


def rng(seed=0):
    return np.random.default_rng(seed)


def complete(n):
    return sparse.csr_array(np.ones((n, n)))


def test_nmi_is_the_papers_geometric_one():
    truth, labels = np.array([0, 0, 0, 0, 1, 1, 1, 1]), np.array([0, 0, 1, 1, 2, 2, 3, 3])
    # The mutual information is log 2, and the entropies are log 2 and log 4.
    assert metrics.score_labels(truth, labels, complete(8))["nmi"] == pytest.approx(2**-0.5)


def test_nodes_without_an_observed_edge_are_one_extra_group():
    edges = sparse.csr_array(sparse.block_diag([np.ones((2, 2)), np.ones((2, 2)), np.eye(2)]))
    scores = metrics.score_labels(np.array([0, 0, 1, 1, 2, 2]), [5, 5, 7, 7, 5, 9], edges)
    assert scores == pytest.approx({"n_found": 2, "nmi": 1, "ari": 1, "ami": 1})


def test_unlabelled_nodes_are_not_scored():
    truth = np.array([0, 0, 1, 1, -1, -1])
    assert metrics.score_labels(truth, [0, 0, 1, 1, 0, 1], complete(6))["ari"] == 1


@pytest.mark.parametrize("answer", [[0, 1], np.zeros(34), None, np.zeros((34, 2), dtype=int)])
def test_a_malformed_answer_is_named(answer):
    with pytest.raises(InputError, match="one integer label for each of the 34 nodes"):
        metrics.evaluate(KARATE, KARATE.mask, answer, rng())


def test_modularity_agrees_with_networkx():
    graph = nx.from_scipy_sparse_array(KARATE.adjacency)
    expected = nx.community.modularity(graph, [np.flatnonzero(KARATE.labels == c) for c in (0, 1)])
    assert metrics.modularity(KARATE.adjacency, KARATE.labels) == pytest.approx(expected)


@pytest.mark.parametrize(("make", "slack"), [(generated.karate, 1e-9), (generated.planted, 0.03)])
def test_pair_scores_agree_with_all_pairs(make, slack, monkeypatch):
    monkeypatch.setattr(metrics, "SAMPLED_PAIRS", 30_000)  # all of karate, and part of planted
    dataset = make()
    X = dataset.adjacency.toarray()
    U = 0.4 * np.eye(dataset.n_classes)[dataset.labels] + 0.05 * rng().random((len(X), 1))
    mask = hide(X, "uniform", 0.5, rng(1))
    row = metrics.evaluate(dataset, mask, metrics.Factors(U, U), rng(2))

    observed, hidden = np.triu(mask.to_dense(), 1), np.triu(~mask.to_dense(), 1)
    scores, is_edge = (U @ U.T)[hidden], X[hidden] > 0
    beaten = np.searchsorted(np.sort(scores[~is_edge]), scores[is_edge])
    expected = {
        "hidden_fraction": hidden.sum() / (hidden.sum() + observed.sum()),
        "auc": beaten.mean() / (~is_edge).sum(),
        "average_precision": average_precision_score(is_edge, scores),
        "error_observed": np.sqrt(((X - U @ U.T)[observed] ** 2).mean()),
        "error_hidden": np.sqrt(((X - U @ U.T)[hidden] ** 2).mean()),
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=slack)


def test_pairs_that_the_data_lacks_are_not_scored():
    known = hide(KARATE.adjacency, "uniform", 0.5, rng())
    row = metrics.evaluate(KARATE._replace(mask=known), known, KARATE.labels, rng())
    assert np.isnan(row["auc"])


def test_ranking_from_labels_alone_does_not_see_hidden_edges():
    dataset = generated.no_communities()
    mask = hide(dataset.adjacency, "uniform", 0.5, rng())
    row = metrics.evaluate(dataset, mask, dataset.labels, rng())
    assert row["auc"] == pytest.approx(0.5, abs=0.03)


def test_accuracy_by_quarter_of_confidence():
    labels = 1 - KARATE.labels  # the same partition under other names
    labels[:9] = 1 - labels[:9]
    answer = SimpleNamespace(labels=labels, confidence=np.arange(34))
    row = metrics.evaluate(KARATE, KARATE.mask, answer, rng())
    assert [row[f"accuracy_q{q}"] for q in (1, 2, 3, 4)] == [0, 1, 1, 1]


def test_noise_is_symmetric_and_of_the_stated_size():
    X, A = synthetic.low_rank(200, 5, 0.05, rng())
    assert (X == X.T).all()
    assert X.min() >= 0
    assert np.linalg.norm(X - A @ A.T) / np.linalg.norm(A @ A.T) == pytest.approx(0.05, rel=0.03)


@pytest.mark.parametrize("seed", range(5))
def test_recovery_agrees_with_brute_force(seed):
    A, U = rng(seed).random((2, 6, 4))
    nearest = min(np.linalg.norm(U[:, order] - A) for order in permutations(range(4)))
    assert synthetic.recovery(A, U) == pytest.approx(
        {
            "error_matrix": np.linalg.norm(U @ U.T - A @ A.T) / np.linalg.norm(A @ A.T),
            "error_factor": nearest / np.linalg.norm(A),
        }
    )


def test_a_rotated_factor_recovers_the_matrix_but_not_the_factor():
    A = rng().random((30, 2)) + 1
    errors = synthetic.recovery(A, A @ [[np.cos(0.3), -np.sin(0.3)], [np.sin(0.3), np.cos(0.3)]])
    assert errors["error_matrix"] < 1e-12
    assert errors["error_factor"] > 0.1
