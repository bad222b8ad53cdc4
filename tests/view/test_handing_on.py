"""`to_networkx`, the notebook's view, and what `plot` can be asked."""

import io
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from communities_cases import groups_of_groups, masks
from matplotlib.figure import Figure

from masked_symnmf import Mask, find_communities
from masked_symnmf.communities.results.partition import Partition
from masked_symnmf.network.mask import as_mask, surveyed_nodes
from masked_symnmf.view import positions

HOSTILE = "<img src=x onerror=go()>$^$"
SILENT = [4, 9, 15, 18]


@pytest.fixture
def club():
    graph = nx.relabel_nodes(nx.karate_club_graph(), {0: HOSTILE})
    graph.add_node("alone")
    surveyed = [node for node in graph if node not in SILENT]
    return graph, find_communities(graph, 2, surveyed=surveyed, random_state=0)


@pytest.fixture
def no_refits(monkeypatch):
    monkeypatch.setattr(Partition, "refit", lambda *_: pytest.fail("refitted"))


def drawn(found, **how):
    ax = found.plot(Figure(layout="constrained").subplots(), **how)
    ax.figure.draw_without_rendering()
    return ax


def legend(ax):
    texts, keys = ax.get_legend().get_texts(), ax.get_legend().legend_handles
    return {key.get_facecolor(): text.get_text() for key, text in zip(keys, texts, strict=True)}


def colours(ax):
    return list(map(tuple, ax.collections[-1].get_facecolors()))


def test_the_graph_is_the_input_with_the_result_on_it(club, no_refits):
    given, found = club
    graph = found.to_networkx()
    assert list(graph) == list(given)
    assert nx.utils.edges_equal(graph.edges(data="weight"), given.edges(data="weight"))
    nodes = pd.DataFrame([data for _, data in graph.nodes(data=True)])
    for at, labels in enumerate(found.levels):
        assert nodes[f"level_{at + 1}"].fillna(-1).tolist() == labels.tolist()
    assert nodes["community"].fillna(-1).tolist() == found.labels.tolist()
    assert nodes["confidence"].fillna(0).tolist() == found.confidence.tolist()
    assert nodes.index[~nodes["surveyed"]].tolist() == SILENT
    assert nodes["share_observed"][4] == 31 / 34
    assert dict(graph.nodes(data="club")) == dict(given.nodes(data="club"))
    assert graph.nodes["alone"].keys() == {"surveyed", "share_observed", "x", "y"}
    np.testing.assert_allclose(
        nodes[["x", "y"]], 20 * drawn(found).collections[-1].get_offsets(), atol=0.051
    )
    nx.write_graphml(graph, io.BytesIO())  # it holds only plain values


def test_stability_is_handed_on_when_asked_for_and_from_then_on(club):
    _, found = club
    for graph in (found.to_networkx(stability=True), found.to_networkx()):
        stability = [value for _, value in graph.nodes(data="stability", default=0)]
        assert stability == found.stability().tolist()
    assert "<th>stability</th>" in found._repr_html_()


def test_who_was_surveyed_is_told_from_the_mask():
    asked = np.arange(12) % 3 > 0
    survey = Mask.surveyed(12, asked)
    for mask in (survey, as_mask(survey.to_dense(), 12), survey & Mask.unknown_pairs(12, [(1, 2)])):
        assert surveyed_nodes(mask).tolist() == asked.tolist()
    assert surveyed_nodes(masks(12)["all"]).all()
    assert [surveyed_nodes(masks(12)[form]) for form in ("unknown", "observed", "groups")] == [
        None
    ] * 3


def test_a_notebook_gets_a_table_of_text_without_a_refit(club, no_refits):
    _, found = club
    html = found._repr_html_()
    assert "<img" not in html
    assert "&lt;img src=x" in html
    assert "<b>2 communities</b> among 35 nodes, 78 edges" in html
    assert all(f"<td>{size}</td>" in html for size in np.bincount(found.labels[:-1]))


