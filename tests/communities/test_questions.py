"""Which pairs to ask about next."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from communities_cases import planted
from judged import answered, find, random_pairs
from sklearn.metrics import adjusted_mutual_info_score as ami

from masked_symnmf import Mask, find_communities
from masked_symnmf.communities.results import questions
from masked_symnmf.communities.results.forecast import expected_moves, moved
from masked_symnmf.communities.search.colours import Colourings
from masked_symnmf.errors import InputError
from masked_symnmf.network.rows import Rows, alone

pytestmark = pytest.mark.filterwarnings("ignore:.*(random ones|chance):UserWarning")

TRUTH = np.arange(120) % 10


def pairs_of(frame):
    return frame[["source", "target"]].to_numpy(int)


@pytest.fixture(params=["all pairs", "drawn candidates"])
def either_way(request, monkeypatch):
    if request.param != "all pairs":
        monkeypatch.setattr(questions, "_ALL_PAIRS", 0)


def test_chosen_questions_beat_as_many_random_ones():
    frame = answered(TRUTH, random_pairs(120, 150), 0.05)
    for seed in range(1, 8):
        asked = pairs_of(find(frame, 120).next_pairs(150))
        frame = pd.concat([frame, answered(TRUTH, asked, 0.05, seed)])
    at_random = find(answered(TRUTH, random_pairs(120, 1200), 0.05), 120)
    assert ami(TRUTH, find(frame, 120).labels) > ami(TRUTH, at_random.labels) + 0.25


def test_colourings_match_a_count_over_all_of_them():
    """Four items bear on each other. The many others even out the colours' sizes."""
    nats = np.zeros((200, 200))
    nats[[0, 1, 2, 0], [1, 2, 3, 3]] = 2, 1, -2, 1.5
    every = np.array(list(product(range(3), repeat=4)))
    together = every[:, :, None] == every[:, None]
    odds = np.exp((together * nats[:4, :4]).sum(axis=(1, 2)))
    pairs = np.column_stack(np.triu_indices(4, 1))
    drawn = Colourings.of(Rows.of(nats + nats.T), alone(200), 3, np.random.default_rng(0))
    expected = np.average(together, axis=0, weights=odds)[tuple(pairs.T)]
    np.testing.assert_allclose(drawn.same(pairs), expected, atol=0.06)


def test_groups_that_refuse_each_other_stay_apart_with_too_few_colours():
    nats = np.where(TRUTH[:, None] == TRUTH, 2.0, -2.0) - 2 * np.eye(120)
    pairs = random_pairs(120, 500)
    drawn = Colourings.of(Rows.of(nats), TRUTH, 2, np.random.default_rng(0))
    np.testing.assert_allclose(drawn.same(pairs), np.equal(*TRUTH[pairs].T), atol=0.01)


@pytest.mark.usefixtures("either_way")
def test_an_item_that_most_groups_refused_is_compared_with_the_others():
    pairs = np.r_[random_pairs(119, 5000), [(item, 119) for item in range(60) if item % 10 < 7]]
    asked = pairs_of(find(answered(TRUTH, pairs, 0), 120).next_pairs(3))
    assert (asked[:, 1] == 119).all()
    assert sorted(TRUTH[asked[:, 0]]) == [7, 8, 9]


@pytest.mark.usefixtures("either_way")
def test_a_new_item_is_compared_with_each_group_once():
    frame = answered(TRUTH, random_pairs(119, 5000), 0.02)
    asked = pairs_of(find(frame, 120).next_pairs(5))
    assert (asked[:, 1] == 119).all()
    assert len(set(TRUTH[asked[:, 0]])) == 5


@pytest.mark.usefixtures("either_way")
def test_two_groups_that_never_met_are_compared():
    pairs = random_pairs(120, 5000)
    pairs = pairs[TRUTH[pairs].sum(axis=1) != 1]
    asked = pairs_of(find(answered(TRUTH, pairs, 0.02), 120).next_pairs(2))
    assert TRUTH[asked].sum(axis=1).tolist() == [1, 1]


def test_a_contested_pair_is_asked_again():
    truth = np.r_[TRUTH[:60], 10, 10]
    frame = answered(truth, np.tile(random_pairs(62, 1891), (2, 1)), 0.05)
    frame.loc[frame["a"] == 60, "same"] = [0, 1]
    assert pairs_of(find(frame, 62).next_pairs(1)).tolist() == [[60, 61]]


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("noise", [0, 9000])
def test_with_nothing_to_go_on_every_item_gets_its_turn(noise):
    found = find(answered(np.arange(300), random_pairs(300, noise), 0.5), 300)
    asked = pairs_of(found.next_pairs(600))
    turns = np.bincount(asked.ravel(), minlength=300)
    assert len(np.unique(asked, axis=0)) == 600
    assert turns.min() >= 1
    assert turns.std() < 1.3  # random pairs give 2


def test_among_goes_by_name_and_limits_the_choice(tmp_path):
    frame = answered(TRUTH, random_pairs(120, 900), 0.05).astype({"a": str, "b": str})
    found = find_communities(frame, layout="judgments", weight="same", random_state=0)
    among = pd.DataFrame(random_pairs(120, 30, seed=5).astype(str), columns=["source", "target"])
    among.to_csv(tmp_path / "among.csv", index=False)
    for given in (among, among.to_numpy()[:, ::-1].tolist() * 2, tmp_path / "among.csv"):
        chosen = found.next_pairs(50, among=given)
        assert sorted(pairs_of(chosen).tolist()) == sorted(pairs_of(among).tolist())
        assert chosen["gain"].is_monotonic_decreasing
    with pytest.raises(InputError, match="nobody"):
        found.next_pairs(1, among=[("1", "nobody")])


@pytest.mark.usefixtures("either_way")
def test_on_ties_the_unknown_pairs_of_a_node_in_doubt_come_first():
    X, _ = planted([60, 60], 0.4, 0.02)
    unknown = np.r_[[(0, other) for other in range(120)], random_pairs(120, 1000)]
    mask = Mask.unknown_pairs(120, unknown)
    asked = pairs_of(find_communities(X, mask=mask, random_state=0).next_pairs(6))
    assert not mask.observes(asked).any()
    assert (asked[:, 0] == 0).all()
    assert find_communities(X, random_state=0).next_pairs(6).empty


def test_on_ties_a_few_unknown_pairs_in_a_large_network_are_all_found():
    X, _ = planted([300, 300], 0.05, 0.005)
    mask = Mask.unknown_pairs(600, random_pairs(600, 200))
    assert len(find_communities(X, mask=mask, random_state=0).next_pairs(200)) == 200


def test_moves_are_counted_against_the_matching_group():
    assert moved(np.array([0, 0, 0, 1, 1, 2, -1]), np.array([2, 2, 0, 0, 0, 0, 1])) == 2


@pytest.mark.parametrize(("asked", "low", "high"), [(1100, 20, 100), (5000, 0, 1)])
def test_the_forecast_is_near_what_then_happens(asked, low, high):
    """On average: a single forecast rests on one draw, and can be far off."""
    moves = []
    for seed in range(4):
        frame = answered(TRUTH, random_pairs(120, asked, seed), 0.05, seed)
        found = find(frame, 120)
        pairs = pairs_of(found.next_pairs(250))
        after = find(pd.concat([frame, answered(TRUTH, pairs, 0.05, seed + 1)]), 120)
        moves.append([moved(found.labels, after.labels), expected_moves(found._solution, pairs)])
    happened, expected = np.mean(moves, axis=0)
    assert low <= happened <= high
    assert happened / 2 - 1 <= expected <= 1.5 * happened + 1
