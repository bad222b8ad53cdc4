import codecs
import gzip
import re
import unicodedata

import numpy as np
import pytest
from plain_networks import edges_of, unknown_of
from reading_helpers import read_network, said

from masked_symnmf.errors import InputError

BODY = "Né A,Bo,1.5\nBo,Cy,2\nCy,Né A,1200\nDi,Bo,0.25\n"
CLEAN = "source,target,weight\n" + BODY
EDGES = {("Bo", "Né A"): 1.5, ("Bo", "Cy"): 2, ("Cy", "Né A"): 1200, ("Bo", "Di"): 0.25}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def each_row(change):
    rows = [line.split(",") for line in CLEAN.splitlines()]
    return "".join(",".join(change(cells, index)) + "\n" for index, cells in enumerate(rows))


FORMS = {
    "clean": CLEAN,
    "no header": BODY,
    "header in other words": "Wer,Wen,Gewicht\n" + BODY,
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("é", unicodedata.normalize("NFD", "é"), 1),
    "no-break space": CLEAN.replace(" ", "\xa0", 1),
    "gzip": gzip.compress(CLEAN.encode()),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("1200", "1.200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "excel's separator line": "sep=;\n" + EUROPEAN,
    "bars": CLEAN.replace(",", "|"),
    "spaces and quotes": CLEAN.replace("Né A", '"Né A"').replace(",", "  "),
    "spaces and decimal commas": EUROPEAN.replace("Né A", '"Né A"').replace(";", " "),
    "padding": CLEAN.replace(",", " , "),
    "title": "Who talks to whom,,\n,,\n" + CLEAN,
    "title without header": "Wave 2 (spring)\n" + BODY,
    "export details": "Exported,2024-01-05\nRows,4\n\n" + CLEAN,
    "comments": "# made, as ever, by script\n" + CLEAN.replace("Di", "% x\n#checked\nDi"),
    "header in a comment": "#" + each_row(lambda cells, _: cells[::-1]),
    "blank rows": CLEAN.replace("\n", "\n\n  \n,,\n"),
    "totals": CLEAN + "Total,,1203.75\n",
    "units": CLEAN.replace("weight\n", "weight\n,,min\n"),
    "joined files": CLEAN.replace("Di", "\ufeffsource,target,weight\nDi"),
    "all quoted": each_row(lambda cells, _: [f'"{cell}"' for cell in cells]),
    "columns reversed": each_row(lambda cells, _: cells[::-1]),
    "row numbers": each_row(lambda cells, at: [str(at or ""), *cells]),
    "row numbers of R": each_row(lambda cells, at: [str(at), *cells][not at :]),
    "remarks": each_row(lambda cells, at: [*cells, '"one, and\ntwo"' if at else "remarks"]),
    "empty first column": each_row(lambda cells, _: ["", *cells]).partition("\n")[2],
    "facts above the header": "#version,2,\n" + CLEAN,
    "empty last column": CLEAN.replace("\n", ",\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_ordinary_form_gives_the_clean_result(save, form):
    named = read_network(save(FORMS[form]))
    assert named.names == ["Bo", "Cy", "Di", "Né A"]
    assert edges_of(named) == EDGES
    assert not unknown_of(named)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0 1\n7 8\n", "0 1 7 8"),
        ("a b\nc d\n", "a b c d"),
        ("a b\n", "a b"),
        ("ann bob\ncy di\n", "ann bob cy di"),
        ("10 9\n9 100\n", "9 10 100"),
        ("007,7\n7,7.0\n1e3,1000\n", "7 007 1000 1e3 7.0"),
        ("NA,null\nnan,NA\nNone,N/A\nTrue,nan\n", "N/A NA None True nan null"),
        ("a|1 b|2\nb|2 c|3\n", "a|1 b|2 c|3"),
        ('"a,b",c;d\nc;d,"e""f"\nO\'N,c;d\n', "O'N a,b c;d e\"f"),
        ("#x,#y\n#y,z\n# a comment\n", "#x #y z"),
        ("a#1 b\nb c # checked\n", "a#1 b c"),
        ("node1 node2\nnode3 node4\n", "node1 node2 node3 node4"),
        ("node1 node2\nP3 P4\n", "P3 P4"),
        ("source target\ntarget sink\n", "sink source target"),
        ("user_1,user_2\nuser_3,user_4\nuser_4,user_5\n", "user_1 user_2 user_3 user_4 user_5"),
        ("V1,V2\nn1,n2\nn2,n3\n", "n1 n2 n3"),
        ("NA,null\n1,2\n2,3\n", "1 2 3 NA null"),
        ("a b\nname id\n", "a b id name"),
        ("a@x.org,b@x.org\nc@y.org,d@y.org\nd@y.org,c@y.org\n", "a@x.org b@x.org c@y.org d@y.org"),
        ("Edges from source to target\n1 2\n2 3\n", "1 2 3"),
        ("| from | to |\n|---|---|\n| a | b |\n", "a b"),
        ("Wer,Wen\n1,2\n2,3\n", "1 2 3"),
        ("i j\n1 2\n2 3\n", "1 2 3"),
        ("x,y\na,b\nb,c\n", "a b c x y"),
        ("Person A,Person B\nAnn Li,Bo Li\nBo Li,Cy\n", "Ann~Li Bo~Li Cy"),
        ("My first network\n1 2\n2 3\n", "1 2 3"),
        ("0 1 2\n1 2 1\n2 3 1\n", "0 1 2 3"),
        ("id,from,to\n1,a,b\n2,b,c\n", "a b c"),
        ("a\tb\nb c\nc\td\nd\ta\n", "a b c d"),
        ("1 2 {}\n2 3 {'weight': 2, 'kind': 'x'}\n", "1 2 3"),
    ],
)
def test_nodes_are_exactly_those_typed(save, text, names):
    assert read_network(save(text)).names == [name.replace("~", " ") for name in names.split()]


@pytest.mark.parametrize(("rule", "weight"), [("max", 6), ("min", 1), ("sum", 9), ("mean", 3)])
def test_repeats_become_one_edge_by_the_rule(save, rule, weight):
    named = read_network(save("a b 1\nb a 6\na b 2\nb c 4\nc c 5\n"), repeats=rule)
    assert edges_of(named) == {("a", "b"): weight, ("b", "c"): 4}
    assert "ignored 1 self-loop" in named.notes
    assert any(note.startswith("merged 2 ") and rule in note for note in named.notes)


def test_summing_with_loops_gives_a_plus_its_transpose(save):
    named = read_network(save("0 1\n1 0\n1 2\n2 2\n"), repeats="sum", loops=True)
    A = np.array([[0, 1, 0], [1, 0, 1], [0, 0, 1]])
    assert (named.matrix.adjacency.toarray() == A + A.T).all()


def test_blank_weights_are_unknown_and_zeros_are_known(save):
    path = save("a,b,1\nb,c,\nc,d,NA\na,d,0\n")
    assert unknown_of(read_network(path)) == {("b", "c"), ("c", "d")}
    listed_only = read_network(path, unlisted="unknown")
    assert unknown_of(listed_only) == {("b", "c"), ("c", "d"), ("a", "c"), ("b", "d")}
    assert edges_of(listed_only) == {("a", "b"): 1}


def test_ignoring_weights_that_mark_non_edges_is_warned_of(save):
    named = read_network(save("source,target,weight\na,b,5\nb,c,0\n"), weight="none")
    assert edges_of(named) == {("a", "b"): 1, ("b", "c"): 1}
    assert "warning: with --weight none every row is an edge" in said(named)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b 1\n\n# c\nb c -2\n", "line 4: the weight '-2' is negative"),
        ("a b 1\nb c inf\n", "line 2: the weight 'inf' is infinite"),
        ("a b 1\nb c 1e999\n", "line 2: the weight '1e999' is infinite"),
        ("a b 1\nb c heavy\n", "line 2: the weight 'heavy' is not a number"),
        ("a b heavy\nb c 1\n", "line 1: the weight 'heavy' is not a number"),
        ("a b heavy\nc d 1\n", "line 1: the weight 'heavy' is not a number"),
        ("0 1 heavy\n7 8 1\n", "line 1: the weight 'heavy' is not a number"),
        ("a b heavy\n", "line 1: .*'heavy'"),
        ("from,to,weight\na,b,1_0\n", "line 2: the weight '1_0' is not a number"),
        ("from,to,score\na,b,high\n", "line 2: .*'high'"),
        ('from,to,note,weight\na,b,"x\ny",1\nb,c,z,#REF!\n', "line 4: the weight '#REF!'"),
        ("a b\nc\nd a\n", "line 2: too short"),
        ("a\nb c\nc d\n", "line 1: too short"),
        ("5\n1 2\n2 3\n", "line 1: too short"),
        ("a,b\nc\n", "line 2: too short"),
        ("a b\nb c 1\nc d 1\n", "line 1: too short"),
        ("a,b,1\nb,c\nc,d,1\n", "line 2: too short"),
        ("from,to,weight\na,b\n", "line 2: too short"),
        ("a\nb\nc\n", "line 1: too short"),
        ("a,b\nb,\n", "line 2: no node in column 2"),
        ("from,to,weight\na,b,1\nb,c,1,5\n", "line 3: 4 columns where the table has 3"),
        ("a b\nb c\nc d e\n", "line 3: 3 columns"),
        ('from,to\na,"b\nb,c\n', "line 2: a quote that is never closed"),
        ('from,to\na,"b\nb,c\nc,"d\nd,e\n', "line 2: a quote"),
        ("a b 0\nb c 0\n", "all weights are 0"),
        ("a a\n", "only self-loops"),
        ("", "is empty"),
        (codecs.BOM_UTF8 + b"\r\n", "is empty"),
        ("# nothing\n", "is empty"),
        ("source,target\n", "a header but no edges"),
        (b"a,b\nb,c\0\n", "line 2: a NUL byte"),
        (gzip.compress(b"a b\nb c\n", mtime=0)[:-6], "damaged or incomplete gzip"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx or CSV"),
        ('{"nodes": [1, 2]}', "JSON"),
    ],
)
def test_faults_are_named_with_their_place(save, text, message):
    with pytest.raises(InputError, match=f"edges.csv.*{message}"):
        read_network(save(text))


