"""The tables in a LaTeX article, and the page as a browser prints it."""

import random
import re
import shutil
import subprocess

import pytest
from made_up_runs import grid, unscored, write

from masked_symnmf.benchmark.report.build import build_report
from masked_symnmf.benchmark.report.document import ReportTable
from masked_symnmf.benchmark.report.intervals import Estimate

WORDS = ["find_communities,", "HALS", "λ = 0.1", "WWW", "mm", "‖U−V‖", "*", "[a]", "5%", "χ²"]
WORDS += ["$x^$", "\\end", "~", "{", "é", "“so”", "\x07", "a" * 70, "#&", "AMI", "Dawid–Skene"]
A4_TEXT = 680  # pixels between the margins


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wide")
    methods = [f"a_long_module_name:method_{number}" for number in range(9)]
    rows = grid(method=methods, dataset=["a-network-with-a-long-name", "b"], seed=[0, 1])
    rows[0] = unscored(rows[0], "failed") | {"message": "x" * 5000}
    write(folder, rows)
    build_report(folder)
    return folder


def any_table(name, chance):
    def words():
        return " ".join(chance.choices(WORDS, k=chance.choice([1, 1, 2, 9])))

    kinds = [words, chance.random, lambda: Estimate(-1234.5, -2000, chance.random())]
    columns = {f"{words()} {n}": chance.choice(kinds) for n in range(chance.randint(1, 16))}
    rows = range(chance.choice([1, 5, 70]))
    return ReportTable(name, words(), [{c: draw() for c, draw in columns.items()} for _ in rows])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex, with booktabs")
def test_every_table_compiles_and_fits_a_page(run, tmp_path):
    chance = random.Random(0)
    for number in range(20):
        any_table(f"any-{number}", chance).write(tmp_path)
    for file in run.glob("tables/*.tex"):
        shutil.copy(file, tmp_path / "tables")
    inputs = "".join(f"\\input{{tables/{x.name}}}\n\n" for x in tmp_path.glob("tables/*.tex"))
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{start}\n{inputs}\\end{{document}}\n")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True).stdout.decode(errors="replace")
    assert "Output written on paper.pdf" in log, log[-2000:]
    assert re.findall("Overfull.*", log) == []


def test_a_table_that_is_split_loses_no_number_and_names_its_rows_in_each_part(tmp_path):
    row = {"method": "mine"} | {f"score {n}": Estimate(n + 0.25, 0, 100) for n in range(11, 23)}
    ReportTable("t", "Wide.", [row]).write(tmp_path)
    parts = (tmp_path / "tables/t.tex").read_text().split(r"\begin{tabular}")[1:]
    assert len(parts) > 1
    assert all("mine" in part for part in parts)
    assert re.findall(r"(\d\d)\.2", "".join(parts)) == [str(n) for n in range(11, 23)]


def test_printing_shows_every_folded_part_and_cuts_no_table(run, tab):
    tab.goto((run / "report.html").as_uri())
    hidden = "all => all.filter(x => !x.checkVisibility()).length"
    assert tab.locator("table, img, pre").evaluate_all(hidden) > 3
    tab.emulate_media(media="print")
    tab.set_viewport_size({"width": A4_TEXT, "height": 900})
    assert tab.locator("table, img, pre").evaluate_all(hidden) == 0
    assert tab.evaluate("document.documentElement.scrollWidth") <= A4_TEXT
    ends = tab.locator("table").evaluate_all("all => all.map(x => x.getBoundingClientRect().right)")
    assert max(ends) <= A4_TEXT
