"""Every model with every solver, against the objective written out plainly."""

import numpy as np
import plain
import pytest
from hypothesis import assume, given, settings
from numpy.testing import assert_allclose

from masked_symnmf import MaskedSymNMF
from masked_symnmf.factorize.solvers import NAMES, SYMMETRIC_NAMES

SOLVERS = {name: {"solver": name, "lam": 0.8} for name in NAMES} | {
    f"symmetric {name}": {"solver": name, "symmetric": True} for name in SYMMETRIC_NAMES
}
PENALTIES = {
    "plain": {},
    "graph": {"alpha": 0.3},
    "l1": {"beta": 0.2},
    "orthogonal": {"gamma": 0.5},
    "all": {"alpha": 0.3, "beta": 0.2, "gamma": 0.5},
}
GRAPHS = {name: (weights, False) for name, weights in PENALTIES.items()} | {
    "own graph": (PENALTIES["graph"], True),
    "all, own graph": (PENALTIES["all"], True),
}
every_solver = pytest.mark.parametrize("solver", SOLVERS.values(), ids=SOLVERS)
every_penalty = pytest.mark.parametrize("penalties", PENALTIES.values(), ids=PENALTIES)
every_graph = pytest.mark.parametrize(("penalties", "own_graph"), GRAPHS.values(), ids=GRAPHS)


def similarity(n):
    """Unlike the network, and with loops, which count for nothing."""
    random = np.random.default_rng(5)
    return plain.symmetric(random.uniform(0.5, 2, (n, n)) * (random.random((n, n)) < 0.2))


@every_solver
@every_graph
@pytest.mark.parametrize(("init", "strength"), [("svd", 1), ("random", 30), ("tiny", 1)])
def test_the_objective_never_rises(solver, penalties, own_graph, init, strength):
    X, M = plain.network()
    W = similarity(len(X)) if own_graph else None
    penalties = {name: strength * weight for name, weight in penalties.items()}
    if init == "tiny":
        init = 1e-4 * np.random.default_rng(0).random((24, 4))
    values = []

    def note(_, U, V):
        assert min(U.min(), V.min()) >= 0
        values.append(plain.objective(X, M, U, V, solver.get("lam", 0), **penalties, W=W))

    model = MaskedSymNMF(4, **solver, **penalties, init=init, max_iter=30, tol=0, random_state=0)
    model.fit(X, mask=M, similarity=W, callback=note)
    assert len(values) == 31
    assert np.diff(values).max() <= 1e-12 * values[0]
    assert values[-1] < values[0]
    assert_allclose(model.history_["objective"], values, rtol=1e-10)
    assert model.objective_ == pytest.approx(values[-1], rel=1e-12)


@every_solver
@every_graph
def test_a_converged_fit_meets_the_kkt_conditions(solver, penalties, own_graph):
    X, M = plain.network(n=15)
    X[0] = X[:, 0] = 0  # a row that only the own graph can move
    W = similarity(len(X)) if own_graph else None
    model = MaskedSymNMF(3, **solver, **penalties, tol=1e-6, max_iter=20_000)
    U, V = model.fit(X, mask=M, similarity=W).U_, model.V_
    assert model.stop_reason_ == "converged"

    def value(U, V):
        return plain.objective(X, M, U, V, model.lam_, **penalties, W=W)

    if model.symmetric:
        sides = [(U, lambda F: value(F, F))]
    else:
        sides = [(U, lambda F: value(F, V)), (V, lambda F: value(U, F))]
    for F, function in sides:
        assert F.max() > 0.1
        assert abs(np.minimum(F, plain.finite_differences(function, F))).max() < 1e-4


@every_solver
@every_penalty
def test_hidden_entries_change_nothing(solver, penalties):
    X, M = plain.network()
    junk = np.random.default_rng(1).choice([np.nan, np.inf, -3, 0, 50], X.shape)
    lam = "bound" if penalties else "auto"
    model = MaskedSymNMF(3, **solver | {"lam": lam}, **penalties, max_iter=12, tol=0)
    fits = []
    for matrix, mask in ((X, M), (np.where(M, X, junk), M), (np.where(M, X, np.nan), None)):
        model.fit(matrix, mask=mask)
        fits.append((model.U_.tobytes(), model.V_.tobytes(), model.objective_, model.lam_))
    assert fits[0] == fits[1] == fits[2]


@every_solver
@pytest.mark.parametrize("penalties", [{}, PENALTIES["all"]], ids=["plain", "all"])
@settings(max_examples=15)
@given(both=plain.masks(30))
def test_every_form_of_mask_gives_the_fit_of_its_boolean_array(solver, penalties, both):
    assume(both[1].any())
    X, _ = plain.network(30)
    exact_and_slow = penalties and solver["solver"] == "anls"
    model = MaskedSymNMF(4, **solver, **penalties, max_iter=2 if exact_and_slow else 15, tol=0)
    short, dense = (model.fit(X, mask=mask).U_ for mask in both)
    assert_allclose(short, dense, atol=1e-6)


