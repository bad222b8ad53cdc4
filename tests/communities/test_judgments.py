"""Grouping from answers to "are these two the same?"."""

import warnings
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from communities_cases import assert_nested
from hypothesis import given, settings
from hypothesis import strategies as st
from judged import answered, find, random_pairs
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score as ari

from masked_symnmf import find_communities
from masked_symnmf.communities.model.judges import Panel
from masked_symnmf.communities.search.central import _together
from masked_symnmf.communities.search.chains import Chain
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.errors import InputError
from masked_symnmf.network.answers import Answers, Ballots
from masked_symnmf.network.rows import Rows

pytestmark = pytest.mark.filterwarnings("error")

TRUTH = np.arange(90) % 5
CLEAR = answered(TRUTH, random_pairs(90, 1800), 0.05)


@pytest.fixture(scope="module")
def found():
    return find(CLEAR, 90)


def ballots_of(frame, n):
    judge, judges = pd.factorize(frame["judge"])
    columns = frame[["a", "b"]].to_numpy(), frame["same"].to_numpy(float), np.ones(len(frame))
    return Ballots.of(Answers(*columns, judge, list(judges)), n)


def in_blocks(records, repeats=1, seed=0):
    """Groups of one to six, with all the pairs of blocks of twelve judged."""
    rng = np.random.default_rng(seed)
    truth = np.cumsum((rng.random(records) < 0.3) | (np.arange(records) % 6 == 0))
    pairs = np.arange(0, records, 12)[:, None, None] + list(combinations(range(12), 2))
    return truth, answered(truth, np.tile(pairs.reshape(-1, 2), (repeats, 1)), 0.05, seed)


def test_evidence_is_the_log_likelihood_ratio_written_out():
    frame = answered(TRUTH, np.tile(random_pairs(90, 40), (3, 1)), [0.1, 0.3])
    ballots, judge = ballots_of(frame, 90), pd.factorize(frame["judge"])[0]
    panel = Panel(np.array([0.9, 0.6, 0.5]), np.array([0.2, 0.3, 0.5]), None, repetition=0)
    likelihoods = [np.where(frame["same"], rate[judge], 1 - rate[judge]) for rate in panel[:2]]
    plain = pd.Series(np.log(np.divide(*likelihoods))).groupby([frame["a"], frame["b"]]).sum()
    np.testing.assert_allclose(np.subtract(*panel.nats(ballots)), plain)
    alike = panel._replace(repetition=1)  # three answers are then worth one
    np.testing.assert_allclose(np.subtract(*alike.nats(ballots)), plain / 3)


@pytest.mark.parametrize("copied", [0, 0.6, 1])
def test_the_correlation_of_repeated_answers_is_measured(copied):
    pairs = random_pairs(90, 3000)
    first, second = (answered(TRUTH, pairs, 0.2, seed) for seed in (1, 2))
    second = second.mask(pd.Series(np.arange(3000) < 3000 * copied), first, axis=0)
    panel = Panel.of(ballots_of(pd.concat([first, second]), 90), TRUTH)
    assert panel.repetition == pytest.approx(copied, abs=0.06)


def test_confusion_is_measured_between_classes_and_not_in_plain_noise():
    frame = answered(TRUTH, random_pairs(90, 4000), 0.1)
    ballots = ballots_of(frame, 90)
    assert Panel.of(ballots, TRUTH).confusion(ballots, TRUTH) < 0.01
    are_alike = TRUTH[frame["a"]] + TRUTH[frame["b"]] == 1
    ballots = ballots_of(
        frame.assign(same=frame["same"] | (are_alike & (frame.index % 2 == 0))), 90
    )
    rates = np.array([0.55] + [0.1] * 9)
    expected = rates.var() / (rates.mean() * (1 - rates.mean()))
    assert Panel.of(ballots, TRUTH).confusion(ballots, TRUTH) == pytest.approx(expected, abs=0.04)


def test_the_chain_visits_partitions_as_often_as_their_posterior_says():
    nats = np.triu(np.random.default_rng(0).normal(-0.5, 1, (4, 4)), 1)
    partitions = {tuple(pd.factorize(np.array(each))[0]) for each in np.ndindex(4, 4, 4, 4)}
    exact, total = np.zeros((4, 4)), 0
    for labels in map(np.array, partitions):
        together = labels[:, None] == labels
        prior = np.prod(
            [3 * np.prod(np.arange(1, s) + TUNING.evenness) for s in np.bincount(labels)]
        )
        exact += together * (weight := prior * np.exp((nats * together).sum()))
        total += weight
    chain = Chain(Rows.of(sparse.csr_array(nats + nats.T)), 3.0, np.zeros(4, bool))
    labels, rng = np.arange(4), np.random.default_rng(0)
    samples = np.array([labels := chain.step(labels, rng)[0] for _ in range(4000)])
    np.testing.assert_allclose(
        (samples[:, :, None] == samples[:, None]).mean(0), exact / total, atol=0.025
    )
    sampled = _together(samples, rng).toarray() + np.eye(4)
    np.testing.assert_allclose(sampled, exact / total, atol=0.04)


