"""Choosing the rank on held-out pairs."""

import numpy as np
import plain
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from masked_symnmf import Mask, MaskedSymNMF
from masked_symnmf.errors import InputError
from masked_symnmf.factorize import rank
from masked_symnmf.factorize.rank import Trials


def low_rank(random):
    U = random.random((70, 3))
    return np.maximum(U @ U.T + 0.02 * plain.symmetric(random.standard_normal((70, 70))), 0)


def planted_partition(random):
    group = np.arange(120) % 4
    return plain.symmetric(random.random((120, 120)) < np.where(group[:, None] == group, 0.5, 0.05))


@pytest.mark.parametrize(("make", "planted"), [(low_rank, 3), (planted_partition, 4)])
def test_the_planted_rank_is_found_nine_times_in_ten(make, planted):
    found = []
    for seed in range(10):
        random = np.random.default_rng(seed)
        X = make(random)
        M = plain.symmetric(random.random(X.shape) < 0.7)
        found.append(MaskedSymNMF("auto").fit(X, mask=M).n_components_)
    assert found.count(planted) >= 9


def test_the_evidence_is_the_error_on_pairs_that_the_fit_did_not_see():
    X, M = plain.network(n=60)
    model = MaskedSymNMF([6, 1, 3], random_state=4).fit(X, mask=M)
    assert model.evidence_["rank"].tolist() == [1, 3, 6]
    assert model.evidence_["chosen"].tolist() == [False, True, False]
    assert np.array_equal(model.U_, MaskedSymNMF(3).fit(X, mask=M).U_)

    random, errors = np.random.default_rng(4), []
    for _ in range(rank.SPLITS):
        kept, held_out = Mask.observed_pairs(60, np.argwhere(M)).split(rank.PARTS, random)
        pairs = np.argwhere(held_out.to_dense())
        predicted = MaskedSymNMF(3).fit(X, mask=kept).score_pairs(pairs)
        errors.append(np.mean((X[*pairs.T] - predicted) ** 2))
    assert_allclose(model.evidence_["error"][1], np.mean(errors), rtol=1e-5)


def test_a_standard_error_is_of_the_difference_from_the_best_split_by_split():
    trials, errors = Trials(unnoticed=0), np.random.default_rng(0).random((3, 6)).cumsum(axis=0)
    trials.errors = dict(zip([2, 1, 3], errors, strict=True))
    expected = stats.sem(errors[[1, 0, 2]] - errors[0], axis=1)
    assert_allclose(trials.table()["standard_error"], expected)


def test_hidden_entries_and_threads_do_not_reach_the_choice():
    X, M = plain.network(n=40)
    plainly = MaskedSymNMF("auto").fit(X, mask=M)
    spoilt = MaskedSymNMF("auto", n_jobs=2).fit(np.where(M, X, 50), mask=M)
    assert plainly.evidence_.equals(spoilt.evidence_)


def test_a_given_rank_has_no_evidence():
    model = MaskedSymNMF(np.int64(3)).fit(plain.network()[0])
    assert (model.n_components_, model.evidence_) == (3, None)


@given(st.integers(1, 300), st.integers(0, 100))
def test_the_search_finds_the_lowest_of_any_valley_in_few_trials(lowest, spare):
    trials = Trials(unnoticed=0)
    for tried in trials.worth_trying(lowest + spare):
        assert tried not in trials.errors
        assert 1 <= tried <= lowest + spare
        trials.errors[tried] = np.full(4, abs(tried - lowest))
    assert trials.best() == lowest
    assert len(trials.errors) <= 32


@pytest.mark.parametrize(
    ("model", "mask", "message"),
    [
        (MaskedSymNMF([]), None, "a list of such"),
        (MaskedSymNMF([2, 25]), None, "from 1 to 24"),
        (MaskedSymNMF("best"), None, "or 'auto'"),
        (MaskedSymNMF([2, 3], init=np.ones((24, 2))), None, "fixes the rank"),
        (MaskedSymNMF("auto"), np.eye(24, dtype=bool), "too few pairs"),
    ],
)
def test_a_choice_that_cannot_be_made_is_refused(model, mask, message):
    with pytest.raises(InputError, match=message):
        model.fit(plain.network()[0], mask=mask)


@given(plain.masks(30), st.integers(2, 40), st.integers(0, 100))
def test_a_split_parts_the_observed_pairs_and_keeps_the_diagonal(both, parts, seed):
    mask, observed = both
    kept, held_out = (part.to_dense() for part in mask.split(parts, seed))
    assert np.array_equal(kept ^ held_out, observed)
    assert not (kept & held_out).any()
    assert not held_out.diagonal().any()


def test_every_pair_is_as_likely_to_be_held_out():
    everything = Mask.unknown_pairs(40, [])
    shares = np.mean([everything.split(5, seed)[1].to_dense() for seed in range(500)], axis=0)
    assert_allclose(shares[~np.eye(40, dtype=bool)], 7 / 39, atol=0.08)  # 7 others in a group of 8