@every_solver
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_threads_change_nothing(solver, dtype):
    X, M = plain.network(n=450)
    model = MaskedSymNMF(12, **solver, beta=0.1, max_iter=6, tol=0)
    fits = []
    for threads in (1, 2, 3):
        model.set_params(n_jobs=threads).fit(X.astype(dtype), mask=M)
        fits.append((model.U_.tobytes(), model.history_["objective"].tobytes()))
    assert fits[0] == fits[1] == fits[2]


@every_solver
def test_float32_stays_float32_and_accurate(solver):
    X, M = plain.network(n=300)
    model = MaskedSymNMF(3, **solver)
    double = model.fit(X, mask=M).objective_
    model.fit(X.astype(np.float32), mask=M)
    assert model.U_.dtype == model.V_.dtype == np.float32
    U, V = model.U_.astype(float), model.V_.astype(float)
    assert model.objective_ == pytest.approx(plain.objective(X, M, U, V, model.lam_), rel=1e-6)
    assert model.objective_ == pytest.approx(double, rel=1e-5)


@every_solver
@pytest.mark.parametrize("rank", [1, 3, 12])
@pytest.mark.parametrize("lam", [0, "auto", "bound"])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_awkward_networks_give_finite_factors(solver, rank, lam, dtype):
    X, M = plain.network(n=12, observed=0.9)
    X[0] = X[:, 0] = 0
    M[1] = M[:, 1] = False
    model = MaskedSymNMF(rank, **solver | {"lam": lam}, max_iter=40, tol=0)
    for matrix in (X, 0 * X):
        model.fit(matrix.astype(dtype), mask=M)
        assert model.n_iter_ == 40
        assert np.isfinite([model.U_, model.V_]).all()
        assert model.objective_ <= model.history_["objective"][0] + 1e-9


@every_solver
def test_a_low_rank_matrix_is_recovered_where_it_was_hidden(solver):
    truth = np.random.default_rng(0).random((60, 3))
    X, (_, M) = truth @ truth.T, plain.network(n=60, observed=0.5)
    model = MaskedSymNMF(3, **solver, tol=1e-6, max_iter=20_000).fit(X, mask=M)
    assert_allclose(model.U_ @ model.U_.T, X, atol=2e-3)
    plainly = plain.objective(X, M, model.U_, model.V_, model.lam_)
    assert model.objective_ == pytest.approx(plainly, rel=1e-6, abs=0)


@pytest.mark.parametrize("penalties", PENALTIES.values(), ids=PENALTIES)
def test_anls_solves_both_subproblems_of_an_iteration(penalties):
    X, M = plain.network(n=15)
    start = np.random.default_rng(0).random((15, 3))
    model = MaskedSymNMF(3, solver="anls", lam=0.8, **penalties, init=start, max_iter=1, tol=0)
    U, V = model.fit(X, mask=M).U_, model.V_
    of_U = plain.finite_differences(lambda F: plain.objective(X, M, F, start, 0.8, **penalties), U)
    of_V = plain.finite_differences(lambda F: plain.objective(X, M, U, F, 0.8, **penalties), V)
    assert abs(np.minimum([U, V], [of_U, of_V])).max() < 1e-6


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("zeros", ["wrong places", "everywhere"])
def test_mu_is_not_locked_by_zeros_in_its_start(symmetric, zeros):
    blocks = np.repeat(np.eye(2), 5, axis=0)
    start = blocks * (zeros == "wrong places")
    start[0] = start[0, ::-1]
    model = MaskedSymNMF(2, solver="mu", symmetric=symmetric, init=start).fit(blocks @ blocks.T)
    assert_allclose(model.U_ @ model.U_.T, blocks @ blocks.T, atol=1e-2)


@every_solver
@pytest.mark.parametrize("penalty", [None, "alpha", "beta", "gamma"])
def test_with_default_settings_a_fit_stops_by_itself_near_its_minimum(solver, penalty):
    X, M = plain.network(n=60)
    settings = solver | {"lam": "auto"} | ({penalty: 0.3} if penalty else {})
    model = MaskedSymNMF(6, **settings).fit(X, mask=M)
    assert model.stop_reason_ == "converged"
    assert np.linalg.norm(model.U_ - model.V_) <= 1e-3 * np.linalg.norm(model.U_)
    further = MaskedSymNMF(6, **settings | {"solver": "mu" if model.symmetric else "hals"})
    further.set_params(lam=model.lam_, init=model.U_, tol=0, max_iter=1000).fit(X, mask=M)
    assert model.objective_ < 1.01 * further.objective_
