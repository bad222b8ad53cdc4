import os
import pickle
import signal
import subprocess
import sys

import numpy as np
import plain
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score
from sklearn.utils.estimator_checks import parametrize_with_checks

from masked_symnmf import Mask, MaskedSymNMF
from masked_symnmf.errors import InputError
from masked_symnmf.factorize.problem import Stationarity
from masked_symnmf.factorize.solvers import NAMES
from masked_symnmf.factorize.stopping import Stopping

X, M = plain.network()

NOT_FOR_A_NETWORK = {
    "check_clustering": "passes points, not a square matrix",
}


@pytest.mark.filterwarnings("ignore")
@parametrize_with_checks(
    [MaskedSymNMF(max_iter=20)], expected_failed_checks=lambda _: NOT_FOR_A_NETWORK
)
def test_scikit_learns_conventions(estimator, check):
    check(estimator)


@pytest.mark.parametrize("other_half", [0, np.nan])
def test_one_triangle_stands_for_both(other_half):
    half = np.where(np.tri(len(X), dtype=bool), X, other_half)
    assert np.array_equal(MaskedSymNMF(3).fit(half).U_, MaskedSymNMF(3).fit(X).U_)


def test_a_fitted_model_survives_pickling():
    model = MaskedSymNMF(3).fit(X, mask=M)
    copy = pickle.loads(pickle.dumps(model))
    assert copy.get_params() == model.get_params()
    assert np.array_equal(copy.U_, model.U_)


def test_fit_predict_finds_planted_communities():
    X, M = plain.network(n=60)
    assert adjusted_rand_score(np.arange(60) % 3, MaskedSymNMF(3).fit_predict(X, mask=M)) == 1


@pytest.mark.parametrize("form", [np.asfortranarray, sparse.csr_array, sparse.coo_matrix, list])
def test_every_form_of_x_gives_one_fit_and_stays_untouched(form):
    given, mask, start = form(X.copy()), M.copy(), np.eye(24, 3)
    model = MaskedSymNMF(3, solver="mu", init=start, max_iter=5, tol=0)
    assert np.array_equal(model.fit(given, mask=mask).U_, model.fit(X, mask=M).U_)
    assert np.array_equal(given.toarray() if sparse.issparse(given) else given, X)
    assert np.array_equal(mask, M)
    assert np.array_equal(start, np.eye(24, 3))


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (-X, "Negative"),
        (X + np.diag([np.inf] * 24), "Infinite"),
        (X[:5], "square"),
        (X * np.nan, "no entry of X is observed"),
        ([["a"]], "numbers"),
    ],
)
def test_bad_input_is_named(matrix, message):
    with pytest.raises(InputError, match=message):
        MaskedSymNMF(2).fit(matrix)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"n_components": 0}, "from 1 to 24"),
        ({"n_components": 25}, "from 1 to 24"),
        ({"n_components": 2.5}, "from 1 to 24"),
        ({"solver": "cd"}, "solver must be .*'hals'"),
        ({"symmetric": True}, "symmetric=True, solver must be 'mu'"),
        ({"lam": -1}, "lam must be"),
        ({"lam": "big"}, "'auto' or 'bound'"),
        ({"gamma": np.nan}, "gamma must be"),
        ({"max_iter": 1.5}, "max_iter must be an integer"),
        ({"stop": "soon"}, "'kkt' or 'paper'"),
        ({"n_jobs": 0}, "n_jobs"),
        ({"init": "nndsvd"}, "'svd', 'random'"),
        ({"init": np.ones((24, 3))}, r"shape \(24, 2\)"),
        ({"init": -np.ones((24, 2))}, "not negative"),
    ],
)
def test_a_bad_parameter_is_named(parameters, message):
    with pytest.raises(InputError, match=message):
        MaskedSymNMF(**parameters).fit(X)


def test_a_mask_in_the_place_of_y_is_refused():
    with pytest.raises(InputError, match="mask=mask"):
        MaskedSymNMF().fit(X, M)


def test_a_problem_too_large_for_memory_is_refused_with_its_size():
    n = 10**9
    with pytest.raises(MemoryError, match=r"need about 48,\d\d\d\.\d GB"):
        MaskedSymNMF(1000).fit(sparse.coo_array((n, n)))


