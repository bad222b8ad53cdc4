"""Each compiled kernel against its NumPy twin."""

import itertools

import numpy as np
import plain
import pytest
import twins
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.factorize import momentum, rows
from masked_symnmf.factorize.multiplicative import multiply
from masked_symnmf.factorize.problem import Problem
from masked_symnmf.factorize.solvers import hals, pgd, solver_class
from masked_symnmf.factorize.workers import Workers
from masked_symnmf.network.observed import observe

LAM = 0.7


def check_kernels(mask, M, rank, seed):
    X, _ = plain.network(len(M), seed)
    random = np.random.default_rng(seed)
    F, G = random.random((2, len(M), rank)) * (random.random((2, len(M), rank)) < 0.4)
    problem = Problem(observe(X, mask), rank, Workers(1))
    problem.lam = LAM
    assert_allclose(problem.errors(F, G), twins.errors(X, M, F, G))

    sides = [(F, G), (G, F)]
    residuals = [np.minimum(twins.gradient(X, M, a, b, LAM), problem.scale * a) for a, b in sides]
    norm = np.linalg.norm(residuals)
    pull = np.linalg.norm([twins.products(X, M, a, b)[0] for a, b in sides])
    pull = max(pull, 1e-2 * problem.scale**1.5)
    assert_allclose(problem.stationarity(problem.point(F, G)), (norm, norm / pull))

    def check_update(solver, expected):
        updated = F.copy()
        errors = solver.update("U", updated, G)
        assert_allclose(updated, expected, atol=1e-7)
        assert_allclose(errors, twins.errors(X, M, updated, G), atol=1e-9)

    check_update(solver_class("anls")(problem), twins.anls_solve(X, M, G, LAM))
    repeated = {"hals": (twins.hals_sweep, hals.SWEEPS), "pgd": (twins.pgd_step, pgd.STEPS)}
    for name, (twin, repeats) in repeated.items():
        for scans in (True, False):
            expected, free = F, twins.taking_part(X, M, F, G, LAM, scans)
            for _ in range(repeats):
                expected = twin(X, M, expected, G, LAM, free)
            solver = solver_class(name)(problem)
            solver.scans = scans
            check_update(solver, expected)

    for problem.symmetric, exponent in ((False, 1), (True, 1 / 3)):
        updated = F + 0.1
        multiply(problem, "U", updated, G)
        assert_allclose(updated, twins.mu_step(X, M, F + 0.1, G, LAM, exponent), atol=1e-10)


@settings(max_examples=40)
@given(plain.masks(30), st.integers(1, 9), st.integers(0, 100))
def test_kernels_equal_their_twins_for_every_form_of_mask(both, rank, seed):
    assume(both[1].any())
    check_kernels(*both, rank, seed)


@pytest.mark.parametrize(("n", "rank"), [(1100, 2), (70, 66)], ids=["many tiles", "many columns"])
def test_kernels_equal_their_twins_past_their_block_sizes(n, rank):
    _, M = plain.network(n, observed=0.49)
    check_kernels(M, M, rank, seed=1)


def test_blocks_and_rows_can_be_cut_into_runs(monkeypatch):
    monkeypatch.setattr("masked_symnmf.factorize.problem._NUMBERS_IN_A_SPAN", 24)
    monkeypatch.setattr("masked_symnmf.factorize.layout._SEGMENT", 4)
    check_kernels(*plain.simple_mask("surveyed", 30, seed=3), rank=3, seed=0)


def test_extrapolation_equals_its_twin():
    current, previous = np.random.default_rng(0).random((2, 9, 4))
    expected = twins.extrapolate(current, previous, 0.9, 0.5)
    momentum.extrapolate(current.ravel(), previous.ravel(), 0.9, 0.5)
    assert_allclose(previous, expected)


@compiled_in_place
def products_by_quads(x, G, pairs, total):
    """Adds `sum_j w_j (x . g_j) g_j` to `total`."""
    for p in range(0, len(pairs[0]), 4):
        four, weights = rows.four_pairs(G, pairs, p)
        rows.add4(total, weights * rows.dot4(x, four), four)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_quads_are_exact_for_any_number_of_pairs_and_stay_inside_their_rows(dtype):
    random = np.random.default_rng(0)
    for count, width in itertools.product(range(10), (4, 8, 12)):
        G = random.integers(9, size=(20, width)).astype(dtype)
        js, weights = random.integers(20, size=count), random.integers(-9, 9, count).astype(dtype)
        total = np.ones(width + 2, dtype)
        products_by_quads(G[0], G, (js, weights), total[1:-1])
        assert total.tolist() == (1 + np.pad((weights * (G[js] @ G[0])) @ G[js], 1)).tolist()


@given(st.lists(st.floats(1, 1e9), min_size=1, max_size=50), st.integers(1, 8), st.integers(1, 60))
def test_spans_cover_every_row_once(work, threads, longest):
    spans = Workers(threads).split(np.array(work), longest)
    assert [row for span in spans for row in range(*span)] == list(range(len(work)))
    assert max(stop - start for start, stop in spans) <= longest
