"""Each part of the method does what it is there for: taken out, that is lost."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from communities_cases import planted, symmetric
from sklearn.metrics import adjusted_mutual_info_score as ami

from masked_symnmf import Mask, find_communities
from masked_symnmf.communities.ablation import ABLATIONS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def with_and_without(part, X, count="auto", seed=0, **options):
    methods = find_communities, ABLATIONS[f"no-{part}"]
    return [method(X, count, random_state=seed, **options) for method in methods]


def test_the_mask_keeps_sites_from_passing_for_communities():
    X, labels = planted([60, 60], 0.6, 0.15)
    pairs = np.random.default_rng(1).integers(120, size=(500, 2))
    mask = Mask.groups(np.arange(120) % 3) | Mask.observed_pairs(120, pairs)
    whole, without = with_and_without("mask", X, mask=mask)
    assert ami(labels, whole.labels) > 0.9 > 0.6 > ami(labels, without.labels)


def test_degree_correction_keeps_hubs_from_forming_a_community():
    labels, activity = np.arange(200) % 2, np.where(np.arange(200) < 40, 1, 0.25)
    chance = np.outer(activity, activity) * np.where(labels[:, None] == labels, 1, 0.2)
    X = symmetric(np.random.default_rng(0).random(chance.shape) < chance) * 1.0
    whole, without = with_and_without("degree-correction", X, 2)
    assert ami(labels, whole.labels) > 0.8 > 0.4 > ami(labels, without.labels)


def test_multilevel_moves_join_groups_that_no_single_node_would_leave():
    X, labels = with_cliques()
    whole, without = with_and_without("multilevel", X, resolution=0.7)
    assert ami(labels, whole.labels) > 0.8
    assert without.n_communities > 2 * whole.n_communities


def test_choosing_the_resolution_finds_communities_under_modularitys_limit():
    whole, without = with_and_without("resolution", nx.ring_of_cliques(60, 5))
    assert (whole.n_communities, without.n_communities < 50) == (60, True)


def test_triangles_inside_communities_do_not_pass_for_communities():
    X, labels = with_cliques()
    whole, without = with_and_without("triangles", X)
    assert ami(labels, whole.labels) > 0.9 > 0.7 > ami(labels, without.labels)


def test_sampling_doubts_a_node_that_every_start_places_alike():
    X, _ = planted([30, 30, 1], 0.3, 0.15)
    X[60] = X[:, 60] = np.arange(61) == 0
    whole, without = with_and_without(
        "sampling", np.maximum(X, planted([30, 30, 1], 0.3, 0, 1)[0]), 2
    )
    assert whole.confidence[60] < 0.9 < without.confidence[60]


def test_consensus_makes_seeds_agree():
    X, _ = planted([60] * 4, 0.09, 0.02)
    fits = zip(*(with_and_without("consensus", X, 4, seed) for seed in range(4)), strict=True)
    whole, without = (
        np.mean([ami(a.labels, b.labels) for a, b in combinations(each, 2)]) for each in fits
    )
    assert whole > without + 0.1


def with_cliques():
    """Four sparse communities, in which everyone also has a clique of five."""
    X, labels = planted([120] * 4, 0.02, 0.002)
    clique = np.arange(480) // 5
    return np.maximum(X, clique[:, None] == clique), labels
