import gzip
import io
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
from plain_networks import edges_of, unknown_of
from reading_helpers import read_labels, read_network
from scipy import sparse
from scipy.io import mmwrite

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits

MATRIX = ",a,b,c,d\na,0,1.5,0,1\nb,1.5,0,NA,0\nc,0,NA,0,2\nd,1,0,2,0\n"
EDGES = {("a", "b"): 1.5, ("a", "d"): 1, ("c", "d"): 2}
LINES = MATRIX.splitlines()
MATRICES = {
    "clean": MATRIX,
    "named corner": "id" + MATRIX,
    "no corner": MATRIX[1:].replace(",", " "),
    "no row names": "\n".join(line.split(",", 1)[1] for line in LINES),
    "blank for NA": MATRIX.replace("NA", ""),
    "title": "Contacts,,,,\n\n" + MATRIX,
    "semicolons": MATRIX.replace(",", ";").replace(".", ","),
    "rows in another order": "\n".join([LINES[0], *LINES[:0:-1]]),
    "columns reversed": "\n".join(",".join(line.split(",")[::-1]) for line in LINES),
    "titles in capitals": MATRIX.replace(LINES[0], LINES[0].upper()),
    "remarks": MATRIX.replace("\n", ",ok\n"),
    "totals": MATRIX.replace("\n", ",9\n").replace("9", "Total", 1) + "Total,1,1,1,1,4\n",
    "lower triangle": ",a,b,c,d\na,-\nb,1.5,-\nc,0,NA,-\nd,1,0,2,-\n",
    "upper triangle": ",a,b,c,d\na,,1.5,0,1\nb,,,NA,0\nc,,,,2\nd,,,,\n",
    "directed": MATRIX.replace("d,1,0,2", "d,0,0,1"),
}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("form", MATRICES)
def test_matrix_forms(save, form):
    named = read_network(save(MATRICES[form]))
    assert named.names == list("abcd")
    assert edges_of(named) == EDGES
    assert unknown_of(named) == {("b", "c")}


@pytest.mark.parametrize(
    "text",
    [
        ",1,2\n1,0,3\n2,3,0\n",
        ",1,2,3\n1,0,3,0\n2,3,0,0\n3,0,0,0\n",
        '"","X1","X2","X3"\n"1",0,3,0\n"2",3,0,0\n"3",0,0,0\n',
        "0 3 0 0\n3 0 0 0\n0 0 0 0\n0 0 0 0\n",
    ],
)
def test_matrices_of_numbered_nodes(save, text):
    assert edges_of(read_network(save(text))) == {("1", "2"): 3}


def test_a_first_row_of_weights_is_not_taken_for_names(save):
    text = "0 %s\n1 0 0 0\n2 0 0 7\n%s 0 7 0\n"
    assert len(edges_of(read_network(save(text % ("1 2 5", 5))))) == 4
    with pytest.raises(InputError, match="--header"):
        read_network(path := save(text % ("1 2 3", 3)))
    assert edges_of(read_network(path, header=True)) == {("2", "3"): 7}
    assert len(edges_of(read_network(path, header=False))) == 4


def test_blank_rows_of_a_matrix_are_people_who_did_not_answer(save):
    named = read_network(save(",a,b,c,d\na,0,1,1,0\nb,,,,\nc,,,,\nd,0,0,1,0\n"))
    assert edges_of(named) == {("a", "b"): 1, ("a", "c"): 1, ("c", "d"): 1}
    assert unknown_of(named) == {("b", "c")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX.replace("c,0,NA", "c,-1,NA"), "line 4, column 'a': the weight '-1' is negative"),
        (MATRIX.replace("1.5,0,1\n", "1.5,0\n"), "line 2: too short"),
        (MATRIX.replace("1.5,0,1\n", "1,5,0,1\n"), "line 2: more than 4 weights"),
        (MATRIX.replace("\nd,", "\ne,"), "line 5: the row 'e' has no column"),
        (MATRIX.replace("\nd,", "\nc,"), "line 5: the row 'c' comes twice"),
        (",x,y,z\na,1,0,1\nb,0,1,1\n", "--layout two-mode"),
    ],
)
def test_matrix_faults(save, text, message):
    with pytest.raises(InputError, match=message):
        read_network(save(text))


def test_a_workbook_is_read_as_its_author_sees_it(save):
    rows = [[], [None, "Wave 1"], [None, "From", "To", "Weight"]]
    rows += [[None, 7, "007", 1.125], [None, 7.0, "x", "2"], [None, "x", "y", None]]
    named = read_network(save(workbook(Notes=[["Read me"]], Data=rows), "book.xlsx"))
    assert edges_of(named) == {("007", "7"): 1.125, ("7", "x"): 2}
    assert unknown_of(named) == {("x", "y")}


def test_a_formula_without_a_value_is_not_a_blank(save):
    path = save(workbook(S=[["from", "to", "weight"], ["a", "b", 1], ["b", "c", "=C2*2"]]))
    with pytest.raises(InputError, match="row 3: the weight '=C2"):
        read_network(path)


def test_two_sheets_of_edges_need_a_choice(save):
    path = save(workbook(One=[["from", "to"], ["a", "b"]], Two=[["from", "to"], ["c", "d"]]))
    with pytest.raises(InputError, match="--sheet"):
        read_network(path)
    assert read_network(path, sheet="Two").names == ["c", "d"]