TRIANGLE = {("ann", "bob"): 1, ("bob", "cy"): 1, ("ann", "cy"): 1}
WORDS = "ann,bob\nbob,cy\ncy,ann\n"


@pytest.mark.parametrize(
    ("text", "option", "value", "edges"),
    [
        ("wer,wen\n" + WORDS, "header", True, TRIANGLE),
        ("u,v\na,b\nb,a\n", "header", True, {("a", "b"): 1}),
        ("0,1\n" + WORDS, "header", True, TRIANGLE),
        ("p1,p2\n" + WORDS, "header", True, TRIANGLE),
        (WORDS + "#di,ed\n", "comments", False, TRIANGLE | {("#di", "ed"): 1}),
        ("from,to,calls\na,b,5\n", "weight", "calls", {("a", "b"): 5}),
        ("from,to,contact\na,b,b\nb,a,a\n", "columns", (1, 2), {("a", "b"): 1}),
        ("di,ed\n" + WORDS, "header", False, TRIANGLE | {("di", "ed"): 1}),
        ("survey\n" + WORDS, "skip_rows", 1, TRIANGLE),
        (WORDS + "#di,ann\n", "comments", True, TRIANGLE),
        (WORDS + "#di,ann\n", "comments", False, TRIANGLE | {("#di", "ann"): 1}),
        (WORDS.replace("\n", ",5 min\n"), "weight", "none", TRIANGLE),
        (WORDS.replace("\n", ",no\n"), "weight", "none", TRIANGLE),
        (WORDS.replace("\n", ",kin,2\n"), "weight", 4, dict.fromkeys(TRIANGLE, 2)),
        ("Friends, 2024\n" + WORDS * 7, "header", True, TRIANGLE),
        ("tf1 binds g1\ntf2 binds g1\n", "columns", (1, 3), {("g1", "tf1"): 1, ("g1", "tf2"): 1}),
        ("from,to,met\na,b,1\nb,c,0\n", "weight", "met", {("a", "b"): 1}),
        ("from,to,count,score\na,b,2,3\n", "weight", "score", {("a", "b"): 3}),
        ("9,ann,bob\n8,bob,cy\n7,cy,ann\n", "columns", (2, 3), TRIANGLE),
        ("a;b;1,200\n", "decimal", "comma", {("a", "b"): 1.2}),
        ("a;b;1,200\n", "decimal", "point", {("a", "b"): 1200}),
        ("a;b;1.200\nb;c;5\n", "decimal", "comma", {("a", "b"): 1200, ("b", "c"): 5}),
        ("from,to\nМир,Дом\n".encode("cp1251"), "encoding", "cp1251", {("Дом", "Мир"): 1}),
        ("0 1 0\n1 0 0\n0 0 0\n", "layout", "matrix", {("1", "2"): 1}),
        ("a:b\n", "delimiter", ":", {("a", "b"): 1}),
    ],
)
def test_doubt_names_the_option_that_settles_it(save, text, option, value, edges):
    with pytest.raises(InputError, match=f"--{option.replace('_', '-')}"):
        read_network(save(text))
    assert edges_of(read_network(save(text), **{option: value})) == edges


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("from,to\nAnn,b\nb,ANN\n", "warning: these ids look alike.*'ANN' and 'Ann'"),
        ("from,to\nZoë,b\n".encode("cp1252"), "warning: .* read as cp1252.*Zoë.*--encoding"),
        ("from,to\nO'Neil,b\nb,O\u2019Neil\n", "warning: these ids look alike"),
        (WORDS.replace("\n", ",kin\n"), "ignored 1 column: 3"),
        ("from,to,year\na,b,2020\n", "ignored 1 column: 'year'"),
        ("Wave two\nfrom,to\na,b\n", "skipped 1 title line.*'Wave two'"),
    ],
)
def test_what_was_assumed_is_said(save, text, note):
    assert re.search(note, "\n".join(read_network(save(text)).notes))


