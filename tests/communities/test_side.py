"""Attributes and known members."""

import warnings

import numpy as np
import pandas as pd
import plain
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from sklearn.metrics import adjusted_rand_score as ari

from masked_symnmf import find_communities
from masked_symnmf.cli.main import main
from masked_symnmf.communities.model import neighbours
from masked_symnmf.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore:.*(chance|unassigned|known label):UserWarning")

N = 240
TEAM = np.random.default_rng(0).integers(4, size=N)
NAMES = [f"p{i}" for i in range(N)]
LONERS = np.arange(12)


def network(inside, between):
    chance = np.where(TEAM[:, None] == TEAM, inside, between)
    X = plain.symmetric(np.random.default_rng(1).random((N, N)) < chance) * 1.0
    X[LONERS] = X[:, LONERS] = 0
    return X


WEAK, CLEAR = network(0.06, 0.006), network(0.3, 0.01)


def attributes(kind):
    random = np.random.default_rng(2)
    if kind == "numbers":
        values = np.eye(4, 9)[TEAM] * 4 + random.standard_normal((N, 9))
        return np.where(random.random(values.shape) < 0.05, np.nan, values)
    if kind == "words":
        usual = np.arange(400) % 4 == TEAM[:, None]
        return sparse.csr_array(random.random((N, 400)) < np.where(usual, 0.1, 0.005))
    columns = {"desk": np.array(list("NESW"))[TEAM] if kind == "categories" else TEAM * 7}
    return pd.DataFrame(columns | {"noise": random.random(N)}).sample(frac=1, random_state=0)


@pytest.mark.parametrize("kind", ["numbers", "words", "categories", "codes"])
def test_attributes_mend_weak_edges_and_place_nodes_that_have_none(kind):
    alone = find_communities(WEAK, 4, random_state=0)
    found = find_communities(WEAK, 4, attributes=attributes(kind), random_state=0)
    assert ari(TEAM, found.labels) > ari(TEAM, alone.labels) + 0.15
    assert alone.attribute_weight is None
    assert found.attribute_weight > 0
    assert (found.labels[LONERS] >= 0).all()
    assert 0 < found.confidence[LONERS].max() < found.confidence.max()
    assert np.isfinite(found.score_pairs([(0, 1), (0, 50), (50, 51)])).all()
    assert np.allclose(found.memberships.sum(axis=1), 1)
    assert any(np.array_equal(level, found.labels) for level in found.levels)


@pytest.mark.parametrize(
    "useless",
    [
        np.random.default_rng(3).random((N, 30)),
        sparse.eye_array(N),
        np.ones(N),
        np.full((N, 2), np.nan),
        pd.DataFrame({"name": NAMES, "id": np.argsort(np.argsort(TEAM, kind="stable"))}),
    ],
    ids=["noise", "identity", "constant", "gaps", "ids"],
)
def test_attributes_that_say_nothing_get_no_weight_and_change_nothing(useless):
    found = find_communities(CLEAR, attributes=useless, random_state=0)
    assert found.attribute_weight == 0
    assert np.array_equal(found.confidence, find_communities(CLEAR, random_state=0).confidence)


def test_a_wild_value_does_not_flatten_its_column():
    age = TEAM + np.random.default_rng(0).normal(0, 0.3, N)
    wild = np.where(np.arange(N) == 50, 9999, age)
    weights = [find_communities(CLEAR, attributes=each).attribute_weight for each in (age, wild)]
    assert weights[1] > 0.75 * weights[0] > 0


def test_an_attribute_that_only_follows_the_mask_gets_no_weight():
    site = np.arange(N) % 3
    found = find_communities(CLEAR, mask=site[:, None] == site, attributes=site.astype(str))
    assert found.attribute_weight == 0


def test_many_nodes_find_their_likes_in_small_groups(monkeypatch):
    monkeypatch.setattr(neighbours, "_COMPARISONS", 1)
    kind = np.arange(3000) % 10
    pairs = neighbours.alike_pairs(3 * np.eye(10, dtype=np.float32)[kind], np.full(10, 0.7))
    assert set(pairs[:, 0]) == set(range(3000))
    assert np.mean(kind[pairs[:, 0]] == kind[pairs[:, 1]]) > 0.95


