"""Answers to "are these two the same?", in the forms in which they come."""

import json
import re
from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from plain_networks import edges_of, unknown_of
from reading_helpers import doubts, read_network, said
from surveys import ID_STYLES, as_csv

from masked_symnmf import Mask
from masked_symnmf.cli import inputs, outputs
from masked_symnmf.cli.arguments import parser
from masked_symnmf.errors import InputError
from masked_symnmf.io.formats import delimited, objects
from masked_symnmf.io.labels import positions_of_pairs
from masked_symnmf.io.library import as_network


def asked(style="names", n=12, rows=60):
    """Two items, whether they are the same, and the judge."""
    random, name = np.random.default_rng(0), ID_STYLES[style]
    pairs = (random.choice(n, 2, replace=False) for _ in range(rows))
    return [(name(a), name(b), int(a % 3 == b % 3), f"w{random.integers(4)}") for a, b in pairs]


def answers_of(named):
    """How many answers there are of each kind."""
    found, (pairs, same, times, judge, judges) = Counter(), named.answers
    for (a, b), value, count, who in zip(pairs, same, times, judge, strict=True):
        key = *sorted(str(named.names[end]) for end in (a, b)), round(value, 3)
        found[*key, judges[who] if who >= 0 else None] += count
    return found


def expected(rows, has_judges=True):
    return Counter((*sorted((a, b)), same, who if has_judges else None) for a, b, same, who in rows)


# The titles, and the cells that follow for an answer of 0 and of 1. `a`, `b` and `w` are filled in.
FORMS = {
    "source,target,same": ("a,b,no", "a,b,yes"),
    "item1,item2,is_match": ("a,b,0", "a,b,1"),
    "a,b,Duplicate?": ("a,b,FALSE", "a,b,TRUE"),
    "left,right,different": ("a,b,Y", "a,b,N"),
    "x,y,not_same": ("a,b,1", "a,b,0"),
    "word_a,word_b,Q1": ("a,b,Different", "a,b,Same"),
    "id_l,id_r,label": ("a,b,non-match", "a,b,match"),
    "result,first,second": ("not the same,a,b", "the same,a,b"),
    "rater,img1,img2,response": ("w,a,b,no", "w,a,b,yes"),
    "identifier1,identifier2,annotator,judgment,lemma": ("a,b,w,1,bank", "a,b,w,4,bank"),
    "worker,this,that,answer": ("w,a,b,0", "w,a,b,1"),
    "a,b,yes,no": ("a,b,0,1", "a,b,1,0"),
    "match_weight,match_probability,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r": (
        "-9.1,0.0,web,web,a,b",
        "9.1,1.0,web,web,a,b",
    ),
    "HITId,HITTypeId,WorkerId,AssignmentStatus,Input.A,Input.B,Answer.q.label,Approve,Reject": (
        "H1,T,w,Approved,a,b,Different",
        "H2,T,w,Submitted,a,b,Same",
    ),
}


def table(titles, rows):
    cells = (({"a": a, "b": b, "w": who}, FORMS[titles][same]) for a, b, same, who in rows)
    return [titles.split(","), *([own.get(c, c) for c in form.split(",")] for own, form in cells)]


@pytest.mark.parametrize("titles", FORMS)
@pytest.mark.parametrize(("style", "mark"), [("names", ","), ("numbers", ";"), ("codes", "\t")])
def test_each_form_needs_no_option(save, monkeypatch, titles, style, mark):
    rows = asked(style)
    path, wanted = (
        save(as_csv(table(titles, rows), mark)),
        expected(rows, "w" in FORMS[titles][0].split(",")),
    )
    named = read_network(path)
    assert "as judgments" in named.notes[0]
    assert len(doubts(named)) == ("judgment" in titles)  # of the scale
    assert answers_of(named) == wanted
    assert answers_of(read_network(path, **named.reading)) == wanted
    assert answers_of(read_network(pd.read_csv(path, sep=mark))) == wanted

    monkeypatch.setattr(delimited, "BULK_BYTES", 0)
    monkeypatch.setattr(objects, "BULK_ROWS", 16)
    assert answers_of(read_network(path)) == wanted
    assert answers_of(read_network(pd.read_csv(path, sep=mark))) == wanted


