"""Each conclusion of the report, drawn from scores made up so that the answer is known."""

import numpy as np
import pytest
from made_up_runs import WOBBLE, accuracy, curves_of, grid, low_rank, unscored, write

from masked_symnmf.benchmark.report.document import ReportTable
from masked_symnmf.benchmark.report.sections import (
    claims,
    comparison,
    mask_effect,
    models,
    paper_tables,
    penalty,
    recommended,
    recovery,
)

PAPER = {"dataset": "email-eu-core-paper", "design": "paper", "masked": [True, False]}


def table(section, name):
    return next(x.rows for x in section.items if isinstance(x, ReportTable) and x.name == name)


def verdict(results, words):
    (row,) = (row for row in table(claims.section(results), "claims") if words in row["claim"])
    return row["verdict"]


@pytest.mark.parametrize(
    ("gain", "expected"), [(0.01, "reproduced"), (-0.01, "not reproduced"), (1e-3, "inconclusive")]
)
def test_verdicts_come_from_paired_differences(tmp_path, gain, expected):
    def score(row):  # masks differ far more than methods do, so only pairing shows the gain
        return accuracy(0.1 * row.seed + row.masked * (gain + WOBBLE[row.seed]))

    results = write(tmp_path, grid(score, **PAPER, rate=0.6))
    assert verdict(results, "At rate 0.6 masking raises NMI") == expected


def test_one_rate_against_a_claim_is_enough(tmp_path):
    def score(row):
        return accuracy(0.5 + row.masked * ((0.1 if row.rate < 0.8 else -0.1) + WOBBLE[row.seed]))

    results = write(tmp_path, grid(score, **PAPER, rate=[0.2, 0.4, 0.6, 0.8]))
    assert verdict(results, "across rates (its protocol)") == "not reproduced"


@pytest.mark.parametrize(
    ("grid_of", "words"),
    [
        ({"rate": 0.6}, "across rates"),
        ({"rate": [0.2, 0.4, 0.6]}, "across rates"),
        ({"rate": 0.6}, "scores of Table 2"),
        ({"rate": 0.6, "alpha": [0, 1]}, "graph term"),
        ({"rate": 0.6, "method": ["hals", "mu"]}, "most accurate solver"),
        ({"rate": 0.6, "method": ["hals", "mu"]}, "MU and PGD reach"),
    ],
)
def test_a_claim_that_the_run_does_not_cover_gets_no_verdict(tmp_path, grid_of, words):
    def score(row):
        return accuracy(0.5 + row.masked * (0.1 + WOBBLE[row.seed]))

    judged, others = claims.claims_of(write(tmp_path, grid(score, **PAPER, **grid_of)))
    assert len(judged) + others == 25
    assert any("At rate 0.6 masking raises NMI" in claim.text for claim in judged)
    assert not any(words in claim.text for claim in judged)


def test_a_fit_stored_twice_is_one_trial(tmp_path):
    once = grid(lambda row: accuracy(0.4 + 0.1 * row.masked), **PAPER, rate=0.6, seed=0)
    again = [row | {"experiment": "with-curves", "cell": f"{row['cell']}+"} for row in once]
    results = write(tmp_path, once + again)
    assert verdict(results, "At rate 0.6 masking raises NMI") == "inconclusive"
    masked, _ = table(paper_tables.section(results), "paper-table-1")
    assert (masked["fits"], masked["NMI"].value, masked["NMI, paper"]) == ("1", 0.5, 0.5275)


def test_other_data_is_not_set_beside_the_papers_tables(tmp_path):
    results = write(tmp_path, grid(**PAPER | {"dataset": "email-eu-core"}, rate=0.6))
    assert paper_tables.section(results).items == claims.section(results).items == []


def test_recovery_tells_the_misses_apart_and_finds_the_critical_density(tmp_path):
    def score(row):
        if row.density * row["size"] > 15:
            return {}
        return {"error_matrix": 0.1, "stop_reason": "max_iter" if row.seed < 5 else "converged"}

    densities = [0.05, 0.1, 0.2, 0.4]
    rows = low_rank(score, size=[100, 200, 150], density=densities, seed=list(range(20)))
    results = write(tmp_path, rows)
    section = recovery.section(results)
    critical = table(section, "critical-density-e")
    assert [x["critical density"].value for x in critical] == pytest.approx(
        [0.02**0.5, 0.02**0.5, 0.005**0.5]
    )
    assert critical[0]["floor"] == pytest.approx((490 - 100) / 4950)
    sparsest = table(section, "recovery")[0]
    assert sparsest["ran out of iterations"] == 5
    assert sparsest["converged to something else"] == 15
    assert verdict(results, "critical density falls") == "reproduced"
    assert verdict(results, "larger matrix is harder") == "not reproduced"


