"""The sparse, compiled parts against the same sums written over dense matrices."""

import numpy as np
import pytest
from communities_cases import FORMS, masks, planted
from scipy import integrate, sparse, stats

from masked_symnmf.communities.model.activity import fit_activity
from masked_symnmf.communities.model.base import label_cost
from masked_symnmf.communities.model.ties import Ties
from masked_symnmf.communities.search.consensus import (
    average,
    core_groups,
    fill_empty,
    reinforced,
)
from masked_symnmf.communities.search.merging import merge_down
from masked_symnmf.communities.search.moves import move_at_every_level, move_nodes
from masked_symnmf.communities.search.sampling import posterior
from masked_symnmf.communities.search.splitting import split_up
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import indicator, likeliest


def fitted(form, sizes=(16, 16, 16), inside=0.6, between=0.15):
    """The model, its dense weights and exposures, and the planted labels."""
    X, labels = planted(sizes, inside, between)
    mask = masks(len(X))[form]
    seen = mask.to_dense() & ~np.eye(len(X), dtype=bool)
    nodes = np.flatnonzero((X * seen).any(axis=1))
    observed = Relation.of(sparse.csr_array(X * seen), mask).among(nodes)
    model, activity = Ties.fit(observed, nodes), fit_activity(observed)
    exposure = seen[np.ix_(nodes, nodes)] * np.outer(activity, activity)
    return (
        model,
        model.relation.edges.matrix().toarray(),
        exposure,
        labels[nodes].astype("i4"),
    )


@pytest.mark.parametrize("form", FORMS)
def test_expected_strengths_match_the_observed(form):
    model, weight, exposure, _ = fitted(form)
    np.testing.assert_allclose(model.density * exposure.sum(axis=1), weight.sum(axis=1), rtol=5e-3)


@pytest.mark.parametrize("form", FORMS)
def test_merged_graph_holds_the_sums_over_communities(form):
    model, weight, exposure, _ = fitted(form)
    labels = np.random.default_rng(0).permutation(len(weight)).astype("i4") % 5
    member = np.eye(5)[labels]
    between, merged = member.T @ exposure @ member, model.relation.merged(labels)
    first, second = np.triu_indices(5, 1)

    np.testing.assert_allclose(merged.edges.matrix().toarray(), member.T @ weight @ member)
    np.testing.assert_array_equal(merged.counts.at(first, second), between[first, second])
    np.testing.assert_array_equal(model.relation.inside(labels)[1], np.diag(between) / 2)


@pytest.mark.parametrize("form", FORMS)
def test_no_move_of_one_node_improves_a_settled_partition(form):
    model, weight, exposure, _ = fitted(form)
    threshold, rng = 1.3 * model.density, np.random.default_rng(0)
    gain = weight - threshold * exposure
    labels, quality = np.arange(len(gain), dtype="i4"), 0
    for move in [move_at_every_level] * 3 + [move_nodes] * 5:
        labels = move(model.relation, threshold, labels, rng)
        before, quality = quality, gain[labels[:, None] == labels].sum()
        assert quality >= before - 1e-9

    to_community = gain @ np.eye(labels.max() + 2)[labels]
    assert (to_community[np.arange(len(gain)), labels] >= to_community.max(axis=1) - 1e-9).all()


def test_likelihood_is_the_integral_over_each_rate():
    model, weight, exposure, labels = fitted("surveyed", sizes=(8, 8))
    rates = model.rates(*model.relation.inside(labels))
    upper = np.triu(exposure > 0)

    def gain(pairs, rate):
        terms = weight * np.log(rate / model.density) - (rate - model.density) * exposure
        return terms[pairs & upper].sum()

    prior = stats.gamma(TUNING.prior_edges, scale=rates.common / TUNING.prior_edges)
    grid = np.linspace(1e-3, 8, 2000) * rates.common
    expected = gain(labels[:, None] != labels, rates.between)
    for member in np.eye(2, dtype=bool)[labels].T:
        likelihood = np.exp([gain(np.outer(member, member), rate) for rate in grid])
        expected += np.log(integrate.trapezoid(likelihood * prior.pdf(grid), grid))
    assert model.log_likelihood(labels) == pytest.approx(expected, abs=1e-4)


