"""Each conclusion of the report, drawn from scores made up so that the answer is known."""

import numpy as np
import pytest
from made_up_runs import WOBBLE, accuracy, curves_of, grid, low_rank, table, write

from masked_symnmf.benchmark.report.sections import accuracy as accuracy_section
from masked_symnmf.benchmark.report.sections import (
    claims,
    convergence,
    cost,
    mask_effect,
    paper_tables,
    penalty,
    recommended,
    recovery,
)

PAPER = {"dataset": "email-eu-core-paper", "design": "paper", "masked": [True, False]}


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


def test_a_cell_that_differs_from_table_1_is_listed_with_what_is_known_of_why(tmp_path):
    def score(row):
        found = {"objective": 4900, "gap": 24, "nmi": 0.51, "ari": 0.2 + 20 * WOBBLE[row.seed]}
        return found | {"stop_reason": "max_iter" if row.method == "mu" else "converged"}

    rows = grid(score, **PAPER | {"masked": True}, rate=0.6, method=["hals", "mu"])
    section = paper_tables.section(write(tmp_path, rows))
    why = {(x["method"], x["column"]): x["why"] for x in table(section, "paper-table-1-departures")}
    assert {cell: reason.split()[0] for cell, reason in why.items()} == {
        ("Masked HALS", "ARI"): "Chance",
        ("Masked MU", "objective"): "Not",
        ("Masked MU", "‖U−V‖"): "Not",
        ("Masked MU", "ARI"): "Chance",
    }
    assert [row["at the cap"] for row in table(section, "paper-table-1")] == [0, 5]


def drawn(axes):
    """The points of each line."""
    return [line.get_xydata().round(6).tolist() for line in axes.lines if len(line.get_xdata())]


def test_with_attributes_every_node_is_scored_and_the_legend_says_who_had_them(tmp_path):
    rows = grid(method="find-communities", rate=[0, 0.5], attributes=[None, "given"], ami_all=0.25)
    study = write(tmp_path, rows, parameters=["attributes"])
    drawing = accuracy_section.section(study).items[0].drawing
    assert drawn(*drawing.axes) == [[[0, 0.25], [0.5, 0.25]]] * 2
    legend = [text.get_text() for text in drawing.legends[0].texts]
    assert legend == ["find_communities", "find_communities, with attributes"]
    assert set(study.on_networks.ami) == {0.25}


def test_whatever_a_function_records_has_a_panel(tmp_path):
    (row,) = grid(method="mine:f", seed=0)
    points = [
        {"cell": row["cell"], "iteration": i, "seconds": i / 4, "loss": 8 / i} for i in (1, 2)
    ]
    axes = convergence.section(write(tmp_path, [row], points)).items[0].drawing.axes
    assert [(x.get_xlabel(), x.get_ylabel(), *drawn(x)) for x in axes] == [
        ("iteration", "loss", [[1, 8], [2, 4]]),
        ("seconds", "loss", [[0.25, 8], [0.5, 4]]),
    ]


def test_time_is_set_against_accuracy_and_size(tmp_path):
    sizes = {"a": 10, "b": 100, "c": 1000}

    def score(row):
        power = {"leiden": 1, "infomap": 2}[row.method]
        return accuracy(power / 4) | {"cpu_seconds": sizes[row.dataset] ** power, "peak_mb": 50}

    about = {name: {"available": True, "edges": edges} for name, edges in sizes.items()}
    rows = grid(score, dataset=[*sizes], method=["leiden", "infomap"], count="auto")
    against_time, _, against_size, _ = cost.section(write(tmp_path, rows, datasets=about)).items
    assert drawn(*against_time.drawing.axes) == [[[100, 0.25]], [[10_000, 0.5]]]
    seconds, memory = map(drawn, against_size.drawing.axes)
    marks, law = seconds[1::2]
    assert marks == law == [[10, 100], [100, 10_000], [1000, 1_000_000]]
    assert memory[0] == [[10, 50], [100, 50], [1000, 50]]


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
