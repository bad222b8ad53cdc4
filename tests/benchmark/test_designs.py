import numpy as np
import pytest
from scipy import sparse

from masked_symnmf.benchmark.datasets import embedded
from masked_symnmf.benchmark.designs import NAMES, hide
from masked_symnmf.errors import InputError

NETWORK = embedded.planted().adjacency[::4, ::4]
N = NETWORK.shape[0]
OFF_DIAGONAL = ~np.eye(N, dtype=bool)
HIDING = [name for name in NAMES if name not in ("given", "asking", "perturbed", "absent", "moves")]


def draw(design, rate, seed=0, network=NETWORK):
    return hide(network, design, rate, np.random.default_rng(seed)).to_dense()


@pytest.mark.parametrize("design", [name for name in HIDING if name != "paper"])
@pytest.mark.parametrize("rate", [0.2, 0.7])
def test_rate_is_the_expected_hidden_fraction(design, rate):
    hidden = [1 - draw(design, rate, seed)[OFF_DIAGONAL].mean() for seed in range(30)]
    assert np.mean(hidden) == pytest.approx(rate, abs=4 * np.std(hidden) / np.sqrt(30))


@pytest.mark.parametrize("rate", [0.2, 0.4, 0.6, 0.8])
def test_paper_design_hides_as_much_as_the_papers_recipe(rate):
    R = np.random.default_rng(1).random((600, 600))
    recipe = (rate > (R + R.T) / 2).mean()
    ours = 1 - draw("paper", rate, network=sparse.eye_array(600)).mean()
    assert ours == pytest.approx(recipe, abs=0.005)


@pytest.mark.parametrize("design", HIDING)
def test_masks_are_symmetric_seeded_and_keep_the_diagonal(design):
    mask = draw(design, 0.6)
    assert (mask == mask.T).all()
    assert mask.diagonal().all()
    assert (mask == draw(design, 0.6)).all()
    assert (mask != draw(design, 0.6, seed=1)).any()
    assert draw(design, 0).all()


@pytest.mark.parametrize("design", HIDING)
@pytest.mark.parametrize("n", [1, 2, 5])
def test_tiny_and_empty_networks(design, n):
    assert draw(design, 0.7, network=np.zeros((n, n))).diagonal().all()


@pytest.mark.parametrize("design", ["surveyed", "snowball", "degree"])
def test_a_survey_observes_exactly_the_pairs_of_those_who_answered(design):
    mask = draw(design, 0.6)
    answered = mask.all(axis=1)
    assert (mask == (answered[:, None] | answered))[OFF_DIAGONAL].all()


def test_a_crawl_visits_runs_of_neighbours():
    ring = np.roll(np.eye(200), 1, axis=1)
    visited = draw("snowball", 0.5, network=ring + ring.T).all(axis=1)
    assert visited.sum() > 50
    assert (visited & ~np.roll(visited, 1)).sum() <= 5


def test_well_connected_nodes_answer_more_often():
    answers = np.mean([draw("degree", 0.6, seed).all(axis=1) for seed in range(60)], axis=0)
    assert np.corrcoef(answers, NETWORK.sum(axis=1))[0, 1] > 0.8


def test_sites_at_the_highest_rate_are_four_cliques():
    assert len(np.unique(draw("sites", 0.75), axis=0)) == 4


def test_edges_have_three_times_the_odds_of_being_seen():
    network = embedded.planted().adjacency
    mask, is_edge = draw("edge-biased", 0.6, network=network), network.toarray() > 0
    edges, others = mask[is_edge].mean(), mask[~is_edge].mean()
    assert edges / (1 - edges) / (others / (1 - others)) == pytest.approx(3, rel=0.1)


@pytest.mark.parametrize(
    ("design", "rate", "message"),
    [
        ("unifrom", 0.5, "choose from absent, asking"),
        ("uniform", 1, "below 1"),
        ("uniform", float("nan"), "at least 0"),
        ("sites", 0.8, "is 0.75"),
        ("given", 0.1, "is 0, got"),
    ],
)
def test_impossible_requests_are_named(design, rate, message):
    with pytest.raises(InputError, match=message):
        draw(design, rate)


def test_large_networks_get_surveys_but_not_coins():
    large, rng = sparse.eye_array(100_000, format="csr"), np.random.default_rng(0)
    assert hide(large, "surveyed", 0.6, rng).observed_fraction == pytest.approx(0.4, abs=0.01)
    with pytest.raises(InputError, match="use surveyed"):
        hide(large, "uniform", 0.6, rng)
