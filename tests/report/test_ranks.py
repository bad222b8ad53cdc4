"""The statistics across networks, against published values and sums done by hand."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from made_up_runs import WOBBLE, accuracy, grid, table, unscored, write
from scipy import stats

from masked_symnmf.benchmark.planning.config import parse_config
from masked_symnmf.benchmark.report import ranks
from masked_symnmf.benchmark.report.sections import comparison, ranking
from masked_symnmf.errors import InputError


def test_critical_differences_are_those_that_demsar_prints():
    assert ranks.critical_difference(pd.DataFrame(np.eye(14, 4))) == pytest.approx(1.25, abs=0.005)
    q = ranks.critical_difference(pd.DataFrame(np.eye(30, 10))) / np.sqrt(110 / 180)
    assert q == pytest.approx(3.164, abs=0.001)


def test_a_bar_joins_each_largest_group_that_is_not_told_apart():
    assert ranks.cliques(pd.Series([4.9, 1.0, 1.5, 2.4, 2.0]), 1.1) == [(1.0, 2.0), (1.5, 2.4)]


def test_holm_steps_down_and_never_falls():
    corrected = ranks.holm(pd.Series([0.04, 0.01, 0.6, 0.03, 0.7]))
    assert corrected.tolist() == pytest.approx([0.12, 0.05, 1, 0.12, 1])


def test_methods_that_always_tie_do_not_differ():
    scores = pd.DataFrame({"a": [0.3] * 8, "b": 0.1 + 0.2, "c": 0.3})
    assert (ranks.friedman(scores), ranks.wilcoxon(scores, "a").tolist()) == ((0, 1), [1, 1])


def test_among_equal_methods_a_difference_is_found_about_once_in_twenty():
    rng, found = np.random.default_rng(0), []
    for _ in range(200):
        scores = pd.DataFrame(rng.normal(size=(12, 4)) + 5 * rng.normal(size=(12, 1)))
        apart = np.ptp(ranks.ranks(scores).mean()) > ranks.critical_difference(scores)
        least = ranks.holm(ranks.wilcoxon(scores, 0)).min()
        found.append([ranks.friedman(scores)[1] < 0.05, least < 0.05, apart])
    assert all(0.01 <= rate <= 0.085 for rate in np.mean(found, axis=0))


def test_the_unit_is_the_source_however_many_networks_rates_and_seeds_it_has(tmp_path):
    methods = {"mine:f": "mine:f", "spectral": "Spectral", "nmf": "scikit-learn NMF"}
    scores = pd.DataFrame(np.random.default_rng(1).random((7, 3)), [*"abcdefg"], [*methods])
    scores["spectral"] += 0.5
    names = [*"abcdefg", "a2", "a3", "b2"]
    about = {"a": {"source": "a"}, "a2": {"source": "a"}, "a3": {"source": "a"}}
    own = {"b": {"labels": "b.csv"}, "b2": {"labels": "./b.csv"}, "c": {"labels": "c.csv"}}
    rows = grid(
        lambda row: accuracy(scores.loc[row.dataset[0], row.method]),
        **{"dataset": names, "rate": [0.2, 0.4], "seed": [0, 1], "method": [*methods]},
    )
    config = {"networks": own, "reference": "spectral"}
    section = ranking.section(write(tmp_path, rows, datasets=about, config=config))

    mean_ranks = stats.rankdata(-scores, axis=1).mean(axis=0)
    found = {row["method"]: row["rank by AMI"] for row in table(section, "ranks-known")}
    assert found == pytest.approx(dict(zip(methods.values(), mean_ranks, strict=True)))
    statistic = 7 * ((mean_ranks - 2) ** 2).sum()
    assert f"χ² is {statistic:.1f} on 2 degrees" in section.findings[0]
    tests = {row["against"]: row for row in table(section, "tests-known")}
    for rival in ("mine:f", "nmf"):
        gains = scores.spectral - scores[rival]
        signed = stats.rankdata(abs(gains)) * np.sign(gains)
        sums = np.array(list(product([-1, 1], repeat=7))) @ signed
        assert tests[methods[rival]]["p"] == pytest.approx(np.mean(abs(sums) >= abs(signed.sum())))
    least = min(tests.values(), key=lambda row: row["p"])
    assert least["p, Holm"] == 2 * least["p"]


def test_a_failure_scores_nothing_and_a_loss_is_named(tmp_path):
    scores = {"find-communities": 0.6, "spectral": 0.4, "nmf": 0.9}

    def score(row):
        lost = 0.3 * (row.method == "find-communities" and row.dataset == "b")
        return accuracy(scores[row.method] - lost + WOBBLE[row.seed] * (row.method == "nmf"))

    rows = grid(score, dataset=["a", "b"], method=list(scores))
    rows = [
        unscored(row, "time_limit")
        if (row["method"], row["dataset"]) == ("nmf", "b") and row["seed"]
        else row
        for row in rows
    ]
    study = write(tmp_path, rows)
    ranked = table(ranking.section(study), "ranks-known")
    assert {x["method"]: (x["rank by AMI"], x["fits"]) for x in ranked} == {
        "find_communities": (2, "10"),
        "Spectral": (2, "10"),
        "scikit-learn NMF": (2, "6 of 10"),
    }
    row = table(comparison.section(study), "differences-known")[-1]  # the same in every seed
    assert (row["less"], row["networks won"], row["lost"]) == ("Spectral", 1, 1)
    assert (row["AMI"].value, row["worst network"]) == (pytest.approx(0.05), "b")


def test_the_reference_must_be_a_method_of_the_config():
    config = {"name": "c", "experiments": [{"name": "e", "dataset": "karate", "method": "hals"}]}
    assert parse_config(config | {"reference": "hals"}).reference == "hals"
    with pytest.raises(InputError, match=r"reference.*leiden.*hals"):
        parse_config(config | {"reference": "leiden"})
