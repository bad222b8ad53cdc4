import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from plain_networks import edges_of, unknown_of

from masked_symnmf.errors import InputError
from masked_symnmf.io.library import as_network
from masked_symnmf.io.loaded import Loaded
from masked_symnmf.network.mask import Mask

ROWS = [("c", "a", 2.0), ("a", "b", 1.0), ("b", "a", 0.5), ("b", "d", 3.0)]
EDGES = {("a", "c"): 2, ("a", "b"): 1, ("b", "d"): 3}


def graph():
    return nx.MultiDiGraph([(u, v, {"weight": weight}) for u, v, weight in ROWS])


def frame():
    matrix = nx.to_pandas_adjacency(nx.Graph([(*pair, {"weight": w}) for pair, w in EDGES.items()]))
    return matrix.loc[list("cabd"), list("dcba")]


INPUTS = {
    "networkx": graph,
    "igraph": lambda: pytest.importorskip("igraph").Graph.TupleList(ROWS, True, weights=True),
    "edge table": lambda: pd.DataFrame(ROWS, columns=["From", "To", "Weight"]).iloc[:, ::-1],
    "untitled edge table": lambda: pd.DataFrame(ROWS),
    "labelled matrix": frame,
}


def named(*arguments, **options):
    network = as_network(*arguments, **options)
    return Loaded(network.matrix, network.own_names)


@pytest.mark.parametrize("kind", INPUTS)
@pytest.mark.parametrize(
    ("observed", "unknown"),
    [
        ({}, ""),
        ({"surveyed": {"a", "b"}}, "cd"),
        ({"unknown_pairs": [("d", "a")]}, "ad"),
        ({"observed_pairs": [*EDGES, ("c", "d")]}, "ad bc"),
        ({"groups": pd.Series(dict.fromkeys("abcd", 1))}, ""),
    ],
)
def test_names_are_kept_and_masks_go_by_name(kind, observed, unknown):
    found = named(INPUTS[kind](), **observed)
    assert found.names == list("abcd" if "table" in kind else "cabd")
    assert edges_of(found) == EDGES
    assert unknown_of(found) == set(map(tuple, unknown.split()))


def test_a_mask_by_position_hides_whatever_it_covers():
    spoiled = graph()
    spoiled.add_edge("c", "a", weight=-1)
    found = named(spoiled, Mask.unknown_pairs(4, [(0, 1)]))
    assert edges_of(found) == {("a", "b"): 1, ("b", "d"): 3}


def test_a_labelled_mask_is_matched_by_name():
    assert unknown_of(named(graph(), frame().iloc[::-1] != 3)) == {("b", "d")}


def test_an_edge_table_gains_the_nodes_of_its_mask_and_nan_is_unknown():
    table = pd.DataFrame({"source": [10, 9], "target": [9, 2], "weight": [1, None]})
    with pytest.warns(UserWarning, match="added 1 node"):
        found = named(table, unknown_pairs=np.array([[2, 30]]))
    assert found.names == [2, 9, 10, 30]
    assert unknown_of(found) == {(2, 9), (2, 30)}


def test_a_plain_matrix_is_named_by_position():
    network = as_network(np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]]), surveyed=[0])
    assert network.own_names is None
    assert network.matrix.mask.observes([(0, 2), (1, 2)]).tolist() == [True, False]


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        (graph(), {"surveyed": ["a"]}, r"\('b', 'd'\) is an edge"),
        (graph(), {"surveyed": ["a", "z"]}, "'z', but the network has no such node"),
        (graph(), {"surveyed": pd.DataFrame({"node": ["a"]})}, r"\('b', 'd'\) is an edge"),
        (graph(), {"surveyed": pd.DataFrame({"age": [9], "node": ["a"]})}, "is an edge"),
        (graph(), {"surveyed": "ab"}, "cannot read ab"),
        (graph(), {"surveyed": 3}, "must be a collection"),
        (graph(), {"surveyed": [True, False, True, True]}, "Mask.surveyed"),
        (graph(), {"unknown_pairs": [("a", "b", "c")]}, "pairs of nodes"),
        (graph(), {"groups": [0, 0, 1, 1]}, "map each node"),
        (nx.Graph([(1, 2, {"weight": -1})]), {}, r"\(1, 2\) has the weight -1"),
        (nx.Graph([(1, 2, {"weight": "x"})]), {}, "is not a number"),
        (nx.Graph(), {}, "no nodes"),
        (pd.DataFrame({"from": ["a"], "to": [None]}), {}, "row 0: no node in column 'to'"),
        (pd.DataFrame({"from": ["a"], "to": ["b"], "met": [0]}), {}, "cannot tell"),
        (frame().rename(columns={"a": "z"}), {}, "the row 'a' has no column"),
    ],
)
def test_faults_are_named(X, options, message):
    with pytest.raises(InputError, match=message):
        as_network(X, **options)


def test_no_graph_library_is_imported_unless_passed():
    code = (
        "import sys; from masked_symnmf.io.library import as_network; "
        "as_network([[0, 1], [1, 0]]); "
        "sys.exit(bool({'networkx', 'igraph', 'pandas'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
