"""`detect` on judgments, and the examples of their page."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from page_data import page_data
from sklearn.metrics import adjusted_rand_score as ari

from masked_symnmf import find_communities
from masked_symnmf.cli.main import main

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/judgments.md").read_text(encoding="utf-8")
TREE = pd.read_csv(ROOT / "examples/leaves.csv", index_col="item")["tree"]
EXAMPLE, FIRST, SECOND = re.findall(r"```console\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def detect(words):
    return main(["detect", *shlex.split(words)])


def as_printed(block, capsys):
    command, shown = block.split("\n", 1)
    assert detect(command.removeprefix("$ masked-symnmf detect")) == 0
    said = capsys.readouterr().err
    assert re.fullmatch(".*".join(map(re.escape, shown.split("..."))), said, re.DOTALL), said
    return pd.read_csv("groups.csv", index_col="node")["community"]


def fill_in(path, rows=None):
    is_book = path.endswith(".xlsx")
    sheet = (pd.read_excel if is_book else pd.read_csv)(path, dtype={"answer": str})
    same = TREE[sheet["source"]].to_numpy() == TREE[sheet["target"]].to_numpy()
    sheet["answer"] = pd.Series(np.where(same, "yes", "no"))[:rows]
    (sheet.to_excel if is_book else sheet.to_csv)(path, index=False)


def test_the_worked_example(capsys):
    groups = as_printed(EXAMPLE, capsys)
    assert ari(TREE, groups[TREE.index]) > 0.9
    assert (groups == groups[TREE.index[TREE == "yew"][0]]).sum() == 1
    last = pd.read_csv("judges.csv").iloc[-1]
    assert last.tolist() == ["J5", 138, pytest.approx(0.5, abs=0.1), pytest.approx(0.5, abs=0.1)]
    check = pd.read_csv("check.csv")[:50]
    are_same = TREE[check["source"]].to_numpy() == TREE[check["target"]].to_numpy()
    assert (check["answer"] != are_same).all()
    for name, table in runpy.run_path("examples/make_examples.py")["judgment_tables"]().items():
        assert pd.read_csv(Path("examples", name)).to_dict() == table.to_dict()


def test_the_loop_from_a_list_of_items(capsys):
    as_printed(FIRST, capsys)
    fill_in("round1.csv")
    as_printed(SECOND, capsys)
    fill_in("round2.csv", 140)
    assert detect("round1.csv round2.csv --nodes examples/leaves.csv -o groups.csv") == 0
    assert ari(TREE, pd.read_csv("groups.csv", index_col="node")["community"][TREE.index]) > 0.9


@pytest.mark.filterwarnings("ignore:.*chance")
def test_the_loop_in_python():
    (block,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    exec(block, names := {})
    assert ari(TREE[names["found"].nodes], names["found"].labels) > 0.9


@pytest.mark.parametrize("sheet", ["sheet.csv", "sheet.xlsx"])
def test_only_a_blank_sheet_is_replaced(sheet, capsys):
    for _ in range(2):
        assert detect(f"--nodes examples/leaves.csv --next-pairs {sheet} -o groups.csv") == 0
    fill_in(sheet, 1)
    typed = Path(sheet).read_bytes()
    for option in ("--next-pairs", "-o", "--judges"):
        assert detect(f"examples/judgments.csv {option} {sheet}") == 1
        assert "may hold answers" in capsys.readouterr().err
    assert detect("examples/judgments.csv --next-pairs groups.csv") == 1
    assert Path(sheet).read_bytes() == typed


def test_the_tables_are_the_librarys_and_the_page_is_drawn():
    Path("pairs.csv").write_text("source,target\nleaf02,leaf01\nleaf30,leaf45\nleaf23,leaf33\n")
    lists = "--same-probability same.csv --pairs pairs.csv --next-pairs next.csv --among pairs.csv"
    assert detect(f"examples/judgments.csv {lists} --top 2 --html page.html") == 0
    found = find_communities("examples/judgments.csv", random_state=0)
    same, best = pd.read_csv("same.csv"), found.next_pairs(2, among="pairs.csv")
    assert same["source"].tolist() == ["leaf02", "leaf30", "leaf23"]
    expected = found.same_probability(same[["source", "target"]])
    np.testing.assert_allclose(same["same_probability"], expected, atol=1e-4)
    pd.testing.assert_frame_equal(pd.read_csv("next.csv").drop(columns="answer"), best, atol=1e-3)
    page = page_data("page.html")
    assert page["levels"][page["chosen"]]["community"] == found.labels.tolist()
    assert page["moves"] is None


def test_labels_count_each_unassigned_node_alone(capsys):
    assert detect("examples/judgments.csv --min-size 7 --labels examples/leaves.csv -o g.csv") == 0
    groups = pd.read_csv("g.csv", index_col="node")["community"][TREE.index]
    alone = np.where(groups.isna(), 100 + np.arange(48), groups)
    said = capsys.readouterr().err
    assert f"ARI {ari(TREE, alone):.3f}" in said
    assert f"{groups.isna().sum()} unassigned each counted alone" in said
    assert ari(TREE, alone) != ari(TREE, groups.fillna(-1))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("examples/edges.csv --judges j.csv", "--judges needs judgments"),
        ("examples/judgments.csv --among examples/edges.csv", "without --next-pairs"),
        ("examples/judgments.csv --next-pairs n.csv --among examples/edges.csv", "no such node"),
        ("examples/judgments.csv --solver hals --judges j.csv", "leave out --solver"),
    ],
)
def test_options_that_cannot_apply_are_named(words, message, capsys):
    assert detect(words) == 1
    assert message in capsys.readouterr().err
