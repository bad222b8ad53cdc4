"""Tables as other programs write them. Each is read rightly, or its advice leads to that."""

import io
import re
import shlex
import zipfile
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from plain_networks import edges_of, unknown_of
from reading_helpers import doubts, read_labels, read_network, said
from surveys import Survey, as_csv, with_columns

from masked_symnmf import find_communities
from masked_symnmf.cli import inputs
from masked_symnmf.cli.arguments import parser
from masked_symnmf.errors import InputError
from masked_symnmf.io import limits, read
from masked_symnmf.io.side import SideInput


def pairs(survey, titles, more=lambda at, a, b: []):
    return [titles, *([a, b, *more(at, a, b)] for at, (a, b) in enumerate(survey.edges))]


def team(name):
    return "xyz"[sum(map(ord, name)) % 3]


def square(survey, corner, tie, none, own):
    def cell(a, b):
        far = (survey.people.index(a) + survey.people.index(b)) % 7 / 100
        return (
            own
            if a == b
            else round((tie if tuple(sorted((a, b))) in survey.edges else none) + far, 2)
        )

    return [
        [corner, *survey.people],
        *([a, *(cell(a, b) for b in survey.people)] for a in survey.people),
    ]


def qualtrics(rows, questions, codes=True):
    ids = [f'{{"ImportId":"QID{at}"}}' for at in range(len(questions))]
    return [rows[0], questions, *[ids] * codes, *rows[1:]]


def roster_in_words(survey):
    rows = survey.roster("Q1", no="We never talk", yes="Yes, every week")
    rows[0] = ["Q1", *(f"Q2_{at + 1}" for at in range(len(survey.people)))]
    return qualtrics(rows, ["Who are you?", *(f"Do you talk? - {name}" for name in survey.people)])


FRIENDS = ["Your name", *(f"Please name your friends - Friend {at}" for at in "1234")]
KINDS = {
    "traits of the ends": lambda s: pairs(
        s, ["from", "to", "source_unit", "target_unit"], lambda _, a, b: [team(a), team(b)]
    ),
    "labels that merge nodes": lambda s: pairs(
        s, ["src", "dst", "Source Name", "Target Name"], lambda _, a, b: [team(a), team(b)]
    ),
    "spells": lambda s: [
        row[::-1]
        for row in pairs(s, ["b", "a", "end_time", "start_time"], lambda at, *_: [at + 9, at + 0.5])
    ],
    "traits of untitled ends": lambda s: pairs(
        s, ["who", "whom", "from_unit", "to_unit"], lambda _, a, b: [team(a), team(b)]
    ),
    "yes means no tie": lambda s: s.census(["from", "to", "stranger"], "no", "yes"),
    "a constant first": lambda s: [
        ["task", "batch", "Input.photo_a", "Input.photo_b"],
        *([f"T{at}", "B1", *pair] for at, pair in enumerate(s.edges)),
    ],
    "scores with dashes": lambda s: pairs(
        s, ["Interactor A", "Interactor B", "Score"], lambda at, *_: ["-" if at % 3 else 0.9]
    ),
    "labelled scores": lambda s: pairs(
        s,
        ["ID(s) interactor A", "ID(s) interactor B", "Confidence value(s)"],
        lambda at, *_: [f"author score:high|intact-miscore:0.{at % 9 + 1}"],
    ),
    "two other words": lambda s: s.census(["a", "b", "relation"], "close", "not close"),
    "Qualtrics": lambda s: qualtrics(s.wide(["Q1", "Q2_1", "Q2_2", "Q2_3", "Q2_4"]), FRIENDS),
    "Qualtrics, no codes": lambda s: qualtrics(
        s.wide(["id", "Q2_1", "Q2_2", "Q2_3", "Q2_4"]), FRIENDS, False
    ),
    "Qualtrics, roster": roster_in_words,
    "numbered choices": lambda s: with_columns(s.wide(["Pupil", *"1234"]), 1, Sex=["boy", "girl"]),
    "correlations": lambda s: square(s, "", 0.7, -0.2, 1),
}


def by_command(path, *words):
    return inputs.network(parser().parse_args(["detect", str(path), *words]))


def follow_advice(path):
    """Add the options that the refusal suggests first, until the file is read."""
    words = []
    for _ in range(3):
        try:
            return by_command(path, *words)
        except InputError as error:
            advice = re.search(r"(?:--[a-z-]+ (?:'[^']*'|[^\s']*[^\s,;.']) ?)+", str(error))
            words += shlex.split(advice[0])
    raise AssertionError(words)


