from itertools import permutations
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from cells import cell, load, scores_of
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn import metrics

from masked_symnmf.benchmark.designs import hide
from masked_symnmf.benchmark.fitting import pairs
from masked_symnmf.benchmark.fitting.low_rank import low_rank
from masked_symnmf.benchmark.fitting.recovery import recovery
from masked_symnmf.benchmark.fitting.solver import Factors, errors_of
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.scores._ranking import score_ranking
from masked_symnmf.benchmark.scores.agreement import agreement, score_labels
from masked_symnmf.errors import InputError

KARATE = load("karate")
WHOLE = Task(cell(rate=0), KARATE)


def rng(seed=0):
    return np.random.default_rng(seed)


def complete(n):
    return sparse.csr_array(np.ones((n, n)))


def test_nmi_is_the_papers_geometric_one():
    truth, labels = np.array([0, 0, 0, 0, 1, 1, 1, 1]), np.array([0, 0, 1, 1, 2, 2, 3, 3])
    # The mutual information is log 2, and the entropies are log 2 and log 4.
    assert score_labels(truth, labels, complete(8))["nmi"] == pytest.approx(2**-0.5)


@given(st.integers(0, 60), st.integers(1, 40), st.integers(1, 40), st.floats(0, 1))
def test_agreement_is_scikit_learns(n, classes, found, copied):
    first = rng(n).integers(classes, size=n)
    second = np.where(rng().random(n) < copied, first, rng(n + 1).integers(-1, found, size=n))
    assert agreement(first, second) == pytest.approx(
        {
            "nmi": metrics.normalized_mutual_info_score(first, second, average_method="geometric"),
            "ari": metrics.adjusted_rand_score(first, second),
            "ami": metrics.adjusted_mutual_info_score(first, second),
        },
        abs=1e-10,
    )


def test_agreement_is_scikit_learns_on_many_nodes():
    first = (rng().random(100_000) ** 3 * 5).astype(int)
    second = np.where(rng(1).random(len(first)) < 0.5, first, rng(2).integers(9, size=len(first)))
    found = agreement(first, second)
    assert found["ami"] == pytest.approx(
        metrics.adjusted_mutual_info_score(first, second), abs=1e-9
    )
    assert found["ari"] == pytest.approx(metrics.adjusted_rand_score(first, second), abs=1e-12)


@given(st.integers(0, 1000), st.integers(1, 50))
def test_a_stored_ranking_gives_scikit_learns_scores_ties_and_weights_included(seed, levels):
    is_edge, scores = np.arange(80) % 4 == 0, rng(seed).integers(levels, size=80).astype(float)
    sample = pairs.PairSample(np.empty((80, 2)), is_edge * 2.0, np.where(is_edge, 1, 7.5))
    plain = {"y_true": is_edge, "y_score": scores, "sample_weight": sample.weights}
    assert score_ranking(sample.ranking(scores)) == pytest.approx(
        {
            "auc": metrics.roc_auc_score(**plain),
            "average_precision": metrics.average_precision_score(**plain),
        }
    )


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"confidence": [1, 2]}, "confidence must give one number for each of the 34 nodes"),
        ({"score_pairs": lambda pairs: [1.0]}, "score_pairs must give one number for each"),
        ({"score_pairs": lambda pairs: np.full(len(pairs), np.nan)}, "finite numbers"),
    ],
)
def test_a_malformed_part_of_an_answer_is_named(parts, message):
    with pytest.raises(InputError, match=message):
        scores_of(SimpleNamespace(labels=KARATE.labels, **parts), Task(cell(), KARATE))


def test_nodes_without_an_observed_edge_are_one_extra_group():
    edges = sparse.csr_array(sparse.block_diag([np.ones((2, 2)), np.ones((2, 2)), np.eye(2)]))
    scores = score_labels(np.array([0, 0, 1, 1, 2, 2]), np.array([5, 5, 7, 7, 5, 9]), edges)
    assert scores == pytest.approx({"n_found": 2, "nmi": 1, "ari": 1, "ami": 1})


def test_unlabelled_nodes_are_not_scored():
    truth = np.array([0, 0, 1, 1, -1, -1])
    assert score_labels(truth, np.array([0, 0, 1, 1, 0, 1]), complete(6))["ari"] == 1


@pytest.mark.parametrize("answer", [[0, 1], np.zeros(34), None, np.zeros((34, 2), dtype=int)])
def test_a_malformed_answer_is_named(answer):
    with pytest.raises(InputError, match="one integer label for each of the 34 nodes"):
        scores_of(answer, WHOLE)


