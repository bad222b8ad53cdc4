import sys
import time
from contextlib import closing

import numba
import numpy as np
import pytest
from cells import cell, load, row_of

from masked_symnmf import Mask, MaskedSymNMF
from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.fitting import command
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.jobs._worker import Worker
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.errors import InputError

KARATE = load("karate")


def test_a_dataset_survives_storage_with_its_mask_and_gives_equal_bytes(tmp_path):
    mask = Mask.surveyed(34, range(20)) & Mask.unknown_pairs(34, [[0, 9]])
    for name in ("a.npz", "b.npz"):
        KARATE._replace(mask=mask).save(tmp_path / name)
    loaded = Dataset.load(tmp_path / "a.npz")
    assert (loaded.adjacency != KARATE.adjacency).nnz == 0
    assert np.array_equal(loaded.labels, KARATE.labels)
    assert np.array_equal(loaded.mask.to_dense(), mask.to_dense())
    assert (tmp_path / "a.npz").read_bytes() == (tmp_path / "b.npz").read_bytes()


def test_methods_share_a_mask_and_a_start_and_seeds_do_not():
    hals, spectral, other = (
        Task(cell(**changes), KARATE) for changes in ({}, {"method": "spectral"}, {"seeds": [1]})
    )
    assert np.array_equal(hals.mask.to_dense(), spectral.mask.to_dense())
    assert hals.random_state == spectral.random_state != other.random_state
    assert not np.array_equal(hals.mask.to_dense(), other.mask.to_dense())


def test_a_method_is_shown_only_observed_entries_masked_or_not():
    masked, filled = (Task(cell(masked=flag), KARATE) for flag in (True, False))
    expected = KARATE.adjacency.toarray() * masked.mask.to_dense()
    assert expected.sum() < KARATE.adjacency.sum()
    assert np.array_equal(masked.X.toarray(), expected)
    assert np.array_equal(filled.X.toarray(), expected)
    assert filled.mask.to_dense().all()
    assert filled.describe() == masked.describe()


def test_a_row_holds_the_numbers_of_the_same_fit_done_plainly():
    held_out = cell(lam=1, holdout=0.2, curves=True, max_iter=150, tol=0)
    row, problem = row_of(held_out, KARATE), Task(held_out, KARATE)
    model = MaskedSymNMF(2, lam=1, max_iter=150, tol=0).fit(problem.X, mask=problem.mask)
    fitted, observed = problem.mask.to_dense(), Task(cell(), KARATE).mask.to_dense()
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
    masked, filled = (row_of(cell(masked=flag, **values), None) for flag in (True, False))
    assert masked["error_matrix"] < 1e-4
    assert masked["error_hidden"] < 1e-3
    assert filled["error_matrix"] > 0.2
    sparser = Task(cell(**values, rate=0.7), None)
    both = sparser.mask & Task(cell(**values), None).mask
    difference = (sparser.X - Task(cell(**values), None).X).toarray()
    assert not difference[both.to_dense()].any()  # one matrix at every density


def test_a_solver_that_overflows_is_a_row():
    row = row_of(cell(gamma=1e308, alpha=1e308, lam=1e308, init="random"), KARATE)
    assert row["status"] == "diverged"
    assert "ami" not in row


@pytest.mark.parametrize("limit", [1e-6, 0.3])
def test_a_solver_is_stopped_at_its_time_limit_and_the_next_cell_is_fitted(tmp_path, limit):
    KARATE.save(tmp_path / "karate.npz")
    with closing(Worker(catalog.find("hals"), tmp_path / "karate.npz")) as worker:
        stopped = worker.fit(cell(max_iter=10**9, tol=0, time_limit=limit, curves=True)).columns
        assert (stopped["status"], stopped["nodes"]) == ("time_limit", 34)
        assert worker.fit(cell(max_iter=5)).columns["n_iter"] == 5


def test_a_baselines_parameter_reaches_it():
    found = [row_of(cell(method="leiden", params={"resolution": r}), KARATE) for r in (0.01, 5)]
    assert found[0]["n_found"] < found[1]["n_found"]


def test_a_baseline_is_skipped_without_its_library_or_past_its_cap(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    for module in ("leiden", "_igraph"):
        monkeypatch.delitem(sys.modules, f"masked_symnmf.benchmark.methods.{module}", raising=False)
    for skipped, remedy in (
        (cell(method="leiden"), "pip install igraph"),
        (cell(method="imputation", params={"max_nodes": 33}), "capped at 33 nodes"),
    ):
        row = row_of(skipped, KARATE)
        assert row["status"] == "skipped"
        assert remedy in row["message"]


def test_too_many_unknown_pairs_are_refused_only_if_the_command_names_them(monkeypatch):
    monkeypatch.setattr(command, "MAX_UNKNOWN_PAIRS", 100)
    task = Task(cell(method="spectral"), KARATE)
    line = "sh -c 'yes 0 | head -n 34 >$0' {out}"
    assert len(command.fit(catalog.command("a", line, None), task, Stopwatch()).answer) == 34
    hidden = np.triu(~task.mask.to_dense()).sum()
    with pytest.raises(InputError, match=f"would list {hidden} pairs, and the limit is 100"):
        command.fit(catalog.command("a", line + " {unknown}", None), task, Stopwatch())


def test_the_clock_stands_still_while_numba_compiles():
    watch, readings = Stopwatch(), []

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