def test_lambda_sweep(tmp_path):
    def score(row):
        met = row.lam >= 10 or (row.lam == 0.1) or (row.lam == 1 and row.seed > 0)
        steps = {0.1: 40, 1: 10, 10: 20, 100: 100}[row.lam]
        gap = 1e-9 * (1 + row.seed) if met else 0.1
        return {"lam_final": row.lam, "relative_gap": gap, "n_iter": steps}

    rows = low_rank(score, lam=[0.1, 1, 10, 100])
    curves = curves_of(rows)
    for point, row in zip(
        curves, np.repeat(rows, 5), strict=True
    ):  # trials never take equally long
        point["iteration"] += row["seed"]
    results = write(tmp_path, rows, curves)
    assert "from λ = 10 up" in penalty.section(results).findings[0]
    assert verdict(results, "Theorem 2") == "reproduced"
    assert verdict(results, "need not be faster") == "reproduced"
    assert verdict(results, "10 to 50") == "not reproduced"


def test_choices_without_labels_do_not_follow_the_labels(tmp_path):
    def score(row):
        by_alpha = {"modularity": row.alpha == 2, "error_holdout": row.alpha != 3}
        nmi = 0 if row.holdout else {0: 0.1, 1: 0.9, 2: 0.5, 3: 0.7}[row.alpha]
        return accuracy(nmi) | {name: float(value) for name, value in by_alpha.items()}

    results = write(tmp_path, grid(score, alpha=[0, 1, 2, 3], holdout=[0, 0.1]))
    rows = table(models.tuning(results), "tuning")
    assert [(row["usual choice"], round(row["NMI"].value, 6)) for row in rows] == [
        ("α = 1", 0.9),
        ("α = 2", 0.5),
        ("α = 3", 0.7),
    ]
    assert ["no labels" in row["chosen by"] for row in rows] == [False, True, True]


def test_ranks_put_a_failure_last_and_differences_name_the_loss(tmp_path):
    scores = {"find-communities": 0.6, "spectral": 0.4, "nmf": 0.9}

    def score(row):
        lost = 0.3 * (row.method == "find-communities" and row.dataset == "b")
        return accuracy(scores[row.method] - lost + WOBBLE[row.seed] * (row.method == "spectral"))

    rows = grid(score, dataset=["a", "b"], method=list(scores))
    rows[-1] = unscored(rows[-1], "time_limit")  # nmf on b
    section = comparison.section(write(tmp_path, rows))
    ranks = {x["method"]: (x["rank by AMI"], x["fits"]) for x in table(section, "ranks-known")}
    assert ranks == {
        "find_communities": (2, "10"),
        "Spectral": (2, "10"),
        "scikit-learn NMF": (2, "9 of 10"),
    }
    row = table(section, "differences-known")[-1]
    assert (row["less"], row["networks won"], row["lost"]) == ("Spectral", 1, 1)
    assert (row["AMI"].value, row["worst network"]) == (pytest.approx(0.05), "b")


def test_the_mask_effect_is_masked_less_zero_filled(tmp_path):
    rows = grid(
        lambda row: accuracy(0.5 + row.masked * (row.rate - 0.3)),
        rate=[0.1, 0.2, 0.4, 0.5],
        masked=[True, False],
    )
    gains = [
        row["AMI"].value for row in table(mask_effect.section(write(tmp_path, rows)), "mask-effect")
    ]
    assert gains == pytest.approx([-0.2, -0.1, 0.1, 0.2])


def test_ablation_and_confidence(tmp_path):
    methods = ["find-communities", "find-communities/no-mask"]
    results = write(
        tmp_path, grid(lambda r: accuracy(0.4 if "/" in r.method else 0.5), method=methods)
    )
    (row,) = table(recommended.ablation(results), "ablation")
    assert (row["variant"], row["AMI"].value) == ("no-mask", pytest.approx(-0.1))
    (finding,) = recommended.confidence(results).findings
    assert "90% of the more confident half of nodes are right, and 30%" in finding
