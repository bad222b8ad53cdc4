import csv
import gzip
import io
import os
import random
import signal
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pytest
from communities_cases import groups_of_groups
from page_data import page_data
from reading_helpers import read_labels
from sklearn.metrics import adjusted_rand_score
from surveys import Survey

from masked_symnmf.cli import detect, solver
from masked_symnmf.cli.main import main
from masked_symnmf.communities.results.communities import Communities
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.network import Network
from masked_symnmf.network.observed import observe

LEFT = ["007", "7", "NA", "-1", "=1+1", "@a;=b", "#x"]
RIGHT = ["<script>x()</script>", 'a,"b"', "é&", "'=q", "r1", "r2", "r3"]
UNKNOWN = [("007", "7"), ("007", "r1")]


def write_csv(name, rows):
    with Path(name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)


def read_csv(name):
    with Path(name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def clique_edges():
    pairs = [*combinations(LEFT, 2), *combinations(RIGHT, 2), ("NA", "r2")]
    return [pair for pair in pairs if pair not in UNKNOWN]


@pytest.fixture(autouse=True)
def two_cliques(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_csv("edges.csv", [("source", "target"), *clique_edges()])
    write_csv("unknown.csv", UNKNOWN)
    write_csv("nodes.csv", [["node"], ["alone"]])


def run(options=""):
    return main(["detect", "edges.csv", *options.split()])


def test_standard_output_has_the_table_and_standard_error_the_rest(capsys):
    assert run("--unknown unknown.csv --nodes nodes.csv") == 0
    out, err = capsys.readouterr()
    header, *rows = csv.reader(io.StringIO(out))
    assert header == ["node", "community", "confidence"]
    found = {node: community for node, community, _ in rows}
    left = ["007", "7", "NA", "-1", "'=1+1", "'@a;=b", "#x"]
    assert {node for node in found if found[node] == found["7"]} == set(left)
    assert {"''=q", 'a,"b"', "é&"} < {node for node in found if found[node] == found["r1"]}
    assert ["alone", "", ""] in rows
    assert "15 nodes, 42 edges, 98.1% of pairs observed" in err
    assert "found 2 communities of 7 nodes; 1 node unassigned" in err


def test_the_output_owes_nothing_to_the_order_of_lines_or_to_chance(capsys):
    edges = list(nx.gnm_random_graph(40, 90, seed=0).edges)  # no one answer stands out
    results = []
    for _ in range(2):
        write_csv("edges.csv", edges)
        assert run("-k 4") == 0
        results.append(capsys.readouterr().out)
        edges = [pair[::-1] for pair in random.Random(0).sample(edges, len(edges))]
    assert results[0] == results[1]


def test_every_output(capsys):
    write_csv("labels.csv", [("node", "label"), ("7", "x"), ("NA", "x"), ("r1", "y"), ("zz", "y")])
    status = run(
        "--unknown unknown.csv --nodes nodes.csv --labels labels.csv -o out/found.csv "
        "--memberships shares.xlsx --missing-edges missing.csv.gz --graphml g.graphml --html p.html"
    )
    out, err = capsys.readouterr()
    assert (status, out) == (0, "")
    assert "ARI 1.000" in err
    assert "cover 3 of 15 nodes (20%)" in err
    assert "ignored 1 label of no node: 'zz'" in err
    names = {*LEFT, *RIGHT, "alone"}

    labels = read_labels("out/found.csv", names)  # our own output reads back, apostrophes and all
    assert labels.keys() == names - {"alone"}

    rows = list(openpyxl.load_workbook("shares.xlsx").active.rows)[1:]
    assert {(row[0].value, row[0].data_type) for row in rows} == {(name, "s") for name in names}
    for name, *shares in ([cell.value for cell in row] for row in rows):
        assert shares == [None] * 2 if name == "alone" else shares[int(labels[name])] > 0.5

    missing = gzip.decompress(Path("missing.csv.gz").read_bytes()).decode().splitlines()
    assert set(missing[1].split(",")[:2]) == {"007", "7"}

    graph = nx.read_graphml("g.graphml")
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, clique_edges()))
    assert {n: str(c) for n, c in graph.nodes(data="community") if c is not None} == labels

    page = page_data("p.html")
    on_page = zip(page["nodes"]["name"], page["levels"][page["chosen"]]["community"], strict=True)
    assert {name: str(community) for name, community in on_page} == labels | {"alone": "-1"}
    assert page["labelNames"] == ["x", "y"]