def test_label_cost_counts_the_choices():
    # Five nodes in two communities: 4 choices of sizes, and 10 of who is in the pair.
    assert label_cost(np.array([0, 1, 1, 0, 1])) == pytest.approx(np.log(4 * 10))


@pytest.mark.parametrize("form", FORMS)
def test_first_draw_has_the_models_probabilities(form):
    model, weight, exposure, labels = fitted(form, sizes=(24, 24), inside=0.5, between=0.4)
    member = np.eye(2)[labels]
    assert (weight[0] @ member).all()
    inside, between, _ = model.rates(*model.relation.inside(labels))
    odds = (inside / between) ** (weight[0] @ member) * np.exp(
        (between - inside) * (exposure[0] @ member)
    )
    odds *= member[1:].sum(axis=0) + len(labels) / 2
    drawn = posterior(model, labels, 1, np.random.default_rng(0)).toarray()[0]
    np.testing.assert_allclose(drawn, odds / odds.sum(), atol=1e-3)


def test_merging_and_splitting_reach_the_planted_communities():
    model, _, _, labels = fitted("unknown", sizes=(20, 20, 20), inside=0.8, between=0.03)
    halves = (2 * labels + np.arange(60) % 2).astype("i4")
    for found in (
        merge_down(model, halves, 3),
        split_up(model, labels // 2, 3, np.random.default_rng(0)),
    ):
        np.testing.assert_array_equal(found[:, None] == found, labels[:, None] == labels)


def test_consensus_matches_communities_before_it_counts_votes():
    starts = [[0, 0, 0, 0, 1, 1, 2, 2], [2, 2, 2, 0, 0, 0, 1, 1], [1, 1, 1, 2, 2, 2, 0, 0]]
    mean = average([indicator(np.array(labels), 3) for labels in starts])
    assert likeliest(mean).tolist() == [0, 0, 0, 1, 1, 1, 2, 2]
    np.testing.assert_allclose(mean.toarray()[3], [1 / 3, 2 / 3, 0])


def test_empty_community_gets_the_node_nearest_to_it():
    mean = sparse.csr_array([[0.9, 0, 0.1], [0.7, 0, 0.3], [0, 0.6, 0.4]])
    assert fill_empty(likeliest(mean), mean, np.zeros(3, bool)).tolist() == [0, 2, 1]
    assert fill_empty(likeliest(mean), mean, np.arange(3) == 1).tolist() == [2, 0, 1]


def test_an_edge_gains_weight_with_each_partition_that_keeps_it_inside():
    model, weights, _, _ = fitted("surveyed")
    partitions = np.random.default_rng(0).integers(2, size=(3, model.relation.n))
    core = core_groups(partitions)
    together = (partitions[:, :, None] == partitions[:, None, :]).mean(axis=0)
    np.testing.assert_array_equal(core[:, None] == core, together == 1)
    plain = weights * (1 + together)
    found = reinforced(model.relation, core, partitions).edges.matrix().toarray()
    np.testing.assert_allclose(found, plain * weights.sum() / plain.sum())


@pytest.mark.parametrize("form", FORMS)
def test_triangle_excess_is_the_ratio_over_all_walks_of_two_edges(form):
    model, weights, exposure, labels = fitted(form)
    links, rates = weights > 0, model.rates(*model.relation.inside(labels * 0))
    walks = links / np.maximum(links.sum(axis=1), 1) @ links
    plain = (walks * weights).sum() / (walks * exposure * rates.inside[0]).sum()
    found = model.overcount(labels * 0, np.random.default_rng(0))
    assert found == pytest.approx(max(plain, 1), rel=0.04)