def network_of(named):
    edges = {tuple(sorted(map(str, pair))) for pair in edges_of(named)}
    return edges, {tuple(sorted(map(str, pair))) for pair in unknown_of(named)}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("style", "n", "mark"), [("names", 11, ","), ("numbers", 14, "\t"), ("full names", 40, ";")]
)
def test_each_kind_as_a_file_and_as_a_frame(save, kind, style, n, mark):
    survey = Survey(style, n)
    path = save(as_csv(KINDS[kind](survey), mark))
    named = follow_advice(path)
    assert network_of(named)[0] == set(survey.edges)
    assert network_of(named)[1] in (set(), survey.unknown)

    printed = shlex.split(named.notes[0].partition(": ")[2])
    assert network_of(by_command(path, *printed)) == network_of(named)
    kept = ("weight", "ties", "weights_are") if "Qualtrics" not in kind else ("ties",)
    if kind == "spells":
        kept += ("columns",)
    advice = {key: named.reading[key] for key in kept if key in named.reading}
    assert network_of(read_network(pd.read_csv(path, sep=mark), **advice)) == network_of(named)


SURVEY = Survey()


def test_the_library_gives_the_reading_as_arguments(save):
    path = save(as_csv([["Calls"], *pairs(SURVEY, ["to", "from", "count"], lambda *_: [2])], ";"))
    reading = {"layout": "edges", "delimiter": ";", "skip_rows": 1, "header": True}
    reading |= {"columns": ["from", "to"], "weight": "count"}
    assert find_communities(path, 2).reading == reading
    assert find_communities(path, 2, **reading).reading == reading
    assert find_communities(np.ones((3, 3)), 1).reading == {}


@pytest.mark.parametrize(
    ("title", "values", "warning"),
    [
        ("mutual", ["yes", "no", "no"], "'mutual'.* not used.*--weight mutual --ties yes"),
        ("sign", ["like", "dislike", "like"], "'sign'.* not used"),
        ("wave", ["1", "2", "3"], "'wave'.* pooled"),
        ("Day", ["Mon", "Tue"], "'Day'.* pooled"),
        ("year", ["2020"], None),
        ("kind", ["kin", "work", "sport"], None),
    ],
)
def test_an_unused_column_that_could_change_the_meaning(save, title, values, warning):
    named = read_network(
        save(as_csv(with_columns(pairs(SURVEY, ["from", "to"]), 2, **{title: values})))
    )
    assert edges_of(named) == SURVEY.edges
    assert f"ignored 1 column: '{title}'" in said(named)
    assert re.search(warning, doubts(named)[0]) if warning else not doubts(named)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([["hub", name] for name in SURVEY.people], "a star on 'hub'"),
        ([[name, f"club {team(name)}"] for name in SURVEY.people], "share no node"),
        ([[name, f"2024-01-1{at % 3}"] for at, name in enumerate(SURVEY.people)], "holds dates"),
        (list(combinations(SURVEY.people, 2)), "every observed pair is an edge"),
        (pairs(SURVEY, ["a", "b", "w"], lambda at, *_: [1e300 if at == 3 else 2])[1:], r"1e\+300"),
    ],
)
def test_an_odd_network_is_read_with_a_warning(save, rows, warning):
    assert re.search(warning, "\n".join(doubts(read_network(save(as_csv(rows)), header=False))))


def test_dates_are_no_respondents(save):
    rows = [["date", "friend1", "friend2", "friend3", "friend4"]]
    rows += [[f"2024-03-{at + 10}", *row[1:]] for at, row in enumerate(SURVEY.wide([])[1:])]
    with pytest.raises(InputError, match="'date' holds dates such as '2024-03-10'"):
        read_network(save(as_csv(rows)))


def test_statnets_missing_edges_are_unknown(save):
    rows = pairs(SURVEY, ["from", "to", "na"], lambda *_: ["FALSE"])
    path = save(as_csv(rows + [[*pair, "TRUE"] for pair in SURVEY.unknown]))
    assert network_of(read_network(path)) == (set(SURVEY.edges), SURVEY.unknown)
    assert read_network(path).reading["observed_if"] == "na=false"
    assert not unknown_of(read_network(path, observed_if="none", weight="none"))


@pytest.mark.parametrize("corner", ["", "distance"])
def test_distances_are_noticed_and_can_be_turned_round(save, corner):
    points = np.repeat([[0, 0], [5, 5]], 7, axis=0) + np.random.default_rng(0).random((14, 2))
    points[1] = points[0]
    far = np.linalg.norm(points[:, None] - points, axis=2)

    def table(values):
        rows = ([name, *row] for name, row in zip(SURVEY.people, values, strict=True))
        return save(as_csv([[corner, *SURVEY.people], *rows]))

    assert "--weights-are distances" in doubts(read_network(table(far)))[0]
    named = read_network(table(far), weights_are="distances")
    expected = np.exp(-((far / np.median(far[~np.eye(14, dtype=bool)])) ** 2)) - np.eye(14)
    assert named.matrix.adjacency.toarray() == pytest.approx(expected)
    assert not doubts(named)
    assert bool(doubts(read_network(table(expected)))) == bool(corner)


