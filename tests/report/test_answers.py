"""The answers that a report opens with, from scores made up so that they are known."""

import numpy as np
import pytest
from made_up_runs import WOBBLE, accuracy, grid, unscored, write
from matplotlib.colors import to_hex
from scipy import stats

from masked_symnmf.benchmark.report.answers import mask, method
from masked_symnmf.benchmark.report.build import SECTIONS, answers_of, build_report
from masked_symnmf.benchmark.report.contests import BETTER_LEIDEN, contests
from masked_symnmf.benchmark.report.document import Figure
from masked_symnmf.benchmark.report.sections import mask_effect, missing_edges

GAINS = {"c1": 0.2, "c2": 0.22, "c3": 0.21, "s1": -0.05, "s2": -0.06, "s3": -0.04, "s4": -0.05}
GAINS |= {"s5": -0.055, "s6": -0.045}
DATASETS = {n: {"available": True, "family": {"c": "crowd", "s": "schools"}[n[0]]} for n in GAINS}
REAL = {"dataset": list(GAINS), "design": "given", "rate": 0, "hidden_fraction": 0.3}


def real(folder, score, **axes):
    return write(folder, grid(score, **REAL, **axes), datasets=DATASETS)


def test_a_familys_interval_is_over_its_networks_and_not_its_seeds(tmp_path):
    def score(row):
        return accuracy(0.5 + row.masked * (GAINS[row.dataset] + 20 * WOBBLE[row.seed]))

    answer = mask.answer(real(tmp_path, score, masked=[True, False]))
    crowd = stats.ttest_1samp([0.2, 0.22, 0.21], 0).confidence_interval()
    assert answer.numbers.rows[0]["gain in AMI"] == pytest.approx((0.21, *crowd))
    assert answer.paragraphs[0].startswith("In some situations")
    assert answer.paragraphs[1] == (
        "HALS gains from the mask on crowd judgments (+0.210). "
        "It is harmed by the mask on school surveys (−0.050)."
    )


def test_each_source_weighs_the_same_and_a_loss_is_named(tmp_path):
    def score(row):
        return accuracy(0.5 + (row.method == "find-communities") * GAINS[row.dataset])

    study = real(tmp_path, score, method=["find-communities", "leiden"], count="auto")
    (verdict, _) = method.answer(study).paragraphs
    assert "find_communities has the highest mean AMI, 0.537" in verdict
    assert "Leiden may be as good: the lead over it is 0.037" in verdict
    assert "loses on school surveys (to Leiden, by 0.050)" in verdict


def test_the_rival_is_the_better_of_plain_and_tuned_leiden_in_each_family(tmp_path):
    def score(row):
        by_family = {
            "find-communities": (0.6, 0.6),
            "leiden": (0.5, 0.2),
            "leiden-tuned": (0.3, 0.4),
        }
        return accuracy(by_family[row.method][row.dataset[0] == "s"])

    rows = grid(score, **REAL, method=["find-communities", "leiden-tuned"])
    rows += grid(score, **REAL, method=["find-communities", "leiden"], count="auto")
    given, _ = contests(write(tmp_path, rows, datasets=DATASETS).runs)
    leads = given.leads("find_communities", BETTER_LEIDEN)
    assert {name: round(lead.value, 9) for name, lead in leads.items()} == {
        "crowd judgments": 0.1,
        "school surveys": 0.2,
    }


def test_a_method_capped_on_the_hard_networks_does_not_win_by_it(tmp_path):
    def score(row):
        return accuracy(0.1 if row.dataset == "s6" else 0.6 - 0.01 * (row.method == "imputation"))

    rows = grid(score, **REAL, method=["spectral", "imputation"])
    rows = [
        unscored(r, "skipped") if (r["method"], r["dataset"]) == ("imputation", "s6") else r
        for r in rows
    ]
    answer = method.answer(write(tmp_path, rows, datasets=DATASETS))
    assert "Spectral has the highest mean AMI" in answer.paragraphs[0]
    bars = {(row["situation"], row["method"]): row["AMI"] for row in answer.numbers.rows}
    assert np.isnan(bars["school surveys", "Imputation"])


def test_a_tiny_network_sets_neither_a_headline_nor_a_colour(tmp_path):
    def score(row):
        gain = -0.4 if row.dataset == "karate" else 0.05
        return accuracy(0.5 + row.masked * (gain + WOBBLE[row.seed]))

    rows = grid(score, dataset=["karate", "toy"], rate=[0.2, 0.4, 0.6], masked=[True, False])
    study = write(tmp_path, rows)
    assert mask.answer(study).paragraphs[0].startswith("Yes, in every situation")
    axes, colour_bar = mask_effect.section(study).items[0].drawing.axes
    assert np.asarray(axes.collections[0].get_array()) == pytest.approx(
        np.array([[0] * 3, [0.05] * 3])
    )
    assert axes.texts[0].get_text() == "−0.40*"
    assert axes.get_title() == "What the mask adds to HALS"
    assert colour_bar.get_ylabel() == "difference in AMI"


