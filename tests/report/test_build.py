import random
import re

import pandas as pd
import pytest
from made_up_runs import WOBBLE, accuracy, curves_of, grid, low_rank, table, unscored, write

from masked_symnmf.benchmark.report.build import SECTIONS, answers_of, build_report
from masked_symnmf.benchmark.report.document import ReportTable
from masked_symnmf.benchmark.report.intervals import Estimate
from masked_symnmf.benchmark.report.sections import comparison
from masked_symnmf.benchmark.report.terms import Glossary
from masked_symnmf.errors import InputError

ABSENT = {"cora": {"available": False, "message": "Put it in <a folder>."}}


def page(folder, rows, **manifest):
    write(folder, rows, **manifest)
    build_report(folder)
    return (folder / "report.html").read_text(encoding="utf-8")


def sweep():
    def score(row):
        return accuracy(0.5 + 0.125 * row.masked + WOBBLE[row.seed])

    return grid(score, rate=[0.2, 0.6], masked=[True, False])


def test_the_page_stands_alone_and_leads_with_notices_and_answers(tmp_path):
    rows = sweep()
    rows[0], rows[1] = unscored(rows[0], "diverged"), unscored(rows[1], "time_limit")
    html = page(tmp_path, rows, datasets=ABSENT, skipped_methods={"leiden": "Install igraph."})
    in_order = [
        "1 diverged, 1 passed the time limit",
        "cora is absent",
        "Put it in &lt;a folder&gt;.",
        "Install igraph.",
        "<h2>Does the mask help, and where?",
        "<dt>AMI</dt>",
        "<img",
        "<h2>Which method should I use?",
        "<h2>Details",
        "which the means here leave out",
    ]
    places = [html.index(text) for text in in_order]
    assert places == sorted(places)
    assert all(x.startswith("data:") for x in re.findall(r'src="([^"]*)', html))
    assert html.count("<dt>AMI</dt>") == 1
    assert "<script" not in html
    linked = {tmp_path / x for x in re.findall(r'<a href="([^"#]+)', html)}
    assert linked == {file for file in tmp_path.rglob("*.*") if file.name != "report.html"}
    assert b"/Type3" not in (tmp_path / "figures/accuracy-e-toy.pdf").read_bytes()


def test_the_page_gives_its_config_its_command_and_its_caveats(tmp_path):
    rows = grid(dataset="village-46", method="find-communities", design="sites")
    rows += grid(dataset="village-46", method="mu", design="sites", seed=0)
    rows[-1]["stop_reason"] = "max_iter"
    about = {"village-46": {"available": True, "family": "villages", "classes": 5, "count": 4}}
    html = page(tmp_path, rows, datasets=about, config_text="# mine\n", command="run <it>")
    assert (tmp_path / "config-as-run.yaml").read_text() == "# mine\n"
    for text in (
        "<code>run &lt;it&gt;</code>",
        "The defaults of find_communities were chosen with the labels",
        "scored as they stood: 1 of 1 fits of MU.",
        "still scored: village-46 (4 of 5).",
    ):
        assert text in html
    assert "true count" not in html


def test_a_word_is_explained_in_the_part_where_it_first_stands_even_in_a_figure(tmp_path):
    rows = grid(dataset=["village-30", "village-32", "mine"], design="sites", rate=[0, 0.5])
    about = {"mine": {"nodes": 70, "classes": 3, "credit": "your own", "family": "own"}}
    study = write(tmp_path, rows, datasets=about)
    glossary, (answer,) = Glossary(study), answers_of(study)
    assert "sites" not in " ".join(answer.paragraphs)
    assert {"sites", "as given"} < glossary.new_in(*answer.texts).keys()
    assert glossary.new_in("sites, village-32 and mine") == {
        "village-30, village-32": "households of an Indian village; the classes are castes",
        "mine": "a network of 70 nodes in 3 classes (your own)",
    }


def test_titles_replace_names_and_never_merge_two(tmp_path):
    rows = grid(method=["mine:f", "mine:g", "leiden-tuned"], dataset=["toy", "other"], seed=0)
    titles = {"mine:f": "Mine", "mine:g": "Mine", "leiden_tuned": "Rival", "toy": "My toy"}
    study = write(tmp_path, rows, config={"titles": titles})
    ami = table(comparison.section(study), "ami-known")
    assert [row["network"] for row in ami] == ["other", "My toy"]
    assert {"Mine (mine:f)", "Mine (mine:g)", "Rival"} < ami[0].keys()


def test_a_long_message_is_cut_everywhere(tmp_path):
    message = "RuntimeError: " + "x" * 1_000_000
    rows = [unscored(row, "failed") | {"message": message} for row in grid(seed=0)]
    assert "RuntimeError: xxx" in page(tmp_path, rows, failures=[message])
    written = [tmp_path / "report.html", *tmp_path.glob("tables/unscored.*")]
    assert max(file.stat().st_size for file in written) < 20_000


