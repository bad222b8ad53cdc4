"""Runs the examples of the pages on `detect`, and holds them to the code."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
from page_data import page_data
from sklearn.metrics import adjusted_rand_score

from masked_symnmf.cli.main import main
from masked_symnmf.io import limits

ROOT = Path(__file__).parents[2]
PAGES = ("your-own-network.md", "reading.md")
PAGE = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in PAGES)


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def agreement(community):
    planted = pd.read_csv("examples/labels.csv", index_col="node")["team"]
    return adjusted_rand_score(planted, community[planted.index])


@pytest.mark.parametrize("block", blocks("console"), ids=lambda _: "example")
def test_the_commands_print_what_the_page_shows(block, capsys):
    command, shown = block.replace("\\\n", "").split("\n", 1)
    assert main(shlex.split(command.removeprefix("$ masked-symnmf"))) == 0
    pattern = ".*".join(map(re.escape, shown.split("...")))
    assert re.fullmatch(pattern, capsys.readouterr().err, re.DOTALL)
    assert agreement(pd.read_csv("communities.csv", index_col="node")["community"]) > 0.8


def test_the_python_example():
    (block,) = blocks("python")
    exec(block, names := {})
    assert agreement(names["table"].set_index("node")["community"]) > 0.8
    assert page_data("page.html")["labelNames"] == ["east", "north", "south"]


def test_the_surveys_page_says_of_its_least_sure_person_what_the_manual_does():
    assert main(["detect", "examples/survey.xlsx", "--html", "page.html"]) == 0
    page = page_data("page.html")
    confidence = page["levels"][page["chosen"]]["confidence"]
    first = confidence.index(min(confidence))
    assert f"search for `{page['nodes']['name'][first]}`" in PAGE
    assert page["nodes"]["degree"][first] == 2


def test_the_example_files_are_those_generated():
    made = runpy.run_path("examples/make_examples.py")
    for name, table in (made["example_tables"]() | made["wave_tables"]()).items():
        read = pd.read_excel if name.endswith(".xlsx") else pd.read_csv
        assert read(Path("examples", name)).to_dict() == table.to_dict()


def test_the_page_has_every_option_and_no_other(capsys):
    with pytest.raises(SystemExit):
        main(["detect", "--help"])
    offered = set(re.findall(r"^  (?:-\w \S+, |-\w, )?(--[\w-]+)", capsys.readouterr().out, re.M))
    others = ("judgments.md", "waves.md", "reporting.md")
    text = "".join((ROOT / "docs" / name).read_text("utf-8") for name in others)
    named = re.findall(r"--\w[\w-]+", PAGE + text)
    assert set(named) == offered | {"--no-sources-surveyed"}


def test_the_page_states_the_limits():
    for count in (
        limits.MAX_LINES,
        limits.MAX_NODES,
        limits.MAX_MATRIX_NODES,
        limits.MAX_UNUSED_NODES,
    ):
        assert f" {count:,}" in PAGE
    for size in (limits.MAX_MARKUP_BYTES, limits.FREE_EXPANSION_BYTES, limits.MAX_LINE_BYTES):
        assert f" {size // 2**20} MiB" in PAGE
    assert f" {limits.MAX_BYTES // 2**30} GiB" in PAGE