@pytest.mark.parametrize("name", ["hals", "symmetric-mu"])
def test_the_papers_solvers(name):
    assert run(f"--solver {name} -k 2 --nodes nodes.csv -o out.csv") == 0
    labels = read_labels("out.csv", LEFT + RIGHT)
    assert "alone" not in labels
    assert adjusted_rand_score([0] * 7 + [1] * 7, [labels[node] for node in LEFT + RIGHT]) == 1


def test_a_solvers_missing_edges_are_the_largest_unknown_entries(monkeypatch):
    monkeypatch.setattr(solver, "_BLOCK_PAIRS", 100)
    X = nx.to_numpy_array(nx.karate_club_graph())
    mask = Mask.surveyed(34, range(0, 34, 2))
    answer = solver.factored(Network(observe(X, mask), range(len(X))), 2, "hals", 0, 1)
    fitted = answer.model.U_ @ answer.model.V_.T
    expected = np.triu((fitted + fitted.T) / 2 * ~mask.to_dense(), 1)
    pairs, scores = Communities(answer).likeliest_missing_edges(9)
    assert scores == pytest.approx(np.sort(expected.ravel())[:-10:-1])
    assert scores == pytest.approx(expected[*pairs.T])


def test_one_community():
    assert run("-k 1 -o out.csv") == 0
    assert {row[1] for row in read_csv("out.csv")[1:]} == {"0"}


def test_library_warnings_are_plain_lines(capsys):
    write_csv("edges.csv", nx.gnm_random_graph(60, 400, seed=0).edges)
    assert run() == 0
    assert "\nwarning: no community structure was found" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-k 0", "from 1 to 14"),
        ("-k -2", "from 1 to 14"),
        ("-k 15", "from 1 to 14"),
        ("--surveyed absent.csv", "cannot read absent.csv: No such file"),
        ("--labels .", "cannot read .: Is a directory"),
        ("--unknown edges.csv", "is an edge, but edges.csv lists it as unknown"),
        ("--html edges.csv", "would overwrite an input"),
        ("--html link", "would overwrite an input"),
        ("--html sub/../out.csv", "would overwrite the file of --output"),
        ("--html .", "is a folder"),
        ("--html edges.csv/page.html", "is not a folder"),
        ("--solver mu --informative-mask", "leave out --solver"),
        ("--encoding nonsense", "--encoding must be a known one"),
    ],
)
def test_errors_come_before_the_fit_and_spoil_nothing(capsys, monkeypatch, options, message):
    monkeypatch.setattr(detect, "_solve", None)
    Path("out.csv").write_text("old")
    os.link("edges.csv", "link")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert run(f"-o out.csv {options}") == 1
    assert message in capsys.readouterr().err.splitlines()[-1]
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        (OSError(28, "No space left on device", "g"), 1, "error: g: No space left on device"),
        (MemoryError(), 1, "error: not enough memory."),
        (KeyboardInterrupt(), 130, "error: interrupted"),
    ],
)
def test_a_fault_in_the_last_file_leaves_the_first_as_it_was(
    capsys, monkeypatch, fault, status, message
):
    def fail(file):
        raise fault

    monkeypatch.setattr(detect, "graphml", lambda *_: fail)
    Path("out.csv").write_text("old")
    before = set(Path().iterdir())
    assert run("-k 1 -o out.csv --graphml g") == status
    assert capsys.readouterr().err.splitlines()[-1] == message
    assert Path("out.csv").read_text() == "old"
    assert set(Path().iterdir()) == before


