"""What a fitted estimator says: labels, values of pairs and scores, by position and by name."""

import networkx as nx
import numpy as np
import pandas as pd
import plain
import pytest
from hypothesis import assume, given, settings
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.exceptions import NotFittedError

from masked_symnmf import Mask, MaskedSymNMF
from masked_symnmf.errors import InputError

X, M = plain.network()
NAMES = [f"n{i:02}" for i in range(24)]
SHUFFLED = np.random.default_rng(0).permutation(NAMES)
ALL_PAIRS = np.argwhere(np.ones((24, 24)))
W = plain.network(seed=1)[0]


def labelled(matrix, names=NAMES):
    return pd.DataFrame(matrix, names, names)


def fitted_matrix(model):
    return (model.U_ @ model.V_.T + model.V_ @ model.U_.T) / 2


@pytest.mark.parametrize("solver", ["hals", "mu"])
@pytest.mark.parametrize("init", ["svd", "random"])
def test_a_node_with_no_observed_edge_has_no_label(solver, init):
    X, M = plain.network(n=30, observed=0.9)
    X[:2] = X[:, :2] = 0
    X[1, 1] = 1  # a loop joins it to no one
    M[2] = M[:, 2] = False
    model = MaskedSymNMF(3, solver=solver, init=init, random_state=0).fit(X, mask=M)
    assert model.labels_.tolist() == [-1] * 3 + model.U_[3:].argmax(axis=1).tolist()


@pytest.mark.parametrize("solver", ["hals", "mu"])
def test_nor_has_a_piece_that_no_column_describes(solver):
    pieces = sparse.block_diag([np.ones((9, 9)), np.ones((8, 8)), 1 - np.eye(2)])
    model = MaskedSymNMF(2, solver=solver, max_iter=200, tol=0).fit(pieces)
    assert model.labels_.tolist() == [0] * 9 + [1] * 8 + [-1] * 2


def test_a_labelled_mask_is_matched_by_name_and_na_hides():
    expected = MaskedSymNMF(3).fit(X, mask=M).U_
    model = MaskedSymNMF(3).fit(labelled(X), mask=labelled(M).loc[SHUFFLED, SHUFFLED])
    assert model.nodes_ == NAMES
    assert_allclose(model.U_, expected, atol=1e-9)
    with_gaps = labelled(X).astype("Float64").where(M, pd.NA)
    assert_allclose(MaskedSymNMF(3).fit(with_gaps).U_, expected, atol=1e-9)


def test_a_pairs_score_is_its_entry_of_the_fitted_matrix(monkeypatch):
    monkeypatch.setattr("masked_symnmf.factorize.fitted._NUMBERS_AT_ONCE", 100)
    model = MaskedSymNMF(3, lam=0.01).fit(labelled(X), mask=M)
    expected = fitted_matrix(model).ravel()
    assert_allclose(model.score_pairs(ALL_PAIRS), expected)
    assert_allclose(model.score_pairs(np.array(NAMES)[ALL_PAIRS]), expected)
    assert model.score_pairs([]).shape == (0,)


def test_numbers_that_name_nodes_are_names_only_when_that_is_said():
    model = MaskedSymNMF(3).fit(labelled(X, range(1, 25)))
    assert_allclose(model.score_pairs([(1, 4)], by="name"), fitted_matrix(model)[0, 3])
    with pytest.warns(UserWarning, match="by position"):
        assert_allclose(model.score_pairs([(1, 4)]), fitted_matrix(model)[1, 4])


@pytest.mark.parametrize(
    ("pairs", "message"),
    [([("n01", "x")], "names 'x'"), ([(0, 24)], "outside"), ([("n01",)], "m x 2"), (3, "m x 2")],
)
def test_bad_pairs_are_named(pairs, message):
    with pytest.raises(InputError, match=message):
        MaskedSymNMF(3).fit(labelled(X)).score_pairs(pairs)


def test_nothing_is_scored_before_a_fit():
    for ask in (lambda model: model.score_pairs([(0, 1)]), lambda model: model.score(X)):
        with pytest.raises(NotFittedError):
            ask(MaskedSymNMF())


@settings(max_examples=25)
@given(plain.masks(24))
def test_the_score_is_minus_the_mean_squared_error_where_observed(both):
    mask, observed = both
    assume(observed.any())
    model = MaskedSymNMF(3, lam=0.01, max_iter=5, tol=0).fit(X, mask=M)
    expected = -np.mean((X - fitted_matrix(model))[observed] ** 2)
    assert model.score(np.where(observed, X, 99), mask=mask) == pytest.approx(expected)


def test_the_score_matches_nodes_by_name():
    model = MaskedSymNMF(3).fit(labelled(X))
    assert model.score(labelled(X).loc[SHUFFLED, SHUFFLED]) == pytest.approx(model.score(X))
    part = -np.mean((X - fitted_matrix(model))[5:, 5:] ** 2)
    assert model.score(labelled(X).iloc[5:, 5:]) == pytest.approx(part)
    with pytest.raises(InputError, match="X has 19 features"):
        model.score(sparse.csr_array(X[5:, 5:]))


def test_large_networks_are_scored_with_no_square_array():
    n = 200_000
    ring = sparse.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1])
    model = MaskedSymNMF(1, init=np.full((n, 1), 0.5), max_iter=0).fit(ring)
    assert model.score_pairs([(0, n - 1)]).tolist() == [0.25]
    held_out = Mask.surveyed(n, range(0, n, 2)).split(random_state=0)[1]
    assert model.score(ring, mask=held_out) == pytest.approx(-1 / 16, rel=1e-3)


def test_the_observed_edges_as_similarity_give_the_papers_model():
    model = MaskedSymNMF(3, lam=1, alpha=0.5)
    expected = model.fit(X, mask=M).U_
    assert_allclose(model.fit(X, mask=M, similarity=M * X).U_, expected, atol=1e-9)


@pytest.mark.parametrize(
    "form",
    [
        sparse.csr_array,
        lambda W: labelled(W).loc[SHUFFLED, SHUFFLED],
        lambda W: nx.from_pandas_adjacency(labelled(W).loc[SHUFFLED, SHUFFLED]),
    ],
    ids=["sparse", "frame", "graph"],
)
def test_a_similarity_with_names_is_matched_by_name(form):
    model = MaskedSymNMF(3, lam=1, alpha=0.5)
    expected = model.fit(X, similarity=W).U_
    assert_allclose(model.fit(labelled(X), similarity=form(W)).U_, expected, atol=1e-9)


def test_similarity_places_a_node_that_has_no_edge():
    cliques = np.pad(np.kron(np.eye(2), np.ones((5, 5))), (0, 2))
    model = MaskedSymNMF(2, alpha=1).fit(cliques, similarity=nx.Graph([(7, 10)]))
    assert model.labels_[0] != model.labels_[7] == model.labels_[10]
    assert model.labels_[11] == -1


@pytest.mark.parametrize(
    ("similarity", "message"),
    [(W[:5, :5], r"shape \(24, 24\)"), (-W, "similarity.*Negative"), (labelled(W), "names 'n00'")],
)
def test_a_bad_similarity_is_named(similarity, message):
    with pytest.raises(InputError, match=message):
        MaskedSymNMF(3, alpha=1).fit(X, similarity=similarity)


def test_a_similarity_without_its_weight_gets_a_warning():
    with pytest.warns(UserWarning, match="alpha is 0"):
        MaskedSymNMF(3).fit(X, similarity=W)
