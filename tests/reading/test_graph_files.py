"""Pajek, UCINET DL, GEXF, GraphML, SIF and .mat, as their programs and their users write them."""

import gzip
import io
import zipfile

import networkx as nx
import numpy as np
import pytest
from graph_files import EDGES, FILES, NAMES, WEIGHTS, gexf, graphml, mat
from plain_networks import edges_of, unknown_of
from reading_helpers import doubts, read_labels, read_network, said
from scipy import sparse
from surveys import as_xlsx

from masked_symnmf.errors import InputError


@pytest.mark.parametrize("form", FILES)
def test_every_form_gives_the_same_network(save, form):
    content = FILES[form]
    variants = [content]
    if isinstance(content, str):
        variants += [
            content.replace("\n", "\r\n").encode("utf-16"),
            gzip.compress(content.encode()),
        ]
    for variant in variants:
        named = read_network(save(variant, "network"))
        assert named.names == NAMES
        assert edges_of(named) == (dict.fromkeys(EDGES, 1) if "unweighted" in form else EDGES)
        assert not doubts(named)


@pytest.mark.parametrize("write", [nx.write_pajek, nx.write_gexf, nx.write_graphml, nx.write_gml])
def test_as_networkx_writes_them(save, write):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(["007", "7", "é <&>", "O'Neil", "alone"])
    graph.add_weighted_edges_from([("007", "7", 1), ("7", "007", 2.5), ("O'Neil", "é <&>", 1e-5)])
    write(graph, file := io.BytesIO())
    named = read_network(save(file.getvalue(), "graph"))
    assert set(named.names) == set(graph)
    assert edges_of(named) == {("007", "7"): 2.5, ("O'Neil", "é <&>"): 1e-5}


@pytest.mark.parametrize("form", ["GraphML from yEd", "GraphML from Cytoscape", "GEXF", "Pajek"])
def test_lists_may_use_the_names_or_the_files_own_ids(save, form):
    path = save(FILES[form], "network")
    own = {name: key for key, name in read_network(path).aliases.items()}
    for spell in (str, own.get):
        surveyed = save("\n".join(map(spell, NAMES[:3])), "list")
        named = read_network(path, surveyed=surveyed)
        assert (named.names, unknown_of(named)) == (NAMES, {("Di", "Ed")})


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2\n',
        gexf('<node id="1" label="a"/><node id="2" label="a"/>', '<edge source="1" target="2"/>'),
    ],
)
def test_nodes_that_share_a_label_are_not_merged(save, text):
    named = read_network(save(text))
    assert edges_of(named) == {("1", "2"): 1}
    assert "keep their ids" in doubts(named)[0]


def test_a_graph_inside_a_node_is_kept_and_its_box_is_not(save):
    inner = '<graph><node id="b"/><node id="c"/><edge source="b" target="c"/></graph>'
    named = read_network(
        save(graphml(f'<node id="box">{inner}</node><edge source="a" target="b"/>'))
    )
    assert (named.names, len(edges_of(named))) == (["a", "b", "c"], 2)
    assert "'box'" in said(named)


def test_parallel_edges_that_share_a_key_all_count(save):
    edge = '<edge id="e" source="a" target="b"><data key="k">0</data></edge>'
    text = graphml(edge * 3, '<key id="k" for="edge" attr.name="key"/>')
    assert edges_of(read_network(save(text), repeats="sum")) == {("a", "b"): 3}


def test_a_variable_of_a_mat_file_can_be_chosen(save):
    path = save(mat(A=WEIGHTS, B=2 * WEIGHTS, info=np.ones((5, 2))))
    with pytest.raises(InputError, match=r"'A', 'B'.*--sheet"):
        read_network(path)
    assert (read_network(path, sheet="B").matrix.adjacency.toarray() == 2 * WEIGHTS).all()


INCIDENCE = np.array([[1, 1, 0], [1, 0, 0], [0, 1, 1], [0, 0, 1], [1, 0, 1]])
CELLS = [(row + 1, column + 1) for row, column in np.argwhere(INCIDENCE).tolist()]
LINES = "".join(f"{row} {column}\n" for row, column in CELLS)
GRID = "".join(" ".join(map(str, row)) + "\n" for row in INCIDENCE)
TWO_MODE = {
    "KONECT": ("% bip unweighted\n% 8 5 3\n" + LINES, False),
    "DL matrix": ("dl nr=5, nc=3\ndata:\n" + GRID, False),
    "DL edges": ("DL NR=5 NC=3 FORMAT=EDGELIST2\nDATA:\n" + LINES, False),
    "bare table": (GRID, True),
    "numbered table": (
        ",1,2,3\n"
        + "".join(f"{at},{','.join(map(str, row))}\n" for at, row in enumerate(INCIDENCE, 1)),
        True,
    ),
    "Matrix Market": ("%%MatrixMarket matrix coordinate pattern general\n5 3 8\n" + LINES, True),
    "mat": (mat(B=sparse.csc_array(INCIDENCE)), True),
}


