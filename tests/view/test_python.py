"""`to_frame`, `plot` and `to_html`."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from communities_cases import groups_of_groups, planted
from matplotlib.figure import Figure
from page_data import page_data

from masked_symnmf import find_communities
from masked_symnmf.cli.main import main
from masked_symnmf.view import positions

EDGES = pd.DataFrame(
    [("a", "b"), ("b", "c"), ("a", "c"), ("c", "$x^$"), ("$x^$", "y"), ("y", "z"), ("$x^$", "z")],
    columns=["source", "target"],
)
pytestmark = pytest.mark.filterwarnings("ignore:the communities may be chance")


@pytest.fixture
def found():
    return find_communities(EDGES, 2, nodes=["alone"], random_state=0)


def test_the_frame_has_the_commands_columns(found):
    frame = found.to_frame()
    assert list(frame) == ["node", "community", "confidence"]
    community = frame.set_index("node")["community"]
    assert community["a"] == community["c"] != community["z"]
    assert community["alone"] == -1
    known = find_communities(EDGES, nodes=["alone"], known_labels={"a": 1, "z": "far"})
    assert known.to_frame().set_index("node")["label"][["b", "y", "alone"]].tolist() == [
        1,
        "far",
        None,
    ]


def test_a_small_network_is_drawn_node_by_node(found):
    ax = found.plot(Figure().subplots())
    edges, nodes = ax.collections
    colours = [tuple(colour) for colour in nodes.get_facecolors()]
    assert len(edges.get_segments()) == 7
    assert len(set(zip(colours, found.labels, strict=True))) == len(set(colours)) == 3
    assert [text.get_text() for text in ax.texts] == found.nodes
    ax.figure.draw_without_rendering()  # would fail if the name in dollars were taken for a formula


def test_a_large_network_is_drawn_by_community_or_as_a_matrix(monkeypatch):
    monkeypatch.setattr(positions, "MAX_NODES_DRAWN_WHOLE", 100)
    found = find_communities(groups_of_groups()[0], 12, random_state=0)
    assert len(found.plot(Figure().subplots()).collections[1].get_paths()) == 12
    assert found.plot(Figure().subplots(), kind="matrix").images[0].get_size() == (300, 300)
    with pytest.raises(ValueError, match='"network", "matrix" or "flows"'):
        found.plot(kind="pie")


def test_python_writes_the_commands_page_and_changes_no_answer(tmp_path):
    path = tmp_path / "club.csv"
    nx.to_pandas_edgelist(nx.karate_club_graph()).to_csv(path, index=False)
    surveyed = tmp_path / "surveyed.csv"
    surveyed.write_text("node\n" + "\n".join(map(str, range(4, 34))) + "\n0\n1\n")
    path.write_text(path.read_text().replace("\n2,3,3\n", "\n"))
    main(["detect", str(path), "--surveyed", str(surveyed), "--html", str(tmp_path / "a.html")])
    found = find_communities(path, surveyed=surveyed, random_state=0)
    for name in ("b.html", "c.html"):
        found.to_html(tmp_path / name)
    a, b, c = (page_data(tmp_path / f"{name}.html") | {"canvas": None} for name in "abc")
    assert a == b == c
    assert a["moves"] is not None


def test_labels_in_each_form(found, tmp_path):
    page, teams = tmp_path / "page.html", {"a": "near", "b": "near", "z": "far"}
    frame = pd.DataFrame(teams.items(), columns=["node", "team"])
    frame.to_csv(tmp_path / "teams.csv", index=False)
    listed = [teams.get(node) for node in found.nodes]
    for labels in (teams, pd.Series(teams), frame, tmp_path / "teams.csv", listed):
        found.to_html(page, labels=labels)
        data = page_data(page)
        assert [[*data["labelNames"], None][at] for at in data["nodes"]["label"]] == listed
    with pytest.warns(UserWarning, match="ignored 1 label of no node: 'q'"):
        found.to_html(page, labels=teams | {"q": "far"})
    for labels, message in (({"q": 1}, "names no node"), (np.zeros(3), "each of the 7 nodes")):
        with pytest.raises(ValueError, match=message):
            found.to_html(page, labels=labels)
    with pytest.raises(ValueError, match="is a folder"):
        found.to_html(tmp_path)


def test_labels_keyed_by_number_find_the_nodes_of_a_file(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\n1,2\n2,3\n1,3\n")
    found = find_communities(tmp_path / "edges.csv", 1)
    found.to_html(tmp_path / "page.html", labels={3: "b", 1: "a"})
    assert page_data(tmp_path / "page.html")["nodes"]["label"] == [0, -1, 1]


@pytest.mark.parametrize("resolution", [None, 1])
def test_only_a_chosen_scale_is_presented_as_chosen(tmp_path, resolution):
    found = find_communities(planted([20, 20], 0.6, 0.02)[0], resolution=resolution, random_state=0)
    found.to_html(tmp_path / "page.html")
    text = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert ("The count was chosen" in text) == (resolution is None)


def test_waves_from_files_of_one_name_do_not_give_away_their_shared_folders(tmp_path):
    files = [tmp_path / year / "edges.csv" for year in ("2019", "2020")]
    for file in files:
        file.parent.mkdir()
        EDGES.to_csv(file, index=False)
    page = tmp_path / "page.html"
    assert main(["detect", *map(str, files), "--wave", "each", "--html", str(page)]) == 0
    assert page_data(page)["waves"]["names"] == ["2019/edges.csv", "2020/edges.csv"]
    assert tmp_path.name not in page.read_text("utf-8")