def test_a_run_of_the_paper_opens_with_its_claims(tmp_path):
    rows = grid(dataset="email-eu-core-paper", design="paper", rate=0.6, masked=[True, False])
    assert (
        re.findall("<h2>(.*)</h2>", page(tmp_path, rows))[0]
        == "Which of the paper&#39;s claims hold?"
    )
    assert "| claim | verdict | rule | evidence |" in (tmp_path / "tables/claims.md").read_text()


def test_a_run_with_no_fits_still_says_why(tmp_path):
    assert "cora is absent" in page(tmp_path, [], datasets=ABSENT)


def test_a_single_cell_still_has_a_finding(tmp_path):
    html = page(tmp_path, grid(lambda row: accuracy(0.375), seed=0))
    assert re.search(r"<p>.*AMI.*0\.375", html)


def test_an_earlier_reports_files_go_and_the_results_stay(tmp_path):
    page(tmp_path, sweep())
    (tmp_path / "tables/notes.tex").write_text("mine")
    page(tmp_path, grid())
    assert {file.stem for file in tmp_path.glob("figures/*")} == {"which-method"}
    assert {"runs.csv", "curves.csv", "notes.tex"} < {x.name for x in tmp_path.glob("tables/*")}


def test_names_stay_text(tmp_path):
    html = page(tmp_path, grid(dataset="NA", method="<b>$x^$:f", rate=[0.1, 0.2]))
    assert "<b>" not in html
    assert "&lt;b&gt;$x^$:f" in html
    assert (tmp_path / "figures/accuracy-e-NA.png").exists()


def test_tables_suit_spreadsheets_and_latex(tmp_path):
    ReportTable("t", "A table.", [{"λ": "=a_b & 5%", "gain": Estimate(-0.1, -0.2, 0.3)}]).write(
        tmp_path
    )
    assert pd.read_csv(tmp_path / "tables/t.csv").to_dict("records") == [
        {"λ": "'=a_b & 5%", "gain": -0.1, "gain low": -0.2, "gain high": 0.3}
    ]
    latex = (tmp_path / "tables/t.tex").read_text(encoding="utf-8")
    assert r"=a\_b \& 5\% & $-$0.100 {[}$-$0.200, 0.300{]} \\" in latex
    assert latex.isascii()


def test_an_unfinished_or_later_run_is_refused(tmp_path):
    with pytest.raises(InputError, match="does not hold a finished run"):
        build_report(tmp_path)
    with pytest.raises(InputError, match="later release"):
        write(tmp_path, [], format=3)


def everything():
    two = {"seed": [0, 1]}
    email = {"dataset": "email-eu-core-paper", "design": "paper", **two}
    rivals = ["find-communities", "find-communities/no-mask", "leiden-tuned", "hals"]
    return [
        *grid(**email, rate=[0.2, 0.6], masked=[True, False], alpha=[0, 1]),
        *grid(**email, rate=0.6, method=["mu", "pgd", "anls"], masked=[True, False]),
        *grid(**email, rate=0.6, experiment="tuning", alpha=[0, 1], lam=[1.0, 2], holdout=[0, 0.1]),
        *grid(
            **two,
            experiment="all",
            design=["uniform", "sites", "degree"],
            rate=[0, 0.5],
            method=rivals,
        ),
        *low_rank(
            lambda row: {"error_matrix": float(row.density < 0.2)},
            experiment="density",
            size=[50, 100],
            density=[0.1, 0.2, 0.3],
            **two,
        ),
        *low_rank(lambda row: {}, experiment="rank", rank=[2, 3, 4], **two),
        *low_rank(lambda row: {}, experiment="noise", noise=[0, 0.1, 0.2], **two),
        *low_rank(lambda row: {}, experiment="lam", lam=[1.0, 10.0, "auto", "bound"], **two),
    ]


@pytest.mark.parametrize(("kept", "failing"), [(1, 0), (1, 1), (0.6, 0.3), (0.1, 0.3)])
def test_any_part_of_a_grid_with_any_failures_gives_a_report(tmp_path, kept, failing):
    chance = random.Random(0)
    rows = [row for row in everything() if chance.random() < kept]
    rows = [unscored(row, "diverged") if chance.random() < failing else row for row in rows]
    results = write(tmp_path, rows, curves_of(row for row in rows if row["status"] == "ok"))
    sections = [make(results) for make in SECTIONS]
    answers = answers_of(results)
    tables = [
        item
        for part in (*sections, *answers)
        for item in part.items
        if isinstance(item, ReportTable)
    ]
    words = " ".join(text for section in sections for text in section.texts)
    words += " ".join(text for answer in answers for text in answer.paragraphs)
    words += " ".join(cell for each in tables for row in each.shown() for cell in row)
    assert not re.search(r"\b(nan|inf|None|0 of 0)\b|\de[−+-]\d", words)
    (statuses,) = (each for each in tables if each.name == "statuses")
    assert sum(row["diverged"] for row in statuses.rows) == sum(r["status"] != "ok" for r in rows)
    if (kept, failing) == (1, 0):
        assert [section.title for section in sections if not section.items] == [
            "Judgments by source",
            "How far same_probability can be trusted",
            "Who keeps their community",
            "Known complexes",
            "Who moved?",
            "Finding missing edges",
            "Ranking held-out pairs",
        ]
        assert len(answers) == 3