def test_the_explicit_call_keeps_integers_and_items_without_answers():
    given = pd.DataFrame({"a": [10, 2, 2], "b": [2, 9, 10], "p": [1, 0.25, 0.5], "w": [7, None, 8]})
    how = {"layout": "judgments", "columns": ["a", "b"], "weight": "p"}
    named = as_network(given, judge="w", nodes=[30, 2], **how)
    assert (named.names, named.answers.judges) == ([2, 9, 10, 30], [7, 8])
    assert named.answers.judge.tolist() == [0, -1, 1]
    assert edges_of(named) == {(2, 10): 0.75}
    assert unknown_of(named) == {(2, 30), (9, 10), (9, 30), (10, 30)}


@pytest.mark.parametrize(
    ("cells", "options", "values", "note"),
    [
        ("1 3 5", {}, [0, 0.5, 1], "warning: .* from 1 for different to 5 for same"),
        ("0 1 4", {}, [0, 0.25, 1], "--missing-code 0"),
        ("0 1 4 2", {"missing_code": 0}, [0, 1, 1 / 3], "1 row with no answer"),
        ("-2 0 1", {}, [0, 0.5, 0.75], "from -2 for different to 2"),
        ("15 80", {}, [0.15, 0.8], "to 100 for same"),
        ("0,25 0,5", {}, [0.25, 0.5], ""),
        ("2 3", {"scale": [5, 1]}, [0.75, 0.5], "--scale 5,1"),
        ("yes no", {"scale": ["yes", "no"]}, [0, 1], "--scale yes,no"),
        ("far near mid", {"scale": ["far", "mid", "near"]}, [0, 1, 0.5], ""),
        ("twin other ?", {"ties": "twin"}, [1, 0], ""),
        ("no cannot_decide NA unsure n", {}, [0, 0], "3 rows with no answer"),
    ],
)
def test_scales_and_answers_that_decide_nothing(save, cells, options, values, note):
    rows = [(f"i{at}", f"i{at + 1}", cell) for at, cell in enumerate(cells.split())]
    named = read_network(
        save(as_csv([("from", "to", "rating"), *rows])), layout="judgments", **options
    )
    assert named.answers.same == pytest.approx(values)
    assert named.n == len(rows) + 1
    assert re.search(note, said(named))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,b,same\nx,y,yes\ny,z,no\nx,z,no\nw,x,likely\n", {}, "line 5: .*'likely'"),
        (
            "a,b,r\nx,y,1\ny,z,5\nx,z,2\nw,x,99\n",
            {"layout": "judgments", "header": True},
            "--missing-code 99",
        ),
        ("from,to,r\nx,y,0\ny,z,4\n", {"scale": [1, 4]}, "0 lies outside --scale 1,4"),
        ("from,to,r\nx,y,yes\ny,z,4\n", {"scale": [1, 4]}, "mixes the answer 'yes'"),
        ("from,to,r\nx,y,1\n", {"scale": [1, 1]}, "two different ends"),
        ("from,to,yes,total\nx,y,3,2\n", {}, "more votes than its total"),
        ("from,to,yes,no\nx,y,0.5,2\n", {"votes": ["yes", "no"]}, "no count of votes"),
        ("from,to,same,match\nx,y,1,0\n", {}, "--weight same or --weight match"),
        ("from,to\nx,y\n", {"layout": "judgments"}, "no column of answers"),
        ("from,to,same\nx,y,1\n", {"repeats": "sum"}, "--repeats sum is for ties"),
        ("from,to,same\nx,y,1\n", {"sources_surveyed": True}, "is for ties"),
        ("graph [ node [ id 1 ] ]", {"layout": "judgments"}, "a row for each answer"),
        ("judge,item,pile\nj,a,1\nj,b,1\nj,a,2\n", {}, "'a' is in two piles"),
    ],
)
def test_faults_are_named(save, text, options, message):
    with pytest.raises(InputError, match=message):
        read_network(save(text), **options)


