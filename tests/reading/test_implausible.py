"""Tables that pass for a list of edges, or for another one than they hold."""

import numpy as np
import pytest
from plain_networks import edges_of
from reading_helpers import doubts, read_labels, read_network, said
from surveys import Survey, as_csv

from masked_symnmf.errors import InputError

NUMBERS, HIGH, NAMES = Survey("numbers"), Survey("high numbers"), Survey()


def lines(survey, mark=","):
    return "".join(mark.join(pair) + "\n" for pair in survey.edges)


def square(survey):
    return [
        [str(int(tuple(sorted((a, b))) in survey.edges)) for b in survey.people]
        for a in survey.people
    ]


def named_rows(survey):
    return [[name, *row] for name, row in zip(survey.people, square(survey), strict=True)]


@pytest.mark.parametrize(
    ("survey", "text", "option", "value"),
    [
        (HIGH, "0,1\n" + lines(HIGH), "header", True),
        (HIGH, "0\t1\t2\n" + lines(HIGH, "\t").replace("\n", "\t1\n"), "header", True),
        (NUMBERS, f"14 {len(NUMBERS.edges)}\n" + lines(NUMBERS, " "), "skip_rows", 1),
        (
            NUMBERS,
            f"14,14,{len(NUMBERS.edges)}\n" + lines(NUMBERS).replace("\n", ",1\n"),
            "skip_rows",
            1,
        ),
        (NAMES, f"14 {len(NAMES.edges)}\n" + lines(NAMES, " "), "skip_rows", 1),
        (
            NAMES,
            lines(NAMES, " ").replace("\n", " 2019\n").replace("2019", "NA", 1),
            "weight",
            "none",
        ),
        (NUMBERS, lines(NUMBERS).replace("\n", ",1998\n"), "weight", "none"),
    ],
)
def test_a_line_or_column_that_is_no_edge_or_weight(save, survey, text, option, value):
    with pytest.raises(InputError, match=f"--{option.replace('_', '-')}"):
        read_network(save(text))
    assert edges_of(read_network(save(text), **{option: value})) == survey.edges


def test_the_titles_of_pandas_above_ids_from_one_are_doubted(save):
    assert "--header yes" in doubts(read_network(save("0,1\n" + lines(NUMBERS))))[0]


@pytest.mark.parametrize("case", [str, str.lower, str.upper])
@pytest.mark.parametrize("first", ["Contact Centre,Helpdesk", "Head Office,User Support"])
def test_a_first_edge_with_a_word_of_titles_is_not_lost(save, first, case):
    text = case(f"{first}\n" + lines(NAMES))
    with pytest.raises(InputError, match="--header"):
        read_network(save(text))
    assert len(edges_of(read_network(save(text), header=False))) == len(NAMES.edges) + 1
    edges, listed = save(case(lines(NAMES))), save(case("Contact Centre\nAda\nBo\n"), "list")
    with pytest.raises(InputError, match="--list-header"):
        read_network(edges, nodes=listed)
    assert case("Contact Centre") in read_network(edges, nodes=listed, list_header=False).names


@pytest.mark.parametrize(
    "titles", ["Student ID,Best Friend", "person asked,names given", "bait_orf,hit"]
)
def test_true_titles_need_no_option(save, titles):
    assert edges_of(read_network(save(f"{titles}\n" + lines(NAMES)))) == NAMES.edges


V = [f"V{at}" for at in range(1, 15)]
MATRICES = {
    "titles with a stem": (
        NUMBERS,
        [["id", *(f"id{p}" for p in NUMBERS.people)], *named_rows(NUMBERS)],
    ),
    "a blank margin": (NUMBERS, [["", "", *row] for row in square(NUMBERS)]),
    "a blank margin and names": (NAMES, [["", *row] for row in [NAMES.people, *square(NAMES)]]),
    "write.table": (HIGH, [[f"X{name}" for name in HIGH.people], *named_rows(HIGH)]),
    "write.table with V1": (HIGH, [V, *named_rows(HIGH)]),
    "write.csv with V1": (NAMES, [["", *V], *named_rows(NAMES)]),
    "names of rows only": (NAMES, named_rows(NAMES)),
}


@pytest.mark.parametrize("form", MATRICES)
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("layout", [None, "matrix"])
def test_matrices_that_look_like_edges(save, form, delimiter, layout):
    survey, rows = MATRICES[form]
    assert edges_of(read_network(save(as_csv(rows, delimiter)), layout=layout)) == survey.edges


