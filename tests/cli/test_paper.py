"""The tables, the figure and the GraphML that `detect` writes for a paper."""

import re
import shutil
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

from masked_symnmf import find_communities
from masked_symnmf.cli import detect
from masked_symnmf.cli.main import main
from masked_symnmf.communities.results import stability
from masked_symnmf.communities.results.partition import Partition
from masked_symnmf.communities.tuning import TUNING

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def few_refits(monkeypatch):
    monkeypatch.setattr(stability, "TUNING", replace(TUNING, refits=3))


def run(more):
    return main(f"detect edges.csv --surveyed surveyed.csv -o out.csv --jobs 1 {more}".split())


def library():
    return find_communities("edges.csv", surveyed="surveyed.csv", random_state=0)


def test_the_files_hold_what_the_library_gives():
    more = "--summary s.csv --mixing m.csv --graphml g.graphml --describe labels.csv --stability"
    assert run(more) == 0
    found = library()
    summary = found.summary(describe="labels.csv")
    assert summary["attributes"].str.startswith("team = ").all()
    pd.testing.assert_frame_equal(pd.read_csv("s.csv"), summary, rtol=1e-3, check_dtype=False)
    np.testing.assert_allclose(pd.read_csv("m.csv", index_col=0), found.mixing(), rtol=1e-3)
    written, teams = nx.read_graphml("g.graphml"), pd.read_csv("labels.csv", index_col=0)["team"]
    for node, data in found.to_networkx().nodes(data=True):
        expected = data | {"name": node, "team": teams[node]}
        assert written.nodes[node] == pytest.approx(expected, abs=1e-4)
    igraph = pytest.importorskip("igraph")
    nodes = igraph.Graph.Read_GraphML("g.graphml").vs
    for title in ("name", "community", "stability", "surveyed", "level_1", "x", "team"):
        assert nodes[title] == [value for _, value in written.nodes(data=title)]


@pytest.mark.parametrize("method", ["", "--solver hals -k 3"])
def test_nothing_is_refitted_unasked(method, monkeypatch):
    monkeypatch.setattr(Partition, "refit", lambda *_: pytest.fail("refitted"))
    assert run(f"{method} --summary s.csv --mixing m.csv --graphml g.graphml --plot p.png") == 0
    table, sizes = pd.read_csv("s.csv"), pd.read_csv("out.csv")["community"].value_counts()
    assert table["size"].tolist() == sizes.sort_index().tolist()
    assert "stability" not in Path("s.csv").read_text() + Path("g.graphml").read_text()
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_the_inputs_attributes_keep_their_titles_and_our_graphml_reads_back():
    graph = nx.ring_of_cliques(2, 6)
    nx.set_node_attributes(graph, 7.5, "x")
    nx.set_node_attributes(graph, "maybe", "surveyed")
    nx.write_graphml(graph, "0.graphml")
    for turn in (0, 1):
        assert main(f"detect {turn}.graphml -k 2 --graphml {turn + 1}.graphml".split()) == 0
    once, twice = (nx.read_graphml(f"{turn}.graphml").nodes["3"] for turn in (1, 2))
    assert (once["x"], once["surveyed"], once["found_surveyed"]) == (7.5, "maybe", True)
    assert twice.items() >= once.items()
    assert twice["input_community"] == once["community"]


def test_values_stay_text_in_titles_and_figures():
    teams = pd.read_csv("labels.csv").replace({"east": "=1+1", "north": "<b>$^$\x01"})
    teams.to_csv("teams.csv", index=False)
    assert run("--mixing m.csv --mixing-by teams.csv --plot p.svg --color-by teams.csv") == 0
    assert "'=1+1" in pd.read_csv("m.csv").columns
    texts = {each.text for each in ElementTree.parse("p.svg").iterfind(".//{*}text")}
    assert {"=1+1", "<b>$^$ ", "south", "P01"} <= texts
    assert run("--describe teams.csv --mixing m.xlsx --mixing-by team") == 0
    titles = next(openpyxl.load_workbook("m.xlsx").active.rows)
    assert ("=1+1", "s") in [(cell.value, cell.data_type) for cell in titles]


def test_a_column_of_a_file_gives_the_groups_and_the_reading_is_told(capsys):
    pd.read_csv("labels.csv").assign(kind=["a", "b"] * 30).to_csv("wide.csv", index=False)
    assert run("--mixing m.csv --mixing-by wide.csv --label-column kind") == 0
    assert list(pd.read_csv("m.csv"))[1:] == ["a", "b"]
    assert "from column 'kind' of wide.csv" in capsys.readouterr().err


def test_a_figure_is_the_same_each_time():
    for name in ("a", "b"):
        assert run(f"--plot {name}.pdf --color-by confidence --plot-names P01,P02") == 0
    assert Path("a.pdf").read_bytes() == Path("b.pdf").read_bytes()
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("--plot p.jpg", "must end in .pdf, .svg or .png"),
        ("--color-by team", "--color-by has no effect without --plot"),
        ("--plot p.pdf --color-by stability", "needs --stability"),
        ("--plot p.pdf --plot-names P01,Q", "--plot-names names 'Q'"),
        ("--plot p.pdf --plot-kind matrix --plot-names all", "are for --plot-kind network"),
        ("--describe labels.csv --mixing m.csv --mixing-by age", "Those given are: 'team'"),
        ("--mixing labels.csv --mixing-by labels.csv", "would overwrite an input"),
        ("--summary labels.csv --describe labels.csv", "would overwrite an input"),
    ],
)
def test_mistakes_are_found_before_the_fit(more, message, monkeypatch, capsys):
    monkeypatch.setattr(detect, "solve", lambda *_: pytest.fail("fitted"))
    assert run(more) == 1
    assert message in capsys.readouterr().err


def test_judgments_have_no_survey(capsys):
    assert main(["detect", "judgments.csv", "--plot", "p.pdf", "--color-by", "surveyed"]) == 1
    assert "finding" not in capsys.readouterr().err
    assert main(["detect", "judgments.csv", "--graphml", "g.graphml"]) == 0
    assert "surveyed" not in Path("g.graphml").read_text()


def test_the_manuals_examples_run(capsys):
    shutil.copytree(ROOT / "examples", "examples")
    page = (ROOT / "docs/reporting.md").read_text("utf-8")
    command, program = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    assert main(command.replace("\\\n", "").split()[1:]) == 0
    assert "of the edges: always 3 communities;" in capsys.readouterr().err
    exec(program, names := {})
    np.testing.assert_allclose(pd.read_csv("mixing.csv", index_col=0), names["mixing"], rtol=1e-3)