@pytest.mark.parametrize("form", TWO_MODE)
def test_two_modes_are_never_merged(save, form):
    content, must_be_stated = TWO_MODE[form]
    if must_be_stated:
        with pytest.raises(InputError, match="--layout two-mode"):
            read_network(save(content))
    named = read_network(save(content), layout="two-mode" if must_be_stated else None)
    assert set(edges_of(named)) == {(f"column {j}", f"row {i}") for i, j in CELLS}


def test_two_modes_with_names(save):
    path = save("person,fair,dance,vote\nann,x,x,\nbo,,x,\ncy,,,x\n")
    with pytest.raises(InputError, match="--layout two-mode"):
        read_network(path)
    expected = {("ann", "fair"), ("ann", "dance"), ("bo", "dance"), ("cy", "vote")}
    assert set(edges_of(read_network(path, layout="two-mode"))) == expected

    path = save("user,item\n1,1\n1,2\n2,1\n")
    with pytest.raises(InputError, match="--layout two-mode"):
        read_network(path)
    assert read_network(path, layout="two-mode").names == ["item 1", "item 2", "user 1", "user 2"]
    pajek = read_network(save("*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n"))
    assert set(edges_of(pajek)) == {("1", "3"), ("1", "5"), ("2", "4")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: '3' is not a number from 1 to 2"),
        ("*Vertices 2\n*Edges\n1 2 heavy\n", "the weight 'heavy' is not a number"),
        ("*Vertices 2\n*Arcs\n1 2 -1\n", "the weight '-1' is negative"),
        ("*Vertices 2\n*Matrix\n0 1 1\n", "3 entries, and must have 2 by 2"),
        ("*Network a\n*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2\n", "several networks"),
        ("*Vertices 19000000\n*Edges\n1 2\n", "claims 19,000,000 nodes for 1 entries"),
        ("DL N=3\nDATA:\n0 1 0\n1 0 0\n", "6 entries, and its header promises 9"),
        ("DL N=2 NM=2\nDATA:\n0 1 1 0 0 1 1 0\n", "2 matrices"),
        ("DL N=3\nLABELS: a b\nDATA:\n0 1 0 1 0 0 0 0 0\n", "2 labels for 3 nodes"),
        ("DL N=2 FORMAT=EDGELIST1\nDATA:\n1 5\n", "'5' is not one of its 2 nodes"),
        ("DL N=2 FORMAT=BLOCKMATRIX\nDATA:\n1\n", "'blockmatrix' cannot be read"),
        ("DL N=19000000 FORMAT=EDGELIST1\nDATA:\n1 2\n", "claims 19,000,000 nodes"),
        ("DL N=9000\nDATA:\n1\n", "header promises 81,000,000"),
        ("%%MatrixMarket matrix coordinate pattern general\n19000000 19000000 1\n1 2\n", "claims"),
        (graphml("</graph><graph>"), "it holds 2 graphs"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml('<edge source="a"/>'), "one edge has no target"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + gexf("", ""), "XML entities"),
        (
            gexf("", '<edge source="a" target="b" weight="heavy"/>'),
            "the weight 'heavy' is not a number",
        ),
        (mat(note="text"), "no matrix of real numbers"),
        (mat(A=WEIGHTS)[:200], "not valid MATLAB"),
        (mat(A=np.zeros((3000, 3000))), "expands to over 100 times"),
        (mat(A=-WEIGHTS), "not negative.*--weights-are signed"),
        (mat(A=WEIGHTS).replace(b"MATLAB 5.0", b"MATLAB 7.3"), "-v7"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_faults_are_named(save, content, message):
    with pytest.raises(InputError, match=message):
        read_network(save(content))


def test_a_sif_file_with_one_target_a_line_is_known_by_its_name(save):
    path = save("a b\tbinds\tc\nc\tblocks\td\nlone\n", "net.SIF")
    assert read_network(path).names == ["a b", "c", "d", "lone"]
    with pytest.raises(InputError, match="line 2: SIF needs"):
        read_network(save("a pp b\nc pp\n"), layout="sif")


def test_labels_from_an_attribute_of_a_gexf_file(save):
    labels = read_labels(save(FILES["GEXF"]), NAMES, column="team")
    assert labels == dict.fromkeys(NAMES, "red") | {"Ann Li": "blue"}


def rewritten(book, change):
    with (
        zipfile.ZipFile(io.BytesIO(book)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return file.getvalue()


def test_a_strict_workbook_and_an_escaped_line_end(save):
    def make_strict(part):
        for name in (b"spreadsheetml", b"officeDocument"):
            usual = b"schemas.openxmlformats.org/%b/2006/" % name
            part = part.replace(usual, b"purl.oclc.org/ooxml/%b/" % name)
        return part.replace(b"bo!", b"bo_x000D_")

    book = rewritten(as_xlsx([["from", "to"], ["ann", "bo"], ["bo!", "cy"]]), make_strict)
    assert read_network(save(book)).names == ["ann", "bo", "cy"]