def test_classes_are_recovered_with_every_result_well_formed(found):
    assert (ari(TRUTH, found.labels), found.evidence) == (1, None)
    assert found.confidence.min() > 0.9
    np.testing.assert_allclose(found.memberships.sum(axis=1), 1)
    np.testing.assert_array_equal(found.memberships.argmax(axis=1), found.labels)
    assert_nested(found)
    np.testing.assert_allclose(
        found.same_probability([(0, 5), (0, 1), (3, 3)]), [1, 0, 1], atol=0.02
    )


def test_the_order_of_rows_and_the_threads_change_nothing():
    frame = answered(TRUTH, random_pairs(90, 900), [0.1, 0.2])
    other = frame.sample(frac=1, random_state=0).rename(columns={"a": "b", "b": "a"})
    first, second = find(frame, 90), find(other, 90, n_jobs=2)
    np.testing.assert_array_equal(first.confidence, second.confidence)
    assert first.confidence.min() < 0.9
    pd.testing.assert_frame_equal(first.next_pairs(20), second.next_pairs(20))


def test_three_noes_outvote_a_yes_and_an_item_that_matches_nothing_is_a_group():
    truth = np.r_[TRUTH[:30], 9]
    frame = answered(truth, np.tile(random_pairs(31, 465), (4, 1)), 0.02)
    frame.loc[(frame["b"] == 30) & (frame.index < 465) & (truth[frame["a"]] == 0), "same"] = 1
    found = find(frame, 32)
    assert ari(np.r_[truth, 10], found.labels) == 1
    assert found.labels.min() == 0
    assert found.confidence[30] > 0.9 > 0.1 > found.confidence[31]  # nothing is known of the last


@pytest.mark.parametrize(("repeats", "least"), [(1, 0.95), (3, 0.99)])
def test_hundreds_of_small_groups_in_blocks(repeats, least):
    truth, frame = in_blocks(1200, repeats)
    for count in ("auto", len(set(truth))):
        assert ari(truth, find(frame, 1200, count).labels) > least


def test_same_probability_is_calibrated_on_held_out_pairs_of_blocks():
    truth, frame = in_blocks(3600)
    held = frame.sample(frac=0.4, random_state=0)
    chance = find(frame.drop(held.index), 3600).same_probability(held[["a", "b"]])
    errors = pd.Series((truth[held["a"]] == truth[held["b"]]) - chance)
    thirds = errors.groupby(np.digitize(chance, [0.1, 0.9]))
    assert (thirds.size() > 300).sum() == 3
    assert thirds.mean().abs().max() < 0.05


@pytest.mark.parametrize("bad", [[0, 1], [1]], ids=["at random", "always yes"])
def test_bad_judges_rank_last_and_do_no_harm(bad):
    frame = answered(TRUTH, random_pairs(90, 1800), [0.08] * 9)
    is_bad = frame["judge"] < "j3"
    frame.loc[is_bad, "same"] = np.random.default_rng(0).choice(bad, is_bad.sum())
    found = find(frame, 90)
    assert set(found.judges["judge"][-3:]) == {"j0", "j1", "j2"}
    assert ami(TRUTH, found.labels) > ami(TRUTH, find(frame[~is_bad], 90).labels) - 0.03
    assert (
        dict(found.judges[["judge", "answers"]].to_numpy())
        == frame["judge"].value_counts().to_dict()
    )
    right = found.judges[["right_on_same", "right_on_different"]]
    np.testing.assert_allclose(right[:6].mean(), 0.92, atol=0.04)
    np.testing.assert_allclose(right[6:].mean(), [np.mean(bad), 1 - np.mean(bad)], atol=0.12)


def test_the_doubtful_answers_are_the_wrong_ones(found):
    wrong = CLEAR[CLEAR["same"] != (TRUTH[CLEAR["a"]] == TRUTH[CLEAR["b"]])]
    rows = found.doubtful_answers(len(wrong))[["source", "target", "answer", "judge"]]
    assert set(rows.itertuples(False, None)) == set(wrong.itertuples(False, None))


def test_missing_edges_are_the_unjudged_pairs_that_are_likeliest_the_same(found):
    pairs, scores = found.likeliest_missing_edges(10_000)
    unjudged = set(combinations(range(90), 2)) - set(zip(CLEAR["a"], CLEAR["b"], strict=True))
    assert sorted(map(tuple, pairs.tolist())) == sorted(unjudged)
    np.testing.assert_allclose(scores, np.sort(found.score_pairs(pairs))[::-1], atol=1e-6)
    np.testing.assert_array_equal(scores > 0.5, TRUTH[pairs[:, 0]] == TRUTH[pairs[:, 1]])


