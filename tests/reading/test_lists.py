import pytest
from plain_networks import unknown_of
from reading_helpers import read_labels, read_network

from masked_symnmf.errors import InputError

STAR = "from,to\nAnn Li,bob\nAnn Li,cy\nbob,di\n"
NAMES = ["Ann Li", "bob", "cy", "di"]


@pytest.mark.parametrize(
    "text",
    [
        "Ann Li\nbob\n",
        "node\nAnn Li\nbob\n",
        "Respondent ID\r\nbob\r\n\r\nAnn Li\r\nbob",
        "Those who answered in May\n\nAnn Li\nbob\n",
        "# wave 1\nAnn Li\nbob\n",
        "Ann Li,bob\n",
        ",Ann Li\n,bob\n",
        "date;name\n2024-01-02;Ann Li\n2024-01-03;bob\n",
        '"","x"\n"1","Ann Li"\n"2","bob"\n',
        "name,answered\nAnn Li,yes\nbob,yes\nTotal,2\n",
    ],
)
def test_forms_of_a_survey_list(save, text):
    named = read_network(save(STAR), surveyed=save(text, "list"))
    assert named.names == NAMES
    assert unknown_of(named) == {("cy", "di")}


@pytest.mark.parametrize(
    "text", ["cy di\n", "di,cy\ncy,di\n", "source;target\ncy;di\n", "why,to,from\nlost,cy,di\n"]
)
def test_forms_of_a_list_of_pairs(save, text):
    assert unknown_of(read_network(save(STAR), unknown=save(text, "list"))) == {("cy", "di")}


@pytest.mark.parametrize(
    "text",
    [
        "Ann Li,1\nbob,2\n",
        "node,label\nAnn Li,1\nbob,2\ncy,\ndi,NA\n",
        "wer\twas\nAnn Li\t1\nbob\t2\n",
        ",Ann Li,1\n,bob,2\n",
        "#node,team\nAnn Li,1\nbob,2\n",
        "#version,2\nnode,team\nAnn Li,1\nbob,2\n",
        "Teams\nAnn Li,1\nbob,2\n",
        "class,age,id\n1,30,Ann Li\n2,40,bob\n",
        "Classes;\n;\nName;Klasse\nAnn Li;1\nbob;2\n",
    ],
)
def test_forms_of_labels(save, text):
    assert read_labels(save(text), NAMES) == {"Ann Li": "1", "bob": "2"}


def test_labels_that_are_also_node_numbers(save):
    assert read_labels(save("9 0\n0 1\n1 1\n"), ["0", "1"]) == {"9": "0", "0": "1", "1": "1"}
    assert read_labels(save("group,node\n0,1\n1,0\n0,2\n"), "012") == {"1": "0", "0": "1", "2": "0"}


def test_a_wide_table_without_a_header_needs_its_label_column(save):
    path = save(f"bob{',0' * 20},x\ncy{',1' * 20},y\n")
    with pytest.raises(InputError, match="--label-column"):
        read_labels(path, NAMES)
    assert read_labels(path, NAMES, column="-1") == {"bob": "x", "cy": "y"}


@pytest.mark.parametrize("prefix", ["", "P"])
def test_row_numbers_before_labels_are_not_the_nodes(save, prefix):
    labels = {f"{prefix}{node}": "xy"[node > 4] for node in range(12, 0, -1)}
    rows = (f"{at},{node},{label}\n" for at, (node, label) in enumerate(labels.items(), 1))
    assert read_labels(save("".join(rows)), labels) == labels


def test_groups_hide_the_pairs_between_them(save):
    groups = save("node,site\na,x\nb,x\nc,y\nd,y\ne,\n", "groups")
    named = read_network(save("a b\nc d\n"), groups=groups)
    assert unknown_of(named) == {
        tuple(pair) for pair in ["ac", "ad", "bc", "bd", "ae", "be", "ce", "de"]
    }


def test_masks_combine_with_each_other_and_with_blank_weights(save):
    named = read_network(
        save("a,b,1\na,c,NA\nb,d,1\n"), surveyed=save("a\nb\n", "s"), unknown=save("b c\n", "u")
    )
    assert unknown_of(named) == {("a", "c"), ("b", "c"), ("c", "d")}


@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize(
    ("option", "lines", "extra"),
    [
        ("surveyed", "n1\nn2\n", "n9\n"),
        ("nodes", "n1\nn2\n", "n9\n"),
        ("nodes", "", "n9\n"),
        ("unknown", "n1,n3\n", "n9,n1\n"),
        ("groups", "n1,x\nn2,x\nn3,x\n", "n9,y\n"),
    ],
)
def test_an_id_in_no_edge_is_a_node_and_is_counted(save, option, lines, extra, first):
    path = save(extra + lines if first else lines + extra, "list")
    named = read_network(save("n1 n2\nn2 n3\n"), **{option: path})
    assert named.names == ["n1", "n2", "n3", "n9"]
    assert any("added 1 node" in note for note in named.notes)


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("unknown", "bob,Ann Li\n", r"\('Ann Li', 'bob'\) is an edge, but .*list lists it as unk"),
        ("surveyed", "Ann Li\n", r"\('bob', 'di'\) is an edge, but .* neither node as surveyed"),
        ("groups", "Ann Li,x\nbob,x\ncy,x\ndi,y\n", r"\('bob', 'di'\) is an edge"),
        ("surveyed", "Ann Li\nBOB\n", "neither node as surveyed; .*look alike.*'BOB' and 'bob'"),
        ("surveyed", "1\n2\n", "no id in .*list matches"),
        ("unknown", "1 2\n", "no id in .*list matches"),
        ("groups", "1,x\n2,x\n", "no id in .*list matches"),
        ("surveyed", "", "list is empty"),
        ("surveyed", "node\n", "a header but no nodes"),
        ("surveyed", "Ann Li,bob\ncy,di\n", "more than one column holds nodes.*--id-column"),
        ("unknown", ",bob,cy,di\nbob,0,1,0\ncy,1,0,0\ndi,0,0,0\n", "is a matrix"),
        ("unknown", "cy,di\nbob\n", "line 2: too short"),
        ("groups", "bob,x\ncy,x\nbob,y\n", "'bob' is in 'x' and 'y'"),
        ("groups", "node,site,batch\nbob,x,1\n", "--group-column"),
    ],
)
def test_faults_in_what_was_observed(save, option, text, message):
    with pytest.raises(InputError, match=message):
        read_network(save(STAR), **{option: save(text, "list")})


def test_a_first_line_in_doubt_is_asked_about(save):
    edges, surveyed = save("1 2\n2 3\n"), save("Teilnehmer\n2\n", "list")
    with pytest.raises(InputError, match=r"line 1: .*--list-header"):
        read_network(edges, surveyed=surveyed)
    assert read_network(edges, surveyed=surveyed, list_header=True).names == ["1", "2", "3"]
    assert "Teilnehmer" in read_network(edges, surveyed=surveyed, list_header=False).names