def test_the_codes_of_siena_are_noticed(save):
    rows = np.array([row[1:] for row in SURVEY.roster("", absent="0")[1:]], object)
    rows[[1, 6, 1, 11, 6, 11], [6, 1, 11, 1, 11, 6]] = "10"
    rows[0, 1] = "11"
    warning = doubts(read_network(path := save(as_csv(rows, " "))))[0]
    named = by_command(path, *shlex.split(warning.partition("pass ")[2]))
    assert (len(edges_of(named)), len(unknown_of(named))) == (len(SURVEY.edges), 3)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("layout", ["wide", "roster", "long"])
def test_mutual_ties_are_those_that_both_named(save, layout, seed):
    survey = Survey(seed=seed, n=11)
    rows = {
        "wide": survey.wide(["name", "friend1", "friend2", "friend3", "friend4"]),
        "roster": survey.roster("name"),
        "long": survey.long(["ego", "alter"], "NA"),
    }[layout]
    edges, unknown = set(), set()
    for a, b in combinations(sorted(survey.people), 2):
        answers = [
            other in survey.named[one] for one, other in ((a, b), (b, a)) if one in survey.named
        ]
        if all(answers):
            (edges if len(answers) == 2 else unknown).add((a, b))
    assert network_of(read_network(save(as_csv(rows)), mutual=True)) == (edges, unknown)


def test_mutual_ties_need_a_direction():
    with pytest.raises(InputError, match="no direction"):
        read_network(nx.path_graph(3), mutual=True)


GRAPH = nx.Graph([(*pair, {"weight": at % 3 + 1}) for at, pair in enumerate(SURVEY.edges)])
WEIGHTS = {tuple(sorted((a, b))): weight for a, b, weight in GRAPH.edges(data="weight")}


def written(write, graph=GRAPH, **how):
    write(graph, file := io.BytesIO(), **how)
    return file.getvalue()


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def coloured():
    nx.set_edge_attributes(graph := GRAPH.copy(), "red", "colour")
    return graph


FRAME = nx.to_pandas_edgelist(GRAPH)
FORMATS = {
    "edge list": lambda: written(nx.write_edgelist),
    "edge list with more": lambda: written(nx.write_edgelist, coloured()),
    "multiline": lambda: written(nx.write_multiline_adjlist),
    "weighted neighbours": lambda: as_csv(
        [a, *(cell for b in GRAPH[a] for cell in (b, GRAPH[a][b]["weight"]))] for a in GRAPH
    ),
    "node-link": lambda: pd.Series(nx.node_link_data(GRAPH, edges="links")).to_json(),
    "records": lambda: FRAME.to_json(orient="records"),
    "lines of records": lambda: FRAME.to_json(orient="records", lines=True),
    "Stata": lambda: written(pd.DataFrame.to_stata, FRAME, write_index=False),
    "new Stata": lambda: written(pd.DataFrame.to_stata, FRAME, version=118),
    "Parquet": lambda: pytest.importorskip("pyarrow") and FRAME.to_parquet(),
    "zip": lambda: zipped(**{"a/edges.csv": FRAME.to_csv(), "__MACOSX/a/._edges.csv": "x"}),
}


@pytest.mark.parametrize("form", FORMATS)
def test_formats_that_libraries_write(save, form):
    named = read_network(save(FORMATS[form](), "network"))
    assert edges_of(named) == WEIGHTS
    assert not [doubt for doubt in doubts(named) if "no line of their own" not in doubt]


def test_networkx_lists_of_neighbours_and_of_tuples(save):
    numbered = nx.convert_node_labels_to_integers(GRAPH)
    named = read_network(save(written(nx.write_adjlist, numbered), "g.adjlist"))
    assert network_of(named)[0] == {tuple(sorted(map(str, pair))) for pair in numbered.edges}
    grid = nx.grid_2d_graph(3, 4)
    named = read_network(save(written(nx.write_edgelist, grid)))
    assert set(edges_of(named)) == {tuple(map(str, pair)) for pair in grid.edges}
    with pytest.raises(InputError, match=r"fragments.*quotes"):
        read_network(save(written(nx.write_edgelist, grid, data=False)), delimiter=",")


def test_the_links_of_d3_go_by_position(save):
    text = '{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 1, "target": 0}]}'
    assert edges_of(read_network(save(text))) == {("a", "b"): 1}