def test_modularity_agrees_with_networkx():
    graph = nx.from_scipy_sparse_array(KARATE.adjacency)
    expected = nx.community.modularity(graph, [np.flatnonzero(KARATE.labels == c) for c in (0, 1)])
    assert scores_of(KARATE.labels, WHOLE)["modularity"] == pytest.approx(expected)


@pytest.mark.parametrize(("name", "slack"), [("karate", 1e-9), ("planted", 0.03)])
def test_pair_scores_agree_with_all_pairs(name, slack, monkeypatch):
    monkeypatch.setattr(pairs, "SAMPLED_PAIRS", 30_000)  # all of karate, and part of planted
    dataset = load(name)
    X = dataset.adjacency.toarray()
    U = 0.4 * np.eye(dataset.n_classes)[dataset.labels] + 0.05 * rng().random((len(X), 1))
    task = Task(cell(rate=0.5), dataset)
    mask, row = (
        task.mask,
        task.describe() | scores_of(Factors(U, U), task) | errors_of(Factors(U, U), task),
    )

    observed, hidden = np.triu(mask.to_dense(), 1), np.triu(~mask.to_dense(), 1)
    scores, is_edge = (U @ U.T)[hidden], X[hidden] > 0
    beaten = np.searchsorted(np.sort(scores[~is_edge]), scores[is_edge])
    expected = {
        "hidden_fraction": hidden.sum() / (hidden.sum() + observed.sum()),
        "auc": beaten.mean() / (~is_edge).sum(),
        "average_precision": metrics.average_precision_score(is_edge, scores),
        "error_observed": np.sqrt(((X - U @ U.T)[observed] ** 2).mean()),
        "error_hidden": np.sqrt(((X - U @ U.T)[hidden] ** 2).mean()),
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=slack)


def test_pairs_that_the_data_lacks_are_not_scored():
    known = hide(KARATE.adjacency, "uniform", 0.5, rng())
    row = scores_of(KARATE.labels, Task(cell(rate=0), KARATE._replace(mask=known)))
    assert np.isnan(row["auc"])


def test_ranking_from_labels_alone_does_not_see_hidden_edges():
    dataset = load("random")
    row = scores_of(dataset.labels, Task(cell(rate=0.5), dataset))
    assert row["auc"] == pytest.approx(0.5, abs=0.03)


def test_accuracy_by_quarter_of_confidence():
    labels = 1 - KARATE.labels  # the same partition under other names
    labels[:9] = 1 - labels[:9]
    answer = SimpleNamespace(labels=labels, confidence=np.arange(34))
    row = scores_of(answer, WHOLE)
    assert [row[f"accuracy_q{q}"] for q in (1, 2, 3, 4)] == [0, 1, 1, 1]


def test_unassigned_nodes_do_not_flatter_a_confidence():
    labels = np.where(np.arange(34) < 9, -1, KARATE.labels)
    row = scores_of(SimpleNamespace(labels=labels, confidence=np.arange(34)), WHOLE)
    assert [row[f"accuracy_q{q}"] for q in (1, 2, 3, 4)] == [1, 1, 1, 1]


def test_noise_is_symmetric_and_of_the_stated_size():
    X, A = low_rank(200, 5, 0.05, rng())
    assert (X == X.T).all()
    assert X.min() >= 0
    assert np.linalg.norm(X - A @ A.T) / np.linalg.norm(A @ A.T) == pytest.approx(0.05, rel=0.03)


@pytest.mark.parametrize("seed", range(5))
def test_recovery_agrees_with_brute_force(seed):
    A, U = rng(seed).random((2, 6, 4))
    nearest = min(np.linalg.norm(U[:, order] - A) for order in permutations(range(4)))
    assert recovery(A, U) == pytest.approx(
        {
            "error_matrix": np.linalg.norm(U @ U.T - A @ A.T) / np.linalg.norm(A @ A.T),
            "error_factor": nearest / np.linalg.norm(A),
        }
    )


def test_a_rotated_factor_recovers_the_matrix_but_not_the_factor():
    A = rng().random((30, 2)) + 1
    errors = recovery(A, A @ [[np.cos(0.3), -np.sin(0.3)], [np.sin(0.3), np.cos(0.3)]])
    assert errors["error_matrix"] < 1e-12
    assert errors["error_factor"] > 0.1