def test_one_workbook_can_hold_every_file(save):
    path = save(workbook(Unknown=[["from", "to"], ["a", "c"]], Edges=[["a", "b"], ["b", "c"]]))
    named = read_network(path, unknown=path)
    assert (len(edges_of(named)), unknown_of(named)) == (2, {("a", "c")})


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("kind", [np.array, sparse.coo_array])
def test_matrix_market_as_scipy_writes_it(tmp_path, kind, symmetry):
    matrix = np.triu(np.random.default_rng(0).integers(0, 3, (12, 12)) / 4, 1)
    matrix[:, -1] = 0
    matrix += matrix.T
    mmwrite(tmp_path / "m.mtx", kind(matrix), symmetry=symmetry)
    named = read_network(tmp_path / "m.mtx")
    assert named.names == [str(node) for node in range(1, 13)]
    assert (named.matrix.adjacency.toarray() == matrix).all()


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("3 3 2\n2 1 1\n3 1 -1\n", "line 4: the weight '-1' is negative"),
        ("3 3 1\n2 1 1,5\n", "line 3: the weight '1,5' is not a number"),
        ("3 3 1\n4 1 1\n", "line 3: '4' is not a node number from 1 to 3"),
        ("3 3 2\n2 1 1\n", "1 entries, but its header promises 2"),
        ("3 3 99999999999\n2 1 1\n", "header promises 99,999,999,999"),
        ("3 4 1\n2 1 1\n", "must be square"),
        ("1000000000 1000000000 1\n2 1 1\n", "1,000,000,000 nodes, and the limit is 20,000,000"),
    ],
)
def test_matrix_market_faults(save, rest, message):
    with pytest.raises(InputError, match=message):
        read_network(save("%%MatrixMarket matrix coordinate real general\n" + rest))


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml])
def test_gml_and_graphml_as_networkx_writes_them(save, write, packed):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(["007", "7", "é <&>", "alone"], team="x")
    graph.add_weighted_edges_from([("007", "7", 1), ("7", "007", 2.5), ("7", "é <&>", 1e-5)])
    write(graph, file := io.BytesIO())
    path = save(gzip.compress(file.getvalue()) if packed else file.getvalue(), "graph")
    named = read_network(path)
    assert set(named.names) == set(graph)
    assert edges_of(named) == {("007", "7"): 2.5, ("7", "é <&>"): 1e-5}
    assert read_labels(path, graph, column="team") == dict.fromkeys(graph, "x")


GML = "graph [\nnode [ id 1 ]\nnode [ id 2 ]\nedge [ source 1 target 2 %s ]\n%s]\n"
GRAPHML = """<graphml><key id="w" for="edge" attr.name="weight" attr.type="double">%s</key>
<graph edgedefault="undirected"><node id="1"/><node id="2"/>
<edge source="1" target="2">%s</edge></graph></graphml>"""


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        (GML % ("", "edge [ source 1 target 2 ]"), 1),
        (GML % ("value 3", ""), 3),
        (GML % ("weight 2e-05", ""), 2e-5),
        (GML % ('weight 2e-05 kind "x"', ""), 2e-5),
        (GRAPHML % ("<default>4</default>", ""), 4),
    ],
)
def test_markup_as_other_programs_write_it(save, text, weight):
    assert edges_of(read_network(save(text))) == {("1", "2"): weight}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML % ("weight -2", ""), r"line 4, edge \('1', '2'\): the weight '-2' is negative"),
        (GRAPHML % ("", '<data key="w">x</data>'), "line 3, .*the weight 'x' is not a number"),
        ((GML % ("", ""))[:-3], "not valid GML"),
        (GRAPHML[:-3] % ("", ""), "not valid GraphML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + GRAPHML, "XML entities"),
    ],
)
def test_markup_faults(save, text, message):
    with pytest.raises(InputError, match=message):
        read_network(save(text))


def test_files_that_expand_without_end_are_refused(save):
    member = gzip.compress(b"1 2\n" * 2**20)
    with pytest.raises(InputError, match="expands to over 100 times"):
        read_network(save(member * 100))
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", b" " * (limits.FREE_EXPANSION_BYTES + 1))
    with pytest.raises(InputError, match="expands to over 100 times"):
        read_network(save(file.getvalue()))


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("MAX_BYTES", "a b\n"),
        ("MAX_LINES", "a b\n" * 4),
        ("MAX_LINE_BYTES", "a b\nab bc\n"),
        ("MAX_NODES", "a b\nc d\n"),
        ("MAX_MATRIX_NODES", MATRIX),
        ("MAX_MARKUP_BYTES", GML % ("", "")),
    ],
)
def test_each_limit_is_enforced(save, monkeypatch, limit, text):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match=r"limit(,| is) 3"):
        read_network(save(text))


def test_polblogs_with_its_undeclared_repeated_arcs(mirror):
    named = read_network(mirror / "polblogs/polblogs.gml")
    assert (len(named.names), named.matrix.adjacency.nnz) == (1490, 2 * 16715)


def test_the_facebook_file_as_it_is(mirror):
    path = mirror / "highschool/Facebook-known-pairs_data_2013.csv"
    adjacency, mask = read_network(path, unlisted="unknown").matrix
    assert (mask.n, adjacency.nnz) == (156, 2 * 1437)
    assert mask.observed_fraction == pytest.approx(4515 / 12090)