@pytest.mark.parametrize("shape", [(8, 4), (5, 12), (40, 3), (30, 2)])
@pytest.mark.parametrize("titled", [False, True])
def test_an_oblong_table_of_0_and_1_gives_no_network_of_two_nodes(save, shape, titled):
    rows = np.random.default_rng(0).integers(2, size=shape).tolist()
    titles = [[f"event{at + 1}" for at in range(shape[1])]] * titled
    with pytest.raises(InputError, match="--layout two-mode"):
        read_network(save(as_csv(titles + rows)))


@pytest.mark.parametrize("decimals", [1, 8])
def test_measurements_are_no_network(save, decimals):
    rows = np.random.default_rng(0).normal(5, 2, size=(60, 3)).round(decimals).tolist()
    with pytest.raises(InputError, match="not a network"):
        read_network(save(as_csv([["height", "width", "depth"], *rows])))


def test_ids_with_a_point_are_no_measurements(save):
    text = "".join(f"1001.{int(a):04},1001.{int(b):04}\n" for a, b in NUMBERS.edges)
    assert len(read_network(save(text)).names) == 14


@pytest.mark.parametrize("cell", ["#N/A", "#REF!"])
def test_a_failed_formula_is_no_node(save, cell):
    with pytest.raises(InputError, match=f"line 3: '{cell}' is a formula that failed"):
        read_network(save(f"from,to\na,b\nb,{cell}\n"))


def test_a_column_of_values_is_never_picked_in_silence(save):
    path = save("id,age,colour\na,30,red\nb,40,blue\n")
    with pytest.raises(InputError, match=r"'age', 'colour'.*--label-column"):
        read_labels(path, "ab")
    assert read_labels(path, "ab", column="colour") == {"a": "red", "b": "blue"}
    groups = save("id,age,team\na,30,red\nb,40,red\n", "groups")
    assert "groups from column 'team'" in said(read_network(save("a b\n"), groups=groups))
    path = save("id,name,team\n1,2,red\n2,1,blue\n")
    with pytest.raises(InputError, match="--id-column id or --id-column name"):
        read_labels(path, "12")
    assert read_labels(path, "12", id_column="name") == {"2": "red", "1": "blue"}


@pytest.mark.parametrize(
    "both", ["c,red\nc,blue\n", "c,red;blue\n", 'c,"red, blue"\n', "c,red|blue\n"]
)
def test_only_nodes_with_one_class_have_a_label(save, both):
    path = save('node,label\na,red\nb,blue\na,red\nd,"Sales, red"\n' + both)
    assert read_labels(path, "abcd") == {"a": "red", "b": "blue", "d": "Sales, red"}


def test_the_numbers_of_the_edges_are_not_their_first_nodes(save):
    star = "1,ann,bo\n2,ann,cy\n3,ann,di\n"
    assert read_network(save("id,user,follower\n" + star)).names == ["ann", "bo", "cy", "di"]
    with pytest.raises(InputError, match="--columns 2,3"):
        read_network(save("id,teacher,helper\n" + star))
    tree = "".join(f"{at},{at // 2},{at}\n" for at in range(1, 30))
    assert len(edges_of(read_network(save(",V1,V2\n" + tree)))) == 29
    assert "0" in read_network(save("ego,alter\n1,0\n2,0\n3,1\n")).names


@pytest.mark.parametrize(
    "text",
    [
        ",V1,V2,V3\na,1,0.5,0.2\nb,0.5,1,0.3\nc,0.2,0.3,1",
        ",V1,V2,V3\na,3,2,3\nb,2,3,3\nc,3,3,3",
        "V1,V2,V3,V4\n1,3,1,1\n3,1,0,3\n1,0,1,2\n1,3,2,1",
    ],
)
def test_the_reading_of_a_grid_holds_though_its_weights_look_like_names(save, text):
    first = read_network(save(text))
    assert edges_of(read_network(save(text), **first.reading)) == edges_of(first)


def test_a_list_of_matches_alone_is_doubted_and_the_advice_works(save):
    titles = "match_probability,source_dataset_l,unique_id_l,source_dataset_r,unique_id_r\n"
    path = save(titles + "".join(f"0.9,web,a{at},web,a{at + 1}\n" for at in range(12)))
    advice = "--layout edges --columns unique_id_l,unique_id_r --weight match_probability"
    assert advice in doubts(read_network(path))[0]
    ends = ["unique_id_l", "unique_id_r"]
    ties = read_network(path, layout="edges", columns=ends, weight="match_probability")
    assert (len(edges_of(ties)), ties.matrix.mask.observed_fraction) == (12, 1)