def test_a_report_on_ones_own_method_is_about_it(tmp_path):
    scores = {"find-communities": 0.7, "mine:f": 0.6, "leiden": 0.5}

    def score(row):
        return accuracy(
            scores[row.method]
            + (row.method == "mine:f") * (WOBBLE[row.seed] - 0.3 * row.get("alpha_", 0))
        )

    rows = grid(score, method=["find-communities"]) + grid(score, method="leiden", count="auto")
    rows += grid(score, method="mine:f", alpha_=[0, 1], alpha="text")
    study = write(tmp_path, rows, parameters=["alpha_"])
    first = answers_of(study)[0]
    assert first.question == "Which method should I use?"
    assert first.paragraphs[0].startswith(
        "If you know the number of communities: mine:f, alpha_ = 0 is number 2 of 4, with 0.600; "
        "find_communities leads it by 0.100"
    )
    captions = [item.caption for make in SECTIONS for item in make(study).items]
    assert any(text.startswith("The lead of mine:f, alpha_ = 0 over") for text in captions)
    assert not any("find_communities" in text for text in captions)


def test_methods_that_only_rank_pairs_are_compared_on_that_alone(tmp_path):
    def score(row):
        if row.method == "three-paths":
            return accuracy(None) | {"average_precision": 0.4}
        return {"average_precision": 0.3}

    study = write(tmp_path, grid(score, method=["find-communities", "three-paths"], count="auto"))
    assert "Paths" not in method.answer(study).paragraphs[0]
    section = missing_edges.section(study)
    assert section.findings == [
        "Paths of three edges ranks hidden edges best, with a mean average precision of 0.400."
    ]
    assert section.items[1].rows[0]["lead over Paths of three edges"].value == pytest.approx(-0.1)


@pytest.mark.parametrize(
    ("hiding", "score", "finding"),
    [
        ({}, "average_precision", "mine:f ranks hidden edges with a mean average precision"),
        ({"rate": 0, "holdout": 0.2}, "auc_holdout", "edges with a mean held-out AUC"),
    ],
)
def test_an_experiment_that_only_ranks_pairs_has_its_results(tmp_path, hiding, score, finding):
    write(tmp_path, grid(lambda row: accuracy(None) | {score: 0.75}, method="mine:f", **hiding))
    (said,) = build_report(tmp_path)[0]
    assert said.endswith(f"{finding} of 0.750.")


def test_a_gain_on_each_of_two_sources_is_neither_denied_nor_said_of_others(tmp_path):
    def score(row):
        return accuracy(0.5 + row.masked * ({"a": 0.1, "b": 0.3}[row.dataset] + WOBBLE[row.seed]))

    answer = mask.answer(write(tmp_path, grid(score, dataset=["a", "b"], masked=[True, False])))
    (row,) = answer.numbers.rows
    assert (row["gain in AMI"].sign, row["interval over"]) == (0, "2 sources")
    assert "gains on every source, though they are too few" in answer.paragraphs[1]
    drawn = {round(x, 6) for line in answer.picture.drawing.axes[0].lines for x in line.get_xdata()}
    assert {round(x, 6) for x in row["gain in AMI"]} < drawn


def test_a_method_keeps_its_colour_in_every_figure(tmp_path):
    rows = grid(experiment="a", method=["spectral", "hals"], rate=[0.2, 0.4], masked=[True, False])
    rows += grid(experiment="b", method=["mine:f", "hals", "spectral"], rate=[0.2, 0.4])
    study = write(tmp_path, rows)
    parts = [*answers_of(study), *(make(study) for make in SECTIONS)]
    seen = {}
    for figure in (item for part in parts for item in part.items if isinstance(item, Figure)):
        for handle, label in zip(*figure.drawing.axes[0].get_legend_handles_labels(), strict=True):
            colour = (
                handle.get_color() if hasattr(handle, "get_color") else handle[0].get_facecolor()
            )
            name = label.replace(", zero-filled", "").split()[-1]
            seen.setdefault(name, []).append(to_hex(colour))
    assert set(seen) == {"HALS", "Spectral", "mine:f"}
    assert all(len(colours) > 1 and len(set(colours)) == 1 for colours in seen.values())
    assert len({colours[0] for colours in seen.values()}) == 3