@pytest.mark.parametrize(
    ("n", "asked", "yes"), [(30, 300, 0.5), (150, 3000, 0.2), (150, 9000, 0.5)]
)
def test_noise_gets_a_warning_and_no_confident_group(n, asked, yes):
    frame = answered(np.arange(n), random_pairs(n, asked), [yes] * 4)
    with pytest.warns(UserWarning, match="random ones"):
        assert find(frame, n).confidence.max() <= 0.5


def test_members_of_one_known_label_stay_together_in_noise():
    frame = answered(np.arange(200), random_pairs(200, 9000), 0.5)
    with pytest.warns(UserWarning, match="each item is left alone"):
        found = find(frame, 200, known_labels={3: "x", 8: "x"})
    assert np.flatnonzero(found.labels == 0).tolist() == [3, 8]
    assert found.n_communities == 199


def test_a_matchers_list_of_likely_pairs_alone_is_believed():
    truth, frame = in_blocks(600)
    frame = frame[truth[frame["a"]] == truth[frame["b"]]]
    frame = frame.assign(same=1 - np.random.default_rng(0).beta(1, 12, len(frame)))
    assert ari(truth, find(frame, 600).labels) > 0.98


def test_a_count_a_least_size_and_a_resolution():
    truth = np.r_[np.arange(60) % 3, 3, 3, 4]
    frame = answered(truth, random_pairs(63, 1500), 0.03)
    assert [find(frame, 63, count).n_communities for count in (1, 2, 5, 8)] == [1, 2, 5, 8]
    assert ari(truth, find(frame, 63, 5).labels) == 1
    large = find(frame, 63, min_size=3)
    assert (large.labels[60:] == -1).all()
    assert ari(truth[:60], large.labels[:60]) == 1
    assert find(frame, 63, resolution=0.01).n_communities == 1


def test_levels_show_classes_that_are_often_confused():
    fine = np.arange(80) % 4
    frame = answered(fine, random_pairs(80, 3000), 0.03)
    are_kin = (fine[frame["a"]] // 2 == fine[frame["b"]] // 2) & (frame.index % 5 < 2)
    found = find(frame.assign(same=frame["same"] | are_kin), 80)
    assert ari(fine, found.labels) == 1
    assert ari(fine // 2, found.levels[0]) == 1


def test_known_members_join_and_part_what_the_answers_do_not():
    found = find(CLEAR, 90, known_labels={0: "x", 1: "x", 2: "y", 7: "z"})
    assert [found.label_names[label] for label in found.labels[[0, 1, 2, 7]]] == list("xxyz")
    assert ari(TRUTH[TRUTH > 2], found.labels[TRUTH > 2]) == 1


def test_attributes_help_few_answers_and_do_not_harm_small_groups():
    warnings.filterwarnings("ignore", ".*may be chance")
    truth = np.arange(150) % 3
    frame = answered(truth, random_pairs(140, 600), 0.12)
    colour = np.eye(3)[truth] + np.random.default_rng(0).normal(0, 0.35, (150, 3))
    aided = find(frame, 150, attributes=colour)
    assert ami(truth, aided.labels) > ami(truth, find(frame, 150).labels) + 0.05
    truth, frame = in_blocks(600)
    place = np.random.default_rng(0).normal(size=(truth.max() + 1, 3))[truth]
    assert ari(truth, find(frame, 600, attributes=place).labels) > 0.95


@settings(max_examples=25)
@given(
    st.integers(2, 9),
    st.integers(0, 30),
    st.floats(0, 1),
    st.integers(0, 4),
    st.integers(1, 4),
    st.booleans(),
)
def test_any_few_answers_get_a_well_formed_result(n, asked, yes, count, min_size, has_known):
    frame = answered(np.arange(n), np.tile(random_pairs(n, asked), (2, 1))[:asked], [yes, yes])
    known = {0: "a", 1: "b"} if has_known else None
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = find(frame, n, min(count, n) or "auto", min_size=min_size, known_labels=known)
        placed, pairs = found.labels >= 0, list(combinations(range(n), 2))
        assert placed.all() or min_size > 1
        assert set(found.labels[placed]) == set(range(found.n_communities))
        assert ((found.confidence >= 0) & (found.confidence <= placed)).all()
        np.testing.assert_allclose(found.memberships.sum(axis=1), placed)
        assert_nested(found)
        assert (abs(found.same_probability(pairs) - 0.5) <= 0.5).all()
        assert len(found.next_pairs(100)) == len(pairs)
        assert found.judges["answers"].sum() == len(found.doubtful_answers(99)) == len(frame)
    assert all(issubclass(each.category, UserWarning) for each in caught)


def test_what_only_judgments_have_is_refused_on_ties_and_the_reverse():
    of_ties = find_communities(np.kron(np.eye(2), np.ones((6, 6))), 2)
    assert of_ties.judges is None
    with pytest.raises(InputError, match="same_probability needs judgments"):
        of_ties.same_probability([(0, 1)])
    with pytest.raises(InputError, match="informative_mask is for ties"):
        find(CLEAR, 90, informative_mask=True)