@pytest.mark.parametrize(
    "options", [{"weight": "same"}, {"ties": "1"}, {"layout": "edges", "weight": "same"}]
)
def test_a_call_for_ties_keeps_its_meaning_and_gets_a_hint(save, options):
    named = read_network(save("from,to,same\na,b,1\nb,a,0\nb,c,0\n"), unlisted="unknown", **options)
    assert named.answers is None
    assert (edges_of(named), unknown_of(named)) == ({("a", "b"): 1}, {("a", "c")})
    assert "--layout judgments" in said(named)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,same_class\na,b,1\nb,c,0\n",
        "from,to,sex\na,b,same\nb,c,different\n",
        "from,to,weight,match\na,b,2,1\nb,c,3,0\n",
        "from,to,rater,score\na,b,x,1\nb,c,y,3\n",
        "subject,item,category\ns1,a,fruit\ns2,a,fruit\ns2,b,tool\n",
    ],
)
def test_what_only_looks_like_judgments_stays_ties(save, text):
    assert read_network(save(text)).answers is None


@pytest.mark.parametrize(
    "text", ["a,b,n_same,total\nx,y,3,4\n", "a,b,votes_no,votes_yes\nx,y,1,3\n"]
)
def test_counts_of_votes(save, text):
    assert answers_of(read_network(save(text))) == {("x", "y", 0.75, None): 4}


def test_rejected_assignments_are_left_out(save):
    path = save("WorkerId,AssignmentStatus,a,b,same\nw,Approved,x,y,1\nv,Rejected,x,z,0\n")
    named = read_network(path)
    assert (answers_of(named), named.answers.judges) == ({("x", "y", 1, "w"): 1}, ["w"])
    assert len(answers_of(read_network(path, observed_if="none"))) == 2


def test_splinks_ids_that_repeat_across_data_sets(save):
    titles = "match_probability,source_dataset_l,unique_id_l,source_dataset_r,unique_id_r\n"
    named = read_network(save(titles + "0.9,web,1,crm,1\n0.2,web,2,crm,1\n"))
    assert answers_of(named) == {("crm:1", "web:1", 0.9, None): 1, ("crm:1", "web:2", 0.2, None): 1}


def test_dedupes_training_pairs_and_its_output(save):
    a, b, c = ({"name": name, "zip": None} for name in "abc")
    training = {"match": [{"__class__": "tuple", "__value__": [a, b]}], "distinct": [[b, c]]}
    assert read_network(save(json.dumps(training))).answers.same.tolist() == [1, 0]
    named = read_network(save("Cluster ID,confidence_score,Id\n0,0.9,a\n0,0.9,b\n1,1,c\n"))
    assert (edges_of(named), unknown_of(named)) == ({("a", "b"): 1}, set())


@pytest.mark.parametrize("titles", ["judge,batch,item,pile", "participant,trial,card,group"])
def test_piles_stand_for_the_pairs_within_each_sort(save, titles):
    random, rows, wanted = np.random.default_rng(0), [], []
    for who, batch in [("w1", 1), ("w1", 2), ("w2", 1)]:
        piles = {f"i{item}": random.integers(3) for item in random.choice(9, 6, replace=False)}
        rows += [(who, batch, item, pile) for item, pile in piles.items()]
        wanted += [(a, b, int(piles[a] == piles[b]), who) for a, b in combinations(piles, 2)]
    path = save(as_csv([titles.split(","), *rows, ("w2", 1, "unsorted", "")]))
    for named in (read_network(path), read_network(pd.read_csv(path), layout="judgments")):
        assert answers_of(named) == expected(wanted)
        assert "unsorted" in named.names
    assert answers_of(read_network(path, **read_network(path).reading)) == expected(wanted)


def test_masks_and_lists_hide_answers():
    given = pd.DataFrame({"from": [0, 0, 1], "to": [1, 2, 2], "same": [1, 1, 0]})
    for named in (
        as_network(given, Mask.unknown_pairs(3, [(1, 2)])),
        as_network(given, surveyed=[0]),
        as_network(given, unknown_pairs=[(2, 1)]),
    ):
        assert named.answers.pairs.tolist() == [[0, 1], [0, 2]]
        assert unknown_of(named) == {(1, 2)}


