"""`find_communities` and `MaskedSymNMF` read what the command reads, and speak of arguments."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from plain_networks import edges_of, unknown_of
from scipy import sparse
from surveys import Survey, as_csv

from masked_symnmf import Mask, MaskedSymNMF, find_communities
from masked_symnmf.errors import InputError
from masked_symnmf.io.formats import objects
from masked_symnmf.io.library import as_network
from masked_symnmf.io.loaded import Loaded

pytestmark = pytest.mark.filterwarnings("error")

SURVEY = Survey()
NAN = np.nan
ANSWERS = np.array([[0, 1, 2, 0], [NAN, NAN, NAN, NAN], [NAN, NAN, NAN, NAN], [NAN, 0, 1, 0]])
TWO_TRIANGLES = [("a", "b"), ("b", "c"), ("a", "c"), ("d", "e"), ("e", "f"), ("d", "f")]


def named(X, *mask, **options):
    network = as_network(X, *mask, **options)
    return Loaded(network.matrix, list(network.names))


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array, pd.DataFrame, np.ndarray.tolist])
def test_blank_rows_and_one_sided_gaps(kind):
    found = named(kind(ANSWERS))
    assert edges_of(found) == {(0, 1): 1, (0, 2): 2, (2, 3): 1}
    assert unknown_of(found) == {(1, 2)}
    assert np.isnan(ANSWERS).sum() == 9  # the caller's own is as it was


def test_an_asymmetric_matrix_gives_the_larger_weight_and_a_triangle_needs_no_warning():
    X = np.array([[0, 1, 0], [3, 0, 2], [0, 0, 0]], dtype=np.float32)
    with pytest.warns(UserWarning, match=r"not symmetric.*repeats='max'") as caught:
        find_communities(X, 1)
    assert caught[0].filename == __file__
    assert edges_of(found := named(X, repeats="max")) == {(0, 1): 3, (1, 2): 2}
    assert found.matrix.adjacency.dtype == np.float32
    assert edges_of(named(X, repeats="sum")) == {(0, 1): 4, (1, 2): 2}
    assert edges_of(named(np.triu(X))) == {(0, 1): 1, (1, 2): 2}


def test_a_symmetric_frame_with_other_names_on_its_columns_keeps_its_order():
    X = pd.DataFrame([[1, 2, 0], [2, 0, 3], [0, 3, 0]], index=list("cab"), columns=list("xyz"))
    with pytest.warns(UserWarning, match="matched by position"):
        found = named(X)
    assert found.names == list("cab")
    assert (found.matrix.adjacency.toarray() == X.to_numpy()).all()


def test_hidden_entries_of_a_frame_raise_no_doubt():
    X = pd.DataFrame([[0, 1, -9], [1, 0, 1], [99, 1, 0]], index=list("abc"), columns=list("abc"))
    found = named(X, Mask.unknown_pairs(3, [(0, 2)]))
    assert (edges_of(found), unknown_of(found)) == ({("a", "b"): 1, ("b", "c"): 1}, {("a", "c")})


@pytest.mark.parametrize("as_path", [str, lambda path: path])
@pytest.mark.filterwarnings("ignore:the communities may be chance", "ignore:observation is tied")
def test_paths_for_the_network_and_its_lists(save, as_path, capsys):
    edges, people = save(as_csv(SURVEY.edges)), save("\n".join(SURVEY.named), "people")
    found = find_communities(
        as_path(edges), 2, surveyed=as_path(people), random_state=0, verbose=True
    )
    assert found.nodes == sorted(SURVEY.people)
    assert len(found.missing_edges(99)) == len(SURVEY.unknown)
    assert "as an edge list" in capsys.readouterr().err


def test_the_estimator_fits_a_file_as_it_fits_its_matrix(save):
    path = save(as_csv(SURVEY.roster("id")))
    with pytest.warns(UserWarning, match="not symmetric"):
        of_file = MaskedSymNMF(2).fit(path)
    read = as_network(path, repeats="max")
    network, names = read.matrix, read.names
    of_matrix = MaskedSymNMF(2).fit(network.adjacency, mask=network.mask)
    assert (of_file.nodes_, of_matrix.nodes_, of_file.n_features_in_) == (names, None, 14)
    np.testing.assert_array_equal(of_file.U_, of_matrix.U_)


@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_the_weights_of_a_graph(library):
    def graph(**attributes):
        made = nx.Graph([("a", "b", attributes), ("b", "c", {})])
        if library == "networkx":
            return made
        return pytest.importorskip("igraph").Graph.from_networkx(made, vertex_attr_hashable="name")

    def weight(X, **options):
        return edges_of(named(X, **options))["a", "b"]

    assert [weight(graph(**{key: 5})) for key in ("weight", "Weight", "weights", "value")] == [
        5
    ] * 4
    assert weight(graph(weight=5, calls=7), weight="calls") == 7
    assert weight(graph(weight=5), weight=None) == 1
    assert weight(graph(value="high", year=2020)) == 1
    with pytest.warns(UserWarning, match=r"without weights, but has 'calls'.*weight=None"):
        assert weight(graph(calls=7)) == 1
    with pytest.raises(InputError, match=r"no 'cals'.*'calls'"):
        weight(graph(calls=7), weight="cals")


def test_errors_name_arguments():
    rows = [(["friend", "kin", "work"][at % 3], *pair) for at, pair in enumerate(SURVEY.edges)]
    frame = pd.DataFrame(rows, columns=["relation", "who", "whom"])
    with pytest.raises(InputError, match=r"columns=\[2, 3\]") as caught:
        find_communities(frame, 2)
    assert "--" not in str(caught.value)
    assert edges_of(named(frame, columns=["who", "whom"])) == SURVEY.edges
    with pytest.raises(InputError, match="`layout` must be"):
        named(frame, layout="wide")
    with pytest.raises(TypeError, match="surveied"):
        find_communities(np.eye(3), surveied=None)


def test_untitled_columns_keep_the_numbers_that_pandas_gives_them():
    frame = pd.DataFrame([(9, "a", "b", 2), (8, "b", "c", 3)])
    assert edges_of(named(frame, columns=[1, 2], weight=3)) == {("a", "b"): 2, ("b", "c"): 3}


def test_doubts_about_names_are_warnings():
    frame = pd.DataFrame([*TWO_TRIANGLES, ("a ", "f")], columns=["source", "target"])
    with pytest.warns(UserWarning, match="'a' and 'a ' were taken for the same node"):
        assert named(frame).names == list("abcdef")
    with pytest.warns(UserWarning, match="added 1 node from `surveyed`.*'ff'"):
        assert "ff" in named(frame[:-1], surveyed=[*"abcde", "ff"]).names
    with pytest.warns(UserWarning, match="the titles 'a', 'b' of X look like an edge"):
        named(lost := pd.DataFrame(TWO_TRIANGLES[1:], columns=TWO_TRIANGLES[0]))
    assert len(edges_of(named(lost, header=False))) == 6


def test_names_keep_their_types():
    frame = pd.DataFrame({"ego": [1, 2, 10], "alter": [2, 10, None], "year": [2020] * 3})
    assert [(type(name), name) for name in named(frame).names] == [(int, 1), (int, 2), (int, 10)]
    assert named(pd.DataFrame({"from": [(0, 1)], "to": [(0, 0)]})).names == [(0, 0), (0, 1)]
    assert named(pd.DataFrame({"id": [1, 2], "friends": [[2, 3], []]})).names == [1, 2, 3]


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.sample(frac=1, random_state=0),
        lambda frame: frame.rename_axis("row"),
        lambda frame: frame.set_axis([f"e{at}" for at in frame.index]),
        lambda frame: frame.set_index("who"),
        lambda frame: frame.assign(weight=1).set_index(["who", "whom"]),
        lambda frame: frame.astype("category"),
    ],
)
def test_an_index_is_read_only_if_it_holds_nodes(change):
    frame = pd.DataFrame(list(SURVEY.edges), columns=["who", "whom"])
    assert edges_of(named(change(frame))) == SURVEY.edges


def test_a_long_frame_is_read_as_a_short_one(monkeypatch):
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.integers(40, size=(300, 2)), columns=["ego", "alter"])
    frame = frame.assign(weight=random.choice([0, 0.5, 2, NAN, -99], 300))
    frame.loc[7, "alter"] = None
    short = named(frame, missing_code=-99)
    monkeypatch.setattr(objects, "BULK_ROWS", 16)
    long = named(frame, missing_code=-99)
    assert (long.names, edges_of(long), unknown_of(long)) == (
        short.names,
        edges_of(short),
        unknown_of(short),
    )


def test_measurements_are_refused():
    with pytest.raises(InputError, match="not a network"):
        find_communities(pd.DataFrame(np.random.default_rng(0).random((60, 2))), 2)


@pytest.mark.parametrize(
    "rows",
    [
        [["id", 1, 2, 3], ["1", 0, 1, 0], ["2", 1, 0, 1], ["3", 0, 1, 0]],
        [[None, "from", "to"], [1, "1", "2"], [2, "2", "3"]],
    ],
)
def test_titles_that_were_read_as_a_row_make_no_text_of_numbers(rows):
    assert as_network(pd.DataFrame(rows)).names == [1, 2, 3]


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
def test_the_weights_of_a_plain_matrix_are_judged_too(kind):
    places = np.random.default_rng(0).random(12)
    with pytest.warns(UserWarning, match="look like distances"):
        assert as_network(kind(abs(places - places[:, None]))).names == range(12)
    ties = nx.to_numpy_array(nx.karate_club_graph())
    ties[3, 7] = ties[7, 3] = 1e300
    with pytest.warns(UserWarning, match=r"pair \(3, 7\) dwarfs"):
        as_network(kind(ties))