RING = [(node, node % 12 + 1) for node in (3, 1, 4, 12, 5, 9, 2, 6, 8, 7, 11, 10)]


def ring(top, row):
    rows = (row.format(a=a, b=b, at=at, side=at % 2) for at, (a, b) in enumerate(RING, 1))
    return "\n".join([top, *rows])


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("", "{a},{b},kin"),
        ("", "{a},{b},2024-01-05"),
        ("", "{a} {b} 138598202{side}"),
        ("", ",,{a},{b}"),
        ("from,to,created", "{a},{b},138598202{side}"),
        ("edge,from,to", "{at},{a},{b}"),
        ("source,target,source_class,target_class", "{a},{b},{side},1"),
        ("#Nodes: 12 Edges: 12", "{a} {b}"),
        ("#node,neighbour", "{a},{b}"),
    ],
)
def test_what_cannot_be_a_weight_or_an_edge_needs_no_option(save, top, row):
    clean = read_network(save(ring("", "{a},{b}")))
    assert len(edges_of(clean)) == 12
    assert edges_of(read_network(save(ring(top, row)))) == edges_of(clean)


def test_row_numbers_are_not_taken_for_numbered_nodes(save):
    with pytest.raises(InputError, match="--columns 2,3"):
        read_network(save(ring("", "{at},{a},{b}")))


def test_a_numbered_word_is_a_header(save):
    assert edges_of(read_network(save("species1,species2\n" + WORDS))) == TRIANGLE