ODD = ["=1+1", "'=1+1", "-x", "@a", "#tag", "a,b", "007", "7", "NA", "Total", "a;b"]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
@pytest.mark.parametrize("filled", [0, 3, 10])
def test_a_sheet_of_questions_reads_back_beside_earlier_files(tmp_path, save, suffix, filled):
    earlier = [(a, b, 4, "w1") for a, b in zip(ODD, ODD[2:] + ODD[:2], strict=True)]
    first = save(as_csv([("one", "other", "r", "by"), *earlier], quoting=1))
    rows = [
        (a, ODD[at + 1], 0.5, "no" if at < filled else None, "w1") for at, a in enumerate(ODD[:-1])
    ]
    with (sheet := tmp_path / f"sheet.{suffix}").open("wb") as file:
        outputs.table(sheet, ["source", "target", "gain", "answer", "judge"], rows)(file)
    new = [(a, b, 0, who) for a, b, *_, who in rows[:filled]]
    alone = read_network(sheet)
    assert (set(alone.names), answers_of(alone)) == (set(ODD), expected(new))
    assert not [doubt for doubt in doubts(alone) if "look alike" not in doubt]
    how = {"columns": [1, 2], "weight": "r", "judge": "by", "scale": [1, 4]}
    both = read_network([first, sheet], **how)
    assert answers_of(both) == expected(new + [(a, b, 1, who) for a, b, _, who in earlier])
    assert (both.n, both.answers.judges) == (len(ODD), ["w1"])


def test_several_tables_each_have_their_own_layout(save):
    piles = save("judge,item,pile\n7,1,x\n7,10,x\n7,2,y\n")
    pairs = pd.DataFrame({"a": [2], "b": [3], "same": [True], "worker": [7]})
    named = as_network([piles, pairs])
    assert (named.names, named.answers.judges) == ([1, 2, 3, 10], [7])
    assert set(edges_of(named)) == {(1, 10), (2, 3)}
    with pytest.raises(InputError, match="no table has the columns of judge='rater'"):
        as_network([piles, pairs], judge="rater")
    with pytest.raises(InputError, match="only as waves or as judgments"):
        as_network([save("a b\n", "one"), save("b c\n", "two")])


def test_items_with_no_answers_at_all(save):
    items = save("item\n10\n9\n007\n")
    named = inputs.network(parser().parse_args(["detect", "--nodes", str(items)]))
    assert (named.names, len(named.answers.pairs)) == (["9", "10", "007"], 0)
    for nothing in ([], pd.DataFrame(), pd.DataFrame(columns=["a", "b", "same"])):
        named = as_network(nothing, layout="judgments", nodes=[10, 9])
        assert (named.names, unknown_of(named)) == ([9, 10], {(9, 10)})
    with pytest.raises(InputError, match="no items in `nodes`"):
        as_network([], layout="judgments")
    with pytest.raises(InputError, match="name a file"):
        inputs.network(parser().parse_args(["detect"]))


def test_candidates_become_positions(save):
    named = as_network([], layout="judgments", nodes=[5, 7, 30])
    listed = pd.DataFrame({"source": [30, 5], "target": [5, 7], "gain": 0.5})
    for among in ([(30, 5), ("5", 7)], np.array([[30, 5], [5, 7]]), listed, save("30,5\n5,7\n")):
        assert positions_of_pairs(among, named).tolist() == [[2, 0], [0, 1]]
    assert positions_of_pairs([], named).shape == (0, 2)
    with pytest.raises(InputError, match="`among` names 8, but the network has no such node"):
        positions_of_pairs([(5, 8)], named)


def test_the_word_uses_as_they_are(mirror):
    named = read_network(Path(mirror, "word-uses/Abgesang-judgments.csv"), missing_code=0)
    assert Counter(np.round(3 * named.answers.same + 1).tolist()) == {
        1: 256,
        2: 550,
        3: 298,
        4: 517,
    }