def test_known_labels_are_kept_and_other_communities_still_found():
    red, blue = np.flatnonzero(TEAM < 2)[::8], np.flatnonzero(TEAM == 2)[::8]
    known = dict.fromkeys(red.tolist(), "red") | dict.fromkeys(blue.tolist(), "blue")
    found = find_communities(CLEAR, known_labels=known, random_state=0)
    linked = CLEAR.any(axis=1)
    assert ari(np.maximum(TEAM, 1)[linked], found.labels[linked]) == 1
    assert found.label_names[0] == "red"
    assert sorted(found.label_names, key=str) == [None, "blue", "red"]
    assert (found.confidence[list(known)] == 1).all()


@settings(max_examples=20)
@given(
    st.dictionaries(st.integers(0, N - 1), st.sampled_from("abcdef"), min_size=1, max_size=30),
    st.sampled_from(["auto", 1, 3, 6]),
    st.sampled_from([1, 8]),
    st.booleans(),
)
def test_any_known_labels_stay_whole_and_apart(known, count, min_size, with_words):
    words = attributes("words") if with_words else None
    options = {"attributes": words, "known_labels": known, "min_size": min_size, "random_state": 0}
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = find_communities(WEAK, count, **options)
    assert all(issubclass(w.category, UserWarning) for w in caught)
    assert {node: found.label_names[found.labels[node]] for node in known} == known
    distinct = len(set(known.values()))
    assert len(set(found.labels[list(known)])) == distinct
    assert found.memberships.shape == (N, found.n_communities)
    if count != "auto":
        assert found.n_communities <= max(count, distinct)
        assert any("labels are known" in str(w.message) for w in caught) == (distinct > count)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"attributes": np.ones((5, 2))}, "a row for each of the 240"),
        ({"attributes": np.full(N, np.inf)}, "infinite"),
        ({"attributes": pd.DataFrame({"a": 1}, NAMES)}, "no row is named"),
        ({"known_labels": {N: "a"}}, "no node 240"),
        ({"known_labels": [1, 2]}, "map nodes to labels"),
    ],
)
def test_bad_side_information_is_named(options, message):
    with pytest.raises(InputError, match=message):
        find_communities(CLEAR, **options)


def test_a_file_of_known_members_without_a_label_is_not_passed_over(tmp_path):
    (tmp_path / "known.csv").write_text("node,label\n0,\n1,\n")
    with pytest.warns(UserWarning, match="known.csv gives no node a label"):
        find_communities(CLEAR, 4, known_labels=tmp_path / "known.csv")


@pytest.mark.parametrize("long", [False, True], ids=["a row a node", "a row a word"])
def test_the_command_takes_both_and_scores_the_rest(tmp_path, monkeypatch, capsys, long):
    monkeypatch.chdir(tmp_path)
    names = np.array(NAMES)
    edges = pd.DataFrame(names[np.argwhere(np.triu(CLEAR, 1))], columns=["source", "target"])
    people = pd.DataFrame({"node": names, "desk": np.array(list("NESW"))[TEAM]})
    truth = pd.DataFrame({"node": names, "label": [f"team {team}" for team in TEAM]})
    more = people.assign(desk=people["desk"] + "2")
    about = pd.concat([people, more]) if long else people.assign(age=np.arange(N) % 70 + 0.5)
    for name, table in {"e": edges, "a": about, "t": truth, "k": truth[20:40]}.items():
        table.to_csv(f"{name}.csv", index=False)
    side = ["--attributes", "a.csv", "--known", "k.csv", "--labels", "t.csv"]
    assert main(["detect", "e.csv", *side, "-o", "out.csv"]) == 0
    written = pd.read_csv("out.csv", index_col="node")
    assert written["label"][names].tolist() == truth["label"].tolist()
    said = capsys.readouterr().err
    assert "AMI 1.000" in said
    assert "cover 220 of 240" in said
    assert "attributes count as much as" in said
    assert main(["detect", "e.csv", "--attributes", "t.csv", "--labels", "t.csv"]) != 0


@pytest.mark.parametrize("sizes", [(5, 5), (6, 4), (4, 6), (5, 5, 5)])
def test_an_attribute_places_a_node_with_no_edge_among_few(sizes):
    team = np.repeat(np.arange(len(sizes)), sizes)
    X = (team[:, None] == team) * 1.0
    X[0, -2] = X[-2, 0] = 1
    X[-1] = X[:, -1] = 0
    for count in (len(sizes), "auto"):
        found = find_communities(X, count, attributes=team.astype(str), random_state=0)
        assert ari(team, found.labels) == 1
