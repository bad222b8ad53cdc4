"""The README and the page on the library run as printed, and all links lead somewhere."""

import inspect
import re
import shlex
import shutil
from pathlib import Path

import headlines
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from masked_symnmf import MaskedSymNMF, find_communities
from masked_symnmf.cli.main import main

ROOT = Path(__file__).parents[1]
README, API = ROOT / "README.md", ROOT / "docs/api.md"


def run_python(page):
    blocks = re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    exec("\n".join(blocks), names := {})
    return names


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_readmes_command_and_program_find_the_planted_teams(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    (command,) = re.findall(
        r"^\S*masked-symnmf (detect .*)", README.read_text("utf-8"), re.MULTILINE
    )
    assert main(shlex.split(command)) == 0
    written = pd.read_csv("communities.csv", index_col="node")["community"]
    teams = pd.read_csv("examples/labels.csv", index_col="node")["team"]
    assert adjusted_rand_score(teams, written[teams.index]) > 0.8
    found = run_python(README)["found"]
    assert written[found.nodes].tolist() == found.labels.tolist()


def test_the_readmes_figures_are_those_of_the_manual():
    table = headlines.table()
    assert f"<!-- headlines -->\n{table}\n<!-- /headlines -->" in README.read_text("utf-8")


def test_the_librarys_example_splits_the_club_between_its_two_leaders():
    names = run_python(API)
    for labels in (names["found"].labels, names["model"].labels_):
        assert labels[0] == labels[1] != labels[32] == labels[33]
    pairs = names["worth_checking"][["source", "target"]]
    assert pairs.shape == (5, 2)
    assert not names["mask"].observes(pairs).any()
    assert names["held_out_score"](names["best"]) > names["held_out_score"]({"lam": 0.1})


@pytest.mark.parametrize("public", [find_communities, MaskedSymNMF])
def test_the_librarys_page_names_every_argument(public):
    named = set(re.findall(r"`(\w+)`", API.read_text("utf-8")))
    assert set(inspect.signature(public).parameters) <= named


@pytest.mark.parametrize("page", [README, *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for link in re.findall(r"\]\((?!https?:)(.*?)\)", page.read_text("utf-8")):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