def test_sigterm_while_writing_leaves_no_partial_file(monkeypatch):
    def be_ended(file):
        file.write(b"half")
        signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(detect, "graphml", lambda *_: be_ended)
    before, handler = set(Path().iterdir()), signal.getsignal(signal.SIGTERM)
    with pytest.raises(SystemExit, match="143"):
        run("-k 1 -o out.csv --graphml g")
    assert (set(Path().iterdir()), signal.getsignal(signal.SIGTERM)) == (before, handler)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf])
def test_graphml_keeps_the_inputs_node_attributes(write):
    graph, facts = (
        nx.Graph(clique_edges()),
        {"age": 30, "height": 1.5, "<town>": "A & B", "ok": True},
    )
    graph.add_node("7", community="old", **facts)
    write(graph, "edges.csv")
    assert run("-k 2 -o out.csv --graphml g.graphml") == 0
    written = nx.read_graphml("g.graphml").nodes
    assert written["7"].items() >= (facts | {"input_community": "old"}).items()
    assert written["7"]["community"] == written["007"]["community"]
    assert "age" not in written["007"]


def test_a_survey_with_a_code_for_missing_and_overlapping_labels(capsys):
    survey = Survey()
    write_csv("edges.csv", survey.roster("id", absent="-99"))
    teams = [(name, "xy"[at % 2]) for at, name in enumerate(survey.people)]
    write_csv("labels.csv", [("node", "team"), *teams, (survey.people[0], "y")])
    assert run("-k 2 --missing-code -99 --labels labels.csv --missing-edges next.csv") == 0
    assert {tuple(sorted(row[:2])) for row in read_csv("next.csv")[1:]} == survey.unknown
    summary = capsys.readouterr().err
    assert "1 node with several labels left out" in summary
    assert "cover 13 of 14 nodes" in summary


def test_a_closed_pipe_gives_no_traceback(capsys, monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert run("-k 1") == 141
    assert "error: the output was closed" in capsys.readouterr().err


@pytest.mark.parametrize("command", [[], ["detect"], ["benchmark"]])
def test_help_loads_nothing_heavy(command):
    arguments = [sys.executable, "-X", "importtime", "-m", "masked_symnmf", *command, "--help"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("usage: masked-symnmf")
    assert "numpy" not in done.stderr
    assert "snakemake" not in done.stderr


def test_levels_can_be_written_or_picked(capsys):
    X, coarse, fine = groups_of_groups()
    write_csv("edges.csv", [(f"n{i}", f"n{j}") for i, j in np.argwhere(X)])
    assert (
        run("--nodes nodes.csv --levels levels.csv --level 2 -o out.csv --memberships m.csv") == 0
    )
    assert "each level: 3, 12; the best single answer is level 1" in capsys.readouterr().err
    header, *rows = read_csv("levels.csv")
    assert header == ["node", "level_1", "level_2"]
    assert [row[:2] for row in read_csv("out.csv")[1:]] == [row[::2] for row in rows]
    assert read_csv("m.csv")[0] == ["node", *(f"community_{at}" for at in range(12))]
    rows.remove(["alone", "", ""])
    names, *levels = zip(*rows, strict=True)
    order = [int(name[1:]) for name in names]
    for planted, level in zip((coarse, fine), levels, strict=True):
        assert adjusted_rand_score(planted[order], level) == 1

    assert run("--level 3 -o none.csv") != 0
    assert "--level must be from 1 to 2" in capsys.readouterr().err
    assert not Path("none.csv").exists()


@pytest.mark.parametrize("option", ["--resolution 0.01", "--min-size 8"])
def test_resolution_and_minimum_size_reach_the_method(option, capsys):
    assert run(option) == 0
    assert "found 1 community" in capsys.readouterr().err
    assert run(f"{option} --solver hals") != 0
    assert f"{option.split()[0]} is for the recommended method" in capsys.readouterr().err