def test_the_legend_tells_each_nodes_value(club, no_refits):
    graph, found = club
    ax = drawn(found, color_by="club")
    clubs = [club for _, club in graph.nodes(data="club", default="no value")]
    assert list(map(legend(ax).get, colours(ax))) == clubs
    assert ax.get_legend().get_title().get_text() == "club"
    ax = drawn(found, color_by=["_a", "$^$"] * 17 + ["_a"])
    assert list(map(legend(ax).get, colours(ax)))[:2] == ["_a", "$^$"]
    ax = drawn(found, color_by=[f"v{at}" for at in range(35)])
    assert list(map(legend(ax).get, colours(ax))).count("17 more") == 17
    ax = drawn(found, color_by="surveyed")
    assert [at for at, c in enumerate(colours(ax)) if legend(ax)[c] == "False"] == SILENT


def test_amounts_get_a_colour_bar(club):
    ax = drawn(club[1], color_by=pd.Series(np.arange(35) + 20, club[1].nodes, name="age"))
    bar = ax.figure.axes[1]
    assert (bar.get_ylabel(), bar.get_ylim()) == ("age", (20, 54))
    assert (np.diff(np.array(colours(ax))[:, 1]) > 0).all()  # viridis gets ever greener
    ax = drawn(club[1], color_by=[0.5, 2.5] * 17 + [np.inf])
    assert colours(ax)[0] != colours(ax)[1] == colours(ax)[-1]


def test_names_are_chosen_and_cover_no_other(club):
    _, found = club
    central = ", ".join(found.summary(stability=False)["central_members"]).split(", ")
    for names, texts in (
        (False, []),
        ([33, "alone"], ["33", "alone"]),
        ({33: "the officer"}, ["the officer"]),
        ("central", central),
    ):
        ax = drawn(found, names=names)
        assert [text.get_text() for text in ax.texts] == texts
    boxes = [text.get_bbox_patch().get_window_extent() for text in ax.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    for how, message in (
        ({"names": ["nobody"]}, "no such node"),
        ({"names": "some"}, "names must be"),
        ({"color_by": "age"}, "neither a file nor an attribute"),
        ({"kind": "matrix", "color_by": "club"}, "are for the kind"),
        ({"level": 9}, "level must be"),
    ):
        with pytest.raises(ValueError, match=message):
            drawn(found, **how)


def test_communities_that_share_a_disc_stay_together(monkeypatch):
    monkeypatch.setattr(positions, "MAX_NODES_DRAWN_WHOLE", 100)
    monkeypatch.setattr(positions, "MAX_DISCS", 3)
    graph = nx.relabel_nodes(nx.caveman_graph(100, 5), lambda node: f"{node * 7 % 500:03}")
    found = find_communities(nx.to_pandas_edgelist(graph), 100, nodes=["alone"], random_state=0)
    ax = drawn(found, names=["000"])
    assert {"97 smaller", "unassigned"} <= {text.get_text() for text in ax.texts}
    points = pd.DataFrame(ax.collections[-1].get_offsets())
    assert (points.groupby(found.labels).std().mean() < points.std() / 5).all()


def test_levels_share_their_positions_and_a_large_network_shows_its_nodes_in_discs(monkeypatch):
    X, coarse, _ = groups_of_groups()
    found = find_communities(X, random_state=0)
    first, last = drawn(found, level=0), drawn(found, level=-1)
    for ax, labels in ((first, found.levels[0]), (last, found.levels[-1])):
        assert [int(legend(ax)[colour]) for colour in colours(ax)] == labels.tolist()
    np.testing.assert_array_equal(*(ax.collections[-1].get_offsets() for ax in (first, last)))

    monkeypatch.setattr(positions, "MAX_NODES_DRAWN_WHOLE", 100)
    ax = drawn(found, color_by=coarse)
    assert [int(legend(ax)[colour]) for colour in colours(ax)] == coarse.tolist()
    discs, points = ax.collections[1].get_paths(), ax.collections[-1].get_offsets()
    assert all(discs[c].contains_point(at) for c, at in zip(found.labels, points, strict=True))
