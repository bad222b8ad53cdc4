import json

import numpy as np
import pytest
from made_up_runs import grid, write
from scipy import stats

from masked_symnmf.benchmark.report.answers import judgments, questions
from masked_symnmf.benchmark.report.build import answers_of
from masked_symnmf.benchmark.report.study import Study

LEADS = {"a-1": 0.1, "a-2": 0.3, "a-3": 0.2, "b": -0.1, "c": 0.05, "invented": 0.5}
ABOUT = {
    name: {"source": name[0], "answers": 1000, "pairs": 1000, "family": "crowd"} for name in LEADS
}
ABOUT["invented"]["family"] = "simulated"


def study_of(folder, rows, points=()):
    methods = {"find-judgments": {"answers": True}}
    rows = [
        row | {"pair_f1": row["ami"] / 2, "pair_precision": 1, "pair_recall": 1} for row in rows
    ]
    return write(folder, rows, points, datasets=ABOUT, methods=methods)


def compared():
    return grid(
        lambda row: {"ami": 0.4 + LEADS[row.dataset] * (row.method == "find-judgments")},
        dataset=list(LEADS),
        method=["correlation", "find-judgments"],
        design="given",
        rate=0,
        count="auto",
    )


def test_an_interval_is_across_real_sources_and_no_other_answer_counts_their_networks(tmp_path):
    study = study_of(tmp_path, compared())
    (answer,) = answers_of(study)
    (row,) = answer.numbers.rows
    expected = stats.ttest_1samp(by_source := [0.2, -0.1, 0.05], 0).confidence_interval()
    assert tuple(row["lead in AMI"]) == pytest.approx((np.mean(by_source), *expected))
    assert row["in pairwise F1"].value == pytest.approx(0.025)
    assert [row[key] for key in ("sources won", "lost", "of", "worst source")] == [2, 1, 3, "b"]
    table = judgments.section(study).items[0].rows
    assert [row["source"] for row in table] == ["a", "b", "c", "invented", "mean of 3 real sources"]
    assert table[-1]["find_communities on judgments"] == pytest.approx(0.45)


def test_a_source_with_a_network_missed_has_no_score(tmp_path):
    rows = [r for r in compared() if (r["dataset"], r["method"]) != ("a-2", "correlation")]
    (row,) = judgments.answer(study_of(tmp_path, rows)).numbers.rows
    assert (row["of"], row["lead in AMI"].value) == (2, pytest.approx(-0.025))


def test_judgments_that_no_method_reads_as_such_stay_networks(tmp_path):
    study_of(tmp_path, compared())
    manifest = json.loads((tmp_path / "manifest.json").read_text()) | {"methods": {}}
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    study = Study.read(tmp_path)
    assert judgments.answer(study) is None
    assert len(study.on_networks) == len(study.runs)


def test_calibration_weighs_each_pair_the_same(tmp_path):
    rows = grid(dataset=["a-1", "a-2"], method="find-judgments", holdout=0.2, seed=0)
    points = [
        {"cell": row["cell"], "tenth": 3, "pairs": m, "same_probability": p, "share_same": share}
        for row, (m, p, share) in zip(rows, [(10, 0.2, 0), (30, 0.28, 0.4)], strict=True)
    ]
    (row,) = judgments.calibration(study_of(tmp_path, rows, points)).items[1].rows
    assert [row["pairs"], row["same_probability"], row["share_same"]] == pytest.approx(
        [40, 0.26, 0.3]
    )


def test_questions_saved_are_read_off_the_curve_of_random_pairs(tmp_path):
    curves = {  # random pairs gain 0.001 a question
        ("random-pairs", 1): {50: 0.05, 100: 0.1, 150: 0.15, 200: 0.2},
        ("random-pairs", 2): {1000: 0.9},
        ("next-pairs", 1): {50: 0.05, 100: 0.17},
        ("uncertain-pairs", 1): {50: 0.05, 100: 0.08},
        ("mine:ask", 1): {50: 0.05, 100: 0.5},
    }
    rows, points = [], []
    for (method, seed), curve in curves.items():
        rows += grid(dataset="b", design="asking", rate=0, method=method, seed=seed, count="auto")
        points += [{"cell": rows[-1]["cell"], "questions": q, "ami": x} for q, x in curve.items()]
    (answer,) = answers_of(study_of(tmp_path, rows, points))
    assert answer.question == questions.QUESTION
    assert [row["questions saved"] for row in answer.numbers.rows] == ["70", "−20", "over 100"]
    beside = [
        answer.numbers.rows[0][x] for x in ("random", "random × 1.5", "random × 2", "all pairs")
    ]
    assert beside == pytest.approx([0.1, 0.15, 0.2, 0.9])
    assert (
        "next_pairs reaches a mean AMI of 0.170. Random pairs reach 0.100" in answer.paragraphs[0]
    )
