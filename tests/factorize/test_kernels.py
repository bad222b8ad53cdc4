"""Each compiled kernel against its NumPy twin."""

import numpy as np
import plain
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from masked_symnmf.factorize import intrinsics, momentum, twins
from masked_symnmf.factorize.multiplicative import multiply
from masked_symnmf.factorize.problem import Problem
from masked_symnmf.factorize.solvers import hals, make_solver, pgd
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

    check_update(make_solver("anls", problem), twins.anls_solve(X, M, G, LAM))
    repeated = {"hals": (twins.hals_sweep, hals.SWEEPS), "pgd": (twins.pgd_step, pgd.STEPS)}
    for name, (twin, repeats) in repeated.items():
        for scans in (True, False):
            expected, free = F, twins.taking_part(X, M, F, G, LAM, scans)
            for _ in range(repeats):
                expected = twin(X, M, expected, G, LAM, free)
            solver = make_solver(name, problem)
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


def test_a_block_longer_than_a_segment_has_one_gram_matrix(monkeypatch):
    monkeypatch.setattr("masked_symnmf.factorize.layout._SEGMENT", 4)
    check_kernels(*plain.simple_mask("surveyed", 30, seed=3), rank=3, seed=0)


def test_extrapolation_equals_its_twin():
    current, previous = np.random.default_rng(0).random((2, 9, 4))
    expected = twins.extrapolate(current, previous, 0.9, 0.5)
    momentum.extrapolate(current, previous, 0.9, 0.5, 0, 9)
    assert_allclose(previous, expected)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_vector_loops_are_exact_at_every_length_and_stay_inside_their_rows(dtype):
    random = np.random.default_rng(0)
    for length in range(3 * intrinsics.LANES + 2):
        x, *rows = random.integers(9, size=(5, length + 2)).astype(dtype)
        inner, weights = tuple(row[1:-1] for row in rows), np.array([2, -3, 5, 7], dtype)
        assert intrinsics.dot4(x[1:-1], inner) == tuple(row @ x[1:-1] for row in inner)
        expected = x + np.pad(weights @ np.array(inner), 1)
        intrinsics.add4(x[1:-1], tuple(weights), inner)
        assert x.tolist() == expected.tolist()


@given(st.lists(st.floats(1, 1e9), min_size=1, max_size=50), st.integers(1, 8))
def test_spans_cover_every_row_once(work, threads):
    spans = Workers(threads).split(np.array(work))
    assert [row for span in spans for row in range(*span)] == list(range(len(work)))
