import sys
import time
import types

import numba
import numpy as np
import pytest

from masked_symnmf import Mask, MaskedSymNMF
from masked_symnmf.experiments import datasets
from masked_symnmf.experiments.cells.arrays import load_dataset, save_dataset
from masked_symnmf.experiments.cells.problem import LowRankProblem, NetworkProblem
from masked_symnmf.experiments.cells.run import run_cell
from masked_symnmf.experiments.cells.stopwatch import Stopwatch
from masked_symnmf.experiments.pipeline.config import parse_config
from masked_symnmf.experiments.pipeline.grid import expand

KARATE = datasets.load("karate")


def cell(**changes):
    experiment = {"name": "e", "dataset": "karate", "method": "hals", "rate": 0.4} | changes
    [(_, only)] = expand(parse_config({"name": "c", "experiments": [experiment]}))
    return only


@pytest.fixture
def arrays(tmp_path):
    save_dataset(KARATE, tmp_path / "karate.npz")
    return tmp_path / "karate.npz"


@pytest.fixture
def run_function(arrays, monkeypatch):
    """Run a function as the user's own method."""

    def run(function, **changes):
        monkeypatch.setitem(sys.modules, "theirs", types.SimpleNamespace(f=function))
        values = vars(cell(method="spectral", **changes))
        own = type(cell())(**values | {"method": "theirs:f", "family": "custom", "masked": True})
        return run_cell(own, arrays)

    return run


def test_a_dataset_survives_storage_with_its_mask_and_gives_equal_bytes(tmp_path):
    mask = Mask.surveyed(34, range(20)) & Mask.unknown_pairs(34, [[0, 9]])
    for name in ("a.npz", "b.npz"):
        save_dataset(KARATE._replace(mask=mask), tmp_path / name)
    loaded = load_dataset(tmp_path / "a.npz")
    assert (loaded.adjacency != KARATE.adjacency).nnz == 0
    assert np.array_equal(loaded.labels, KARATE.labels)
    assert np.array_equal(loaded.mask.to_dense(), mask.to_dense())
    assert (tmp_path / "a.npz").read_bytes() == (tmp_path / "b.npz").read_bytes()


def test_methods_share_a_mask_and_a_start_and_seeds_do_not(arrays):
    hals, spectral, other = (
        NetworkProblem(cell(**changes), arrays)
        for changes in ({}, {"method": "spectral"}, {"seeds": [1]})
    )
    assert np.array_equal(hals.mask.to_dense(), spectral.mask.to_dense())
    assert hals.random_state == spectral.random_state != other.random_state
    assert not np.array_equal(hals.mask.to_dense(), other.mask.to_dense())


def test_a_method_is_shown_only_observed_entries_masked_or_not(arrays):
    masked, filled = (NetworkProblem(cell(masked=flag), arrays) for flag in (True, False))
    expected = KARATE.adjacency.toarray() * masked.mask.to_dense()
    assert expected.sum() < KARATE.adjacency.sum()
    assert np.array_equal(masked.X.toarray(), expected)
    assert np.array_equal(filled.X.toarray(), expected)
    assert filled.mask.to_dense().all()
    assert filled.describe() == masked.describe()


def test_a_row_holds_the_numbers_of_the_same_fit_done_plainly(arrays):
    held_out = cell(lam=1, holdout=0.2, curves=True, max_iter=150, tol=0)
    row, problem = run_cell(held_out, arrays), NetworkProblem(held_out, arrays)
    model = MaskedSymNMF(2, lam=1, max_iter=150, tol=0).fit(problem.X, mask=problem.mask)
    fitted, observed = problem.mask.to_dense(), NetworkProblem(cell(), arrays).mask.to_dense()
    product = model.U_ @ model.V_.T
    residual = (product + product.T) / 2 - KARATE.adjacency.toarray()
    fold = observed & ~fitted
    assert fold.any()
    assert not (fitted & ~observed).any()
    assert row["error_holdout"] == pytest.approx(np.sqrt(np.mean(residual[fold] ** 2)))
    assert row["hidden_fraction"] == pytest.approx((~observed).sum() / (34 * 33))
    assert (row["objective"], row["lam_final"], row["n_iter"]) == (model.objective_, 1, 150)
    assert (
        row["lam_bound"]
        == MaskedSymNMF(2, lam="bound", max_iter=0).fit(problem.X, mask=fitted).lam_
    )
    iterations = [point["iteration"] for point in row["curve"]]
    assert (iterations[0], iterations[-1]) == (0, 150)
    assert iterations == sorted(set(iterations))
    assert [p["objective"] for p in row["curve"]] == list(model.history_["objective"][iterations])


def test_a_low_rank_matrix_is_recovered_only_with_its_mask():
    values = {"dataset": "low-rank", "size": 40, "rank": 2, "lam": 1, "tol": 1e-8}
    masked, filled = (run_cell(cell(masked=flag, **values), None) for flag in (True, False))
    assert masked["error_matrix"] < 1e-4
    assert masked["error_hidden"] < 1e-3
    assert filled["error_matrix"] > 0.2
    sparser = LowRankProblem(cell(**values, rate=0.7))
    both = sparser.mask & LowRankProblem(cell(**values)).mask
    difference = (sparser.X - LowRankProblem(cell(**values)).X).toarray()
    assert not difference[both.to_dense()].any()  # one matrix at every density


def test_a_solver_that_overflows_is_a_row(arrays):
    row = run_cell(cell(gamma=1e308, alpha=1e308, lam=1e308, init="random"), arrays)
    assert row["status"] == "diverged"
    assert "ami" not in row


def test_a_solver_past_its_time_limit_is_a_row(arrays):
    row = run_cell(cell(max_iter=10**9, tol=0, time_limit=0.05), arrays)
    assert row["status"] == "time_limit"
    assert row["hidden_fraction"] > 0


def test_a_method_that_hangs_is_stopped_even_if_it_catches_errors(run_function):
    def stubborn(X, n_communities, *, mask, random_state):
        for _ in range(100):
            try:  # noqa: SIM105
                time.sleep(1)
            except Exception:
                pass
        pytest.fail("not stopped")

    assert run_function(stubborn, time_limit=0.02)["status"] == "time_limit"


def test_a_bug_is_raised_and_not_made_a_row(run_function):
    with pytest.raises(ZeroDivisionError):
        run_function(lambda *_, **__: 1 / 0)


def test_the_clock_stands_still_while_numba_compiles():
    watch, readings = Stopwatch(limit=1000), []

    def placeholder():
        raise NotImplementedError

    @numba.extending.overload(placeholder)
    def while_compiling():
        readings.append(watch.seconds)
        time.sleep(0.01)
        readings.append(watch.seconds)
        return lambda: 1

    with watch.running():
        numba.njit(lambda: placeholder())()
        time.sleep(0.01)
    assert len(set(readings)) == 1
    assert watch.seconds >= readings[0] + 0.01