def test_a_short_mask_needs_no_square_array():
    n = 200_000
    ring = sparse.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1])
    mask = Mask.surveyed(n, range(0, n, 2)) | Mask.groups(np.arange(n) // 5)
    mask &= Mask.unknown_pairs(n, [(0, 7)])
    model = MaskedSymNMF(2, lam=1, alpha=0.1, init="random", random_state=0, max_iter=2, tol=0)
    assert np.all(np.diff(model.fit(ring, mask=mask).history_["objective"]) < 0)


def test_the_bound_is_theorem_2_corrected_and_makes_the_factors_meet():
    start = np.random.default_rng(0).random((24, 3))
    model = MaskedSymNMF(3, lam="bound", init=start, tol=1e-8, max_iter=10_000).fit(X, mask=M)
    norms = np.linalg.norm(M * X) + np.linalg.norm(M * (X - start @ start.T))
    bound = (norms - np.linalg.eigvalsh(M * X)[0]) / 2
    assert bound < model.lam_ < bound * 1.0001
    assert_allclose(model.U_, model.V_, atol=1e-7)


@pytest.mark.parametrize("solver", NAMES)
@pytest.mark.parametrize("beta", [0, 0.1])
def test_auto_raises_lam_until_the_factors_meet(solver, beta):
    group = np.arange(20) % 2
    bipartite = (group[:, None] != group) + 0.2 * plain.network(20)[0]  # best fitted with U != V
    model = MaskedSymNMF(2, solver=solver, beta=beta, init="random", random_state=0)
    model.set_params(max_iter=20_000).fit(bipartite)
    assert model.stop_reason_ == "converged"
    assert np.linalg.norm(model.U_ - model.V_) <= 1e-3 * np.linalg.norm(model.U_)
    lam, objective = model.history_["lam"], model.history_["objective"]
    assert lam[0] < lam[-1] == model.lam_
    assert np.diff(objective)[np.diff(lam) == 0].max() < 1e-10
    plainly = plain.objective(bipartite, True, model.U_, model.V_, model.lam_, beta=beta)
    assert model.objective_ == pytest.approx(plainly)


@pytest.mark.parametrize("solver", NAMES)
@pytest.mark.parametrize("scale", [4.0**-15, 4.0**15])
def test_the_defaults_are_free_of_scale(solver, scale):
    unit, scaled = (MaskedSymNMF(3, solver=solver).fit(s * X, mask=M) for s in (1, scale))
    assert scaled.n_iter_ == unit.n_iter_
    assert_allclose(scaled.U_ / scale**0.5, unit.U_, atol=1e-8)


@pytest.mark.parametrize(("solver", "window"), [("hals", 100), ("pgd", 50)])
def test_the_papers_rule_needs_a_small_gradient_or_a_stalled_window(solver, window):
    rule = Stopping.make("paper", None, solver, max_iter=1000, max_time=None)
    steep, flat = Stationarity(norm=2e-6, relative=0), Stationarity(norm=9e-7, relative=1)
    assert rule.converged(flat, [5, 1])
    assert rule.converged(steep, [5, 1 + 9e-7] + [1] * window)
    assert not rule.converged(steep, [5, 1 + 2e-6] + [1] * window)
    assert not rule.converged(steep, [1] * window)


def test_only_the_default_tolerance_ends_a_fit_whose_objective_has_stalled():
    default, given = (Stopping.make("kkt", tol, "hals", 2000, None) for tol in (None, 1e-5))
    flat = [200.0] * 40 + np.linspace(100.1, 100, 40).tolist()
    assert default.stalled(flat, at_zero=1000)
    assert not given.stalled(flat, at_zero=1000)
    assert not default.stalled(flat[:60], at_zero=1000)  # too soon to tell
    assert not default.stalled(flat, at_zero=101)  # large beside the little that is explained
    assert not default.stalled(np.subtract(flat, 99).tolist(), at_zero=1000)  # or that is left


def test_a_quickly_converging_fit_stops_between_the_regular_checks():
    X, M = plain.network(n=60)
    model = MaskedSymNMF(3, lam=1).fit(X, mask=M)
    assert model.stop_reason_ == "converged"
    assert 10 < model.n_iter_ < 20


@pytest.mark.parametrize(
    "settings", [{"solver": "mu"}, {"solver": "mu", "symmetric": True}, {"gamma": 1}], ids=str
)
def test_the_slowest_default_fits_of_email_eu_core_stop_by_themselves(mirror, settings):
    model = MaskedSymNMF(42, **settings).fit(mirror / "email-eu-core" / "email-Eu-core.txt")
    assert model.stop_reason_ == "converged"


def test_a_fit_under_the_papers_rule_stops_on_its_window():
    # At this scale rounding keeps the gradient's norm far above 1e-6.
    model = MaskedSymNMF(3, lam=1e8, stop="paper").fit(1e8 * X, mask=M)
    assert model.stop_reason_ == "converged"
    assert model.n_iter_ > 100


@pytest.mark.parametrize(
    ("parameters", "reason", "iterations"),
    [({"max_iter": 2}, "max_iter", 2), ({"max_time": 0}, "time_limit", 1)],
)
def test_an_unfinished_fit_warns_and_says_why(parameters, reason, iterations):
    with pytest.warns(ConvergenceWarning):
        model = MaskedSymNMF(3, **parameters).fit(X)
    assert (model.stop_reason_, model.n_iter_) == (reason, iterations)
    assert {len(series) for series in model.history_.values()} == {iterations + 1}
    assert model.history_["gap"][-1] == pytest.approx(np.linalg.norm(model.U_ - model.V_))


def test_overflow_is_reported_as_divergence():
    with pytest.warns(ConvergenceWarning, match="overflowed"):
        assert MaskedSymNMF(3).fit(1e200 * X).stop_reason_ == "diverged"


def test_a_random_start_follows_its_seed():
    def start(seed):
        return MaskedSymNMF(3, init="random", random_state=seed, max_iter=0).fit(X).U_

    assert np.array_equal(start(1), start(1))
    assert not np.array_equal(start(1), start(2))
    assert np.array_equal(start(np.random.RandomState(1)), start(np.random.RandomState(1)))


def test_progress_is_shown_only_when_asked_for(capsys):
    MaskedSymNMF(3, max_iter=7, tol=0).fit(X)
    assert capsys.readouterr() == ("", "")
    MaskedSymNMF(3, max_iter=7, tol=0, verbose=True).fit(X)
    assert "7/7" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_ends_a_threaded_fit_that_loaded_no_plotting_or_workflow_library():
    program = """
import signal, sys, numpy as np
from masked_symnmf import MaskedSymNMF
signal.signal(signal.SIGINT, signal.default_int_handler)
def tell(iteration, U, V):
    if iteration == 2:
        print(sorted({"matplotlib", "snakemake"} & set(sys.modules)), flush=True)
MaskedSymNMF(20, max_iter=10**9, tol=0, n_jobs=2).fit(np.ones((500, 500)), callback=tell)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        try:
            assert process.stdout.readline() == "[]\n"
            process.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def test_table_1_of_the_paper(mirror):
    folder = mirror / "email-eu-core"
    arcs = np.loadtxt(folder / "email-Eu-core.txt", dtype=int)
    truth = np.loadtxt(folder / "email-Eu-core-department-labels.txt", dtype=int)[:, 1]
    A = np.zeros((1005, 1005))
    A[arcs[:, 0], arcs[:, 1]] = 1
    results = []
    for seed in range(5):
        R = np.random.default_rng(seed).random(A.shape)
        M = ((R + R.T) / 2 >= 0.6) | np.eye(1005, dtype=bool)
        for mask in (M, None):
            model = MaskedSymNMF(42, lam=1).fit(M * (A + A.T), mask=mask)
            nmi = normalized_mutual_info_score(truth, model.labels_, average_method="geometric")
            results.append((model.objective_, nmi))
    masked, zero_filled = np.reshape(results, (5, 2, 2)).mean(axis=0)
    assert masked[0] == pytest.approx(4873.6, rel=0.05)
    assert zero_filled[0] == pytest.approx(9896.9, rel=0.05)
    assert masked[1] >= 0.5275 > zero_filled[1]


@pytest.mark.parametrize(("count", "size"), [(12, 10), (10, 50), (50, 20)])
@pytest.mark.parametrize("joined", [False, True], ids=["apart", "in a ring"])
def test_equal_cliques_are_found_though_their_eigenvalues_repeat(count, size, joined):
    group = np.arange(count * size) // size
    cliques = (group[:, None] == group) * 1.0
    firsts = np.arange(count) * size
    cliques[firsts, firsts - 1] = cliques[firsts - 1, firsts] = joined
    assert adjusted_rand_score(group, MaskedSymNMF(count).fit_predict(cliques)) == 1


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("kind", ["one edge", "complete", "loops", "star"])
def test_large_networks_with_few_distinct_eigenvalues_have_a_start_and_a_bound(kind, dtype):
    X = {"complete": np.ones, "loops": lambda _: np.eye(500)}.get(kind, np.zeros)((500, 500))
    if kind in ("one edge", "star"):
        ends = slice(1, 2 if kind == "one edge" else None)
        X[0, ends] = X[ends, 0] = 1
    model = MaskedSymNMF(5, lam="bound", max_iter=0).fit(X.astype(dtype))
    norms = np.linalg.norm(X) + np.linalg.norm(X - model.U_ @ model.U_.T)
    assert model.U_.any(axis=0).all()
    assert model.lam_ == pytest.approx((norms - np.linalg.eigvalsh(X)[0]) / 2, rel=1e-3)


@pytest.mark.parametrize("init", ["svd", "random"])
def test_no_multiple_of_a_start_fits_the_observed_entries_better(init):
    U = MaskedSymNMF(3, init=init, random_state=0, max_iter=0).fit(X, mask=M).U_
    best_multiple = np.linalg.lstsq((U @ U.T)[M][:, None], X[M])[0]
    assert best_multiple == pytest.approx([1])