def test_archives_keep_to_the_limits(save):
    with pytest.raises(InputError, match="a zip of 'a', 'b': unpack"):
        read_network(save(zipped(a="1 2\n", b="3 4\n")))
    with pytest.raises(InputError, match="expands to over 100 times"):
        read_network(save(zipped(a=b"1 2\n" * (limits.FREE_EXPANSION_BYTES // 4 + 1))))
    with pytest.raises(InputError, match="not valid zip"):
        read_network(save(zipped(a="1 2\n")[:-9]))
    assert read_network(save(zipped(a="007 7\n7 =x\n"))).names == ["7", "007", "=x"]


def test_parquet_keeps_to_the_limits(save, monkeypatch):
    pytest.importorskip("pyarrow")
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", 1000)
    with pytest.raises(InputError, match="expands to over 100 times"):
        read_network(save(pd.DataFrame({"from": [1] * 10**6, "to": 2}).to_parquet()))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("# a\nb\nc\n# b\nc\n# c\nd\n", "LGL"),
        ("1 Ann Li\n2 Bo\n3 Cy\n#\n1 2 likes\n2 3\n", "TGF"),
        ("% by hand\n4 4\n2 3\n1 3\n1 2 4\n3\n", "METIS"),
        ("c test\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("digraph g {\n a -> b\n}\n", "Graphviz"),
        ("SUID,interaction,name\n1,pp,a (pp) b\n2,pp,b (pp) c\n", "Cytoscape"),
        (b"\x80\x04\x95 ", "pickle"),
    ],
)
def test_a_format_that_is_not_read_is_named(save, text, name):
    with pytest.raises(InputError, match=name):
        read_network(save(text))


TRIANGLE = "data:\n0 1 0\n1 0 1\n0 1 0\n"
PATH = {("a", "b"): 1, ("b", "c"): 1}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("dl n=3\nrow labels:\na b c\n" + TRIANGLE, {}),
        ("dl n=3\nrow labels:\na b c\ncolumn labels:\nA B C\n" + TRIANGLE, {}),
        ("dl n=3\nlabels:\na b c\nformat = edgelist1\ndata:\n1 2\n2 3\n", {}),
        (
            "dl n=3 nm=2\nlabels:\na b c\nmatrix labels:\nx y\ndata:\n" + "1 " * 9 + TRIANGLE[5:],
            {"sheet": "y"},
        ),
        ("dl n=3 nm=2 format=el1\nlabels:\na b c\ndata:\n1 3\n!\n1 2\n2 3\n", {"sheet": "2"}),
        ('*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs\n1: 1 2 1\n2: 2 3\n', {}),
    ],
)
def test_dl_and_pajek_in_their_rarer_forms(save, text, options):
    assert edges_of(read_network(save(text), **options)) == PATH


def test_gephis_bare_ids_and_numbered_nodes(save):
    ids = ["Ann Lee", "HLA-A", "7"]
    nodes = "".join(f"node\n[\nid {one}\n]\n" for one in ids)
    text = f"graph\n[\n{nodes}edge\n[\nid 0\nsource Ann Lee\ntarget HLA-A\nvalue 2.0\n]\n]\n"
    assert edges_of(read_network(save(text))) == {("Ann Lee", "HLA-A"): 2}
    labelled = nx.convert_node_labels_to_integers(nx.Graph(list(PATH)), label_attribute="label")
    path = save(written(nx.write_graphml, labelled))
    assert read_network(path).names == ["0", "1", "2"]
    assert "--name-by label" in said(read_network(path))
    assert edges_of(read_network(path, name_by="label")) == PATH


@pytest.mark.parametrize("file", ["net.sif", "net.txt"])
def test_sif_with_tabs_keeps_its_names_whole(save, file):
    lone = [f"protein kinase {at}, putative" for at in range(30)]
    ties = "".join(f"{a} x, y\tpp\t{b} x, y\n" for a, b in SURVEY.edges)
    named = read_network(save(ties + "\n".join(lone), file))
    assert set(named.names) == {*lone, *(f"{name} x, y" for name in SURVEY.people)}
    assert len(edges_of(named)) == len(SURVEY.edges)


def test_a_dl_file_of_nodes_by_variables_is_a_list(save):
    path = save("DL NR=3, NC=2\nCOLUMN LABELS:\nsex\ngrade\nDATA:\n1 9\n2 9\n1 10\n")
    assert read_labels(path, "123", column="grade") == {"1": "9", "2": "9", "3": "10"}


def test_values_of_attributes_that_differ_in_spaces_or_case():
    def attributes(*values):
        side = SideInput({name: {"team": value} for name, value in zip("abc", values, strict=True)})
        return read.read_network(nx.Graph(list(PATH)), side=side)

    assert attributes("Field work", " Field  work", "Sales").attributes.counts.shape == (3, 2)
    assert "'Field work' and 'field work'" in doubts(attributes("Field work", "field work", "x"))[0]
