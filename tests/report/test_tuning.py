import pytest
from made_up_runs import accuracy, grid, table, write

from masked_symnmf.benchmark.report.answers import method
from masked_symnmf.benchmark.report.sections import ranking, record, tuning

AMI = {0.1: 0.9, 1: 0.5, 10: 0.2}
CONFIG = {"experiments": [{"name": "e", "select": "auc_holdout"}]}


def under_select(folder, name, parameter, values=AMI):
    """The labels favour the first value. The second is selected, and on one seed the third."""

    def score(row):
        place = [*values].index(row[parameter])
        selected = not row.holdout and place == (1 if row.seed else 2)
        return accuracy(values[row[parameter]]) | {"selected": selected}

    rows = grid(score, method=name, holdout=[0, 0.1], **{parameter: [*values]})
    rows += grid(lambda row: accuracy(0.6), experiment="rivals", method="leiden", count="auto")
    return write(folder, rows, config=CONFIG, parameters=[parameter] * (parameter == "width"))


@pytest.mark.parametrize(
    ("name", "parameter", "label"),
    [
        ("mine:f", "width", "mine:f, width by held-out AUC"),
        ("mine:f", "lam", "mine:f, λ by held-out AUC"),
        ("hals", "alpha", "Masked HALS, α by held-out AUC"),
    ],
)
def test_only_the_selected_fits_are_ranked_and_as_one_method(tmp_path, name, parameter, label):
    study = under_select(tmp_path, name, parameter)
    ranked = table(ranking.section(study), "ranks-known")
    assert {row["method"]: round(row["AMI"], 6) for row in ranked} == {"Leiden": 0.6, label: 0.44}
    assert "picked by the known classes" not in " ".join(method.answer(study).paragraphs)
    assert table(record.section(study), "statuses")[0]["fits"] == 30


def test_a_count_that_select_chose_competes_with_methods_that_choose_theirs(tmp_path):
    study = under_select(tmp_path, "spectral", "count", {2: 0.9, 3: 0.5, 4: 0.2})
    ranked = table(ranking.section(study), "ranks-auto")
    assert [row["method"] for row in ranked] == ["Leiden", "Spectral, count by held-out AUC"]


def test_what_was_chosen_stands_beside_the_best_on_the_labels(tmp_path):
    section = tuning.section(under_select(tmp_path, "mine:f", "width"))
    rows = table(section, "tuning")
    assert [(x["chosen by"], x["times chosen"], round(x["AMI"].value, 6)) for x in rows] == [
        ("held-out AUC (no labels)", "width = 1 (4); width = 10 (1)", 0.44),
        ("best AMI (tuned on the labels)", "width = 0.1 (5)", 0.9),
    ]
    assert "chose width = 1 in 4 of 5 cases" in section.findings[0]
    (axes,) = section.items[0].drawing.axes
    assert dict(axes.lines[0].get_xydata()) == pytest.approx(AMI)
    assert (axes.get_xlabel(), axes.get_xscale()) == ("width", "log")


def test_the_papers_choices_without_labels_do_not_follow_the_labels(tmp_path):
    def score(row):
        by_alpha = {"modularity": row.alpha == 2, "error_holdout": row.alpha != 3}
        nmi = 0 if row.holdout else {0: 0.1, 1: 0.9, 2: 0.5, 3: 0.7}[row.alpha]
        return accuracy(nmi) | {name: float(value) for name, value in by_alpha.items()}

    results = write(tmp_path, grid(score, alpha=[0, 1, 2, 3], holdout=[0, 0.1]))
    rows = table(tuning.section(results), "tuning")
    assert [(row["usual choice"], round(row["NMI"].value, 6)) for row in rows] == [
        ("α = 1", 0.9),
        ("α = 2", 0.5),
        ("α = 3", 0.7),
    ]
    assert ["no labels" in row["chosen by"] for row in rows] == [False, True, True]
