"""Waves in every form that they come in, against dense arithmetic."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading_helpers import doubts, read_network, said
from scipy import sparse

from masked_symnmf import Mask, MaskedSymNMF
from masked_symnmf.errors import InputError
from masked_symnmf.io.formats import objects
from masked_symnmf.io.library import as_network

PEOPLE = [f"p{at:02}" for at in range(14)]
DAYS = ["wave1", "wave2", "wave10"]


def _drawn():
    random = np.random.default_rng(0)
    present = np.ones((3, 14), bool)
    present[0, :2] = present[1, 5] = present[2, 9:12] = False
    upper = np.triu(random.integers(1, 6, (3, 14, 14)) * (random.random((3, 14, 14)) < 0.6), 1)
    together = present[:, None] & present[:, :, None]
    return (upper + upper.transpose(0, 2, 1)) * together, present


WEIGHTS, PRESENT = _drawn()
EDGES = pd.DataFrame(
    [
        (PEOPLE[i], PEOPLE[j], WEIGHTS[t, i, j], DAYS[t])
        for t, i, j in np.argwhere(np.triu(WEIGHTS))
    ],
    columns=["source", "target", "weight", "day"],
).sample(frac=1, random_state=0)


def check(network, weights=WEIGHTS, present=PRESENT, asked=True):
    waves, apart = network.waves, ~np.eye(14, dtype=bool)
    seen = present[:, None] & present[:, :, None] & asked & apart
    assert np.array_equal(waves.present, present)
    assert np.array_equal([one.mask.to_dense() & apart for one in waves.matrices], seen)
    assert np.array_equal([one.adjacency.toarray() for one in waves.matrices], weights * seen)
    assert np.array_equal(network.matrix.adjacency.toarray(), (weights * seen).sum(axis=0))


def order_of(names, **options):
    rows = [("a", f"b{at}", name) for at, name in enumerate(names)]
    named = read_network(pd.DataFrame(rows, columns=["from", "to", "t"]), wave="t", **options)
    return named.waves.names, [note for note in doubts(named) if "order" in note]


@pytest.mark.parametrize("first", ["source", "day", "weight"])
@pytest.mark.parametrize("form", ["file", "frame", "long file", "long frame"])
def test_a_column_of_waves(save, monkeypatch, form, first):
    frame = EDGES[[first, *EDGES.columns.drop(first)]]
    if form.startswith("long"):
        monkeypatch.setattr(objects, "BULK_ROWS", 10)
        frame = pd.concat([frame] * (1 if "frame" in form else 150))
    given = save(frame.to_csv(index=False)) if "file" in form else frame
    named = read_network(given, wave="day")
    check(named)
    assert (named.waves.names, named.names, doubts(named)) == (DAYS, PEOPLE, [])
    assert "--wave day --present named" in named.notes[0]
    assert "in this order: 'wave1', 'wave2', 'wave10'" in said(named)
    assert "11 to 13 of 14 nodes present" in said(named)
    check(read_network(given, **named.reading))


@pytest.mark.parametrize("at", range(4))
def test_a_column_of_numbers_without_titles(save, at):
    frame = EDGES.drop(columns="day")
    frame.insert(at, "day", EDGES.day.str[4:])
    named = read_network(save(frame.to_csv(index=False, header=False, sep=" ")), wave=at + 1)
    check(named)
    assert named.waves.names == [1, 2, 10]


def test_an_attribute_of_edges(tmp_path):
    graph = nx.MultiGraph()
    graph.add_nodes_from(PEOPLE)
    graph.add_edges_from((a, b, {"weight": w, "day": day}) for a, b, w, day in EDGES.to_numpy())
    nx.write_graphml(graph, tmp_path / "g.graphml")
    for one in (graph, tmp_path / "g.graphml"):
        check(read_network(one, wave="day"))
        assert "--wave day" in doubts(read_network(one))[0]


def test_a_file_for_each_wave_in_any_layout_and_any_order(save):
    matrix = pd.DataFrame(WEIGHTS[2], PEOPLE, PEOPLE).to_csv()
    first, second = (EDGES[EDGES.day == day].drop(columns="day") for day in DAYS[:2])
    files = [save(first.to_csv(index=False), "wave1.csv"), save(matrix, "wave10.csv")]
    files.append(save(second.to_csv(index=False, sep=";"), "wave2.csv"))
    with pytest.raises(InputError, match="--wave each"):
        read_network(files)
    named = read_network(files, wave="each")
    check(named)
    assert named.waves.names == DAYS
    assert "wave2.csv as an edge list: --delimiter ';'" in said(named)
    check(read_network(files, **named.reading))


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array, nx.from_numpy_array])
def test_lists_and_dicts_in_python(kind):
    inputs = list(map(kind, WEIGHTS))
    check(as_network(inputs))
    backwards = as_network(dict(zip(DAYS[::-1], inputs[::-1], strict=True)))
    check(backwards)
    assert backwards.waves.names == DAYS
    assert (backwards.own_names is None) == (kind is not nx.from_numpy_array)
    check(as_network(inputs, present="all"), present=PRESENT | True)
    with pytest.raises(InputError, match="not waves"):
        MaskedSymNMF(2).fit(inputs)


def test_each_wave_has_its_own_mask_and_what_it_hides_shows_nobody_present():
    masks = [Mask.surveyed(14, np.arange(14) % 3 != at) for at in range(3)]
    masks[0] &= Mask.groups([None, *[0] * 13])
    asked = np.array([mask.to_dense() for mask in masks])
    check(as_network(np.where(asked, WEIGHTS, -7), masks), asked=asked)
    check(as_network(np.where(asked, WEIGHTS, np.nan)), asked=asked)
    check(as_network(np.where(asked, WEIGHTS, 99), missing_code=99), asked=asked)
    hidden = pd.concat([EDGES, pd.DataFrame([("p00", "p03", 1, "wave1")], columns=EDGES.columns)])
    graph = nx.from_pandas_edgelist(hidden, edge_attr=True, create_using=nx.MultiGraph())
    graph["p00"]["p03"][len(graph["p00"]["p03"]) - 1]["weight"] = -7
    names = list(graph)
    by_name = [pd.DataFrame(one, PEOPLE, PEOPLE) for one in asked]
    assert as_network(graph, by_name, wave="day").waves.present[0, names.index("p00")] == 0
    check(as_network(hidden, dict(zip(DAYS, masks, strict=True)), wave="day"), asked=asked)


@pytest.mark.parametrize("form", ["long", "status", "wide", "dict"])
def test_a_table_of_who_was_present(save, form):
    present = PRESENT.copy()
    present[0, 0] = True  # and met nobody
    wide = pd.DataFrame(present.T * 1, pd.Index(PEOPLE, name="name"), pd.Index(DAYS, name="day"))
    status = wide.stack().rename("attended").reset_index()
    listed = status[status.attended > 0][["day", "name"]]
    given = {
        "long": lambda: save(listed.to_csv(index=False), "present.csv"),
        "status": lambda: status,
        "wide": lambda: save(wide.to_csv(), "present.csv"),
        "dict": lambda: {day: list(rows.name) for day, rows in listed.groupby("day")},
    }[form]()
    check(read_network(EDGES, wave="day", present=given), present=present)


def test_lists_that_contradict_the_waves_are_refused():
    with pytest.raises(InputError, match=r"wave 'wave1': the pair .* both nodes as present"):
        read_network(EDGES, wave="day", present=dict.fromkeys(DAYS, PEOPLE[:9]))
    with pytest.raises(InputError, match="names the wave 'wave3'"):
        read_network(EDGES, wave="day", surveyed={"wave3": PEOPLE})


@pytest.mark.parametrize("form", ["nominations", "rows", "sources", "list", "matrices", "files"])
def test_who_answered_differs_from_wave_to_wave(save, form):
    answered = PRESENT & (np.arange(14) % 3 != np.arange(3)[:, None])
    answered[1, 5] = form != "sources"  # and named nobody
    named = {
        (DAYS[t], PEOPLE[i]): [PEOPLE[j] for j in np.flatnonzero(WEIGHTS[t, i])]
        for t, i in np.argwhere(answered)
    }
    long = [f"{day},{who},{to}" for (day, who), some in named.items() for to in some or ["NA"]]
    ties, options = "\n".join(row for row in long if "NA" not in row), {"wave": "day"}
    if form == "nominations":
        rows = (f"{who},{day},{';'.join(some)}" for (day, who), some in named.items())
        given = save("\n".join(["name,day,friends", *rows]))
    elif form == "rows":
        given = save("\n".join(["day,ego,alter", *long]))
    elif form == "sources":
        given, options["sources_surveyed"] = save(f"day,from,to\n{ties}"), True
    elif form == "list":
        given = save(f"day,from,to\n{ties}")
        options["surveyed"] = save("\n".join(["wave,id", *map(",".join, named)]), "asked.csv")
    elif form == "matrices":
        rows = np.where(answered[:, :, None], WEIGHTS > 0, np.nan)
        given, options = list(rows), {"repeats": "max", "surveyed": None}
        options["present"] = {t: np.flatnonzero(PRESENT[t] | answered[t]) for t in range(3)}
    else:
        texts = ([row for row in long if row.startswith(f"{day},")] for day in DAYS)
        texts = ("\n".join(["day,ego,alter", *rows]) for rows in texts)
        given, options = list(map(save, texts, DAYS)), {"wave": "each"}
        assert "--sources-surveyed" in doubts(read_network(given, **options))[0]
        options["sources_surveyed"] = True
    asked = answered[:, None] | answered[:, :, None]
    check(read_network(given, **options), WEIGHTS > 0, PRESENT | answered, asked)


def test_one_wave_is_the_network_without_waves():
    edges = EDGES[EDGES.day == "wave1"]
    plain, single = (read_network(edges, nodes=PEOPLE, wave=wave) for wave in ("none", "day"))
    assert single.waves.names == ["wave1"]
    assert (single.matrix.adjacency != plain.matrix.adjacency).nnz == 0
    assert single.matrix.mask.to_dense().all()


@pytest.mark.parametrize(
    "names",
    [
        "-2|-1|0.5|3|10",
        "W2|W9|W10",
        "Monday|Wednesday|Friday",
        "Tue|Thurs|Sat",
        "Feb|March|Sept|Dec",
        "Nov 2019|Jan 2020|Feb 2020",
        "Q4 2019|Q1 2020|Q2 2020",
        "fall 2019|spring 2020|fall 2020",
        "Fri 28 Feb|Mon 2 Mar|Tue 10 Mar",
        "baseline|post|follow-up",
        "1st|2nd|11th",
        "II|IV|V|IX",
        "2019-12-30|2020-1-2|2020-01-10",
        "2020-03-01 09:00|2020-03-01T11:00|2020-03-02",
        "30/12/2019|02/01/2020|01/02/2020",
        "12/30/19|1/2/20|2/1/20",
        "31.12.99|1.1.00|2.1.00",
        "28.2.|1.3.|10.3.",
        "30 Dec 2019|2 Jan 2020|1 Feb 2020",
        "9:30 AM|12:00 PM|1:00 PM",
    ],
)
def test_the_natural_order_owes_nothing_to_the_rows(names):
    names = names.split("|")
    assert order_of([names[1], names[0], *names[2:]]) == (names, [])


def test_an_order_that_is_in_doubt_is_never_silent():
    dates = ["02/01/2020", "01/02/2020", "03/01/2020"]
    with pytest.raises(InputError, match="--wave-order day-first or --wave-order month-first"):
        order_of(dates)
    assert order_of(dates, wave_order="day-first")[0] == [dates[at] for at in (0, 2, 1)]
    assert order_of(dates, wave_order="month-first")[0] == [dates[at] for at in (1, 0, 2)]
    for names in (["Nov", "Dec", "Jan"], ["30/12", "2/1"], ["pilot", "main"], ["t-1", "t0", "t1"]):
        assert "--wave-order" in order_of(names)[1][0]
        assert order_of(names, wave_order=",".join(names)) == (names, [])
    with pytest.raises(InputError, match="each of its waves once"):
        order_of(["a", "b"], wave_order="a")


def test_a_frames_own_order_and_values_are_kept():
    frame = EDGES.assign(day=pd.Categorical(EDGES.day, ["unused", *DAYS[::-1]], ordered=True))
    check(read_network(frame, wave="day"), WEIGHTS[::-1], PRESENT[::-1])
    stamps = pd.date_range("2020-01-31", periods=3)
    frame = EDGES.assign(day=EDGES.day.map(dict(zip(DAYS, stamps, strict=True))))
    assert read_network(frame, wave="day").waves.names == list(stamps)
    frame = frame.assign(day=stamps[-1] - frame.day).set_index("day")
    check(read_network(frame, wave="day"), WEIGHTS[::-1], PRESENT[::-1])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,b,same,day\nx,y,yes,1\ny,z,no,2", {"wave": "day"}, "judgments, which have no waves"),
        ("from,to,day\nx,y,1\ny,z,", {"wave": "day"}, "line 3: no wave in column 'day'"),
        ("from,to,day\nx,y,1", {"wave": "week"}, "no column 'week' for --wave"),
        ("from,to,day\nx,y,1", {"wave": "to"}, "a column with another role"),
        ("from,to,day\nx,y,1", {"present": "all"}, "no effect without --wave"),
        ("from,to,day\nx,y,Mon\nx,z,mon", {"wave": "day"}, "'Mon', 'mon' look like one"),
        ("from,to,day\nx,y,1", {"wave": "day", "present": ["x"]}, "present in which wave"),
        ("from,to,day\nx,y,1", {"wave": pd.Series([1])}, "must be the title or number"),
        ("0,1\n1,0", {"wave": 1, "layout": "matrix"}, "--wave each"),
        ("from,to,t\n" + "".join(f"a,b,{t}\n" for t in range(3000)), {"wave": "t"}, "Round times"),
    ],
    ids=range(10),
)
def test_refusals(save, text, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_network(save(text), **options)


def test_an_unused_column_of_waves_names_the_option():
    assert "--wave day to follow them, or --wave none" in doubts(read_network(EDGES))[0]
    assert doubts(read_network(EDGES, wave="none")) == []


@settings(max_examples=150)
@given(
    st.lists(st.from_regex(r"([0-9]{1,4}|[-./: _]|mar|w|pm|²){1,6}", fullmatch=True), max_size=4)
)
def test_any_names_give_an_order_or_a_message(names):
    names = list({name.strip() for name in names})
    try:
        found = order_of(names)[0]
    except InputError:
        return
    assert sorted(map(str, found)) == sorted(names)


def test_a_group_called_day_is_no_title(save):
    groups = save("name,shift\n" + "".join(f"{name},day\n" for name in PEOPLE), "groups.csv")
    check(read_network(EDGES, wave="day", groups=groups))


def test_a_mask_by_position_needs_one_order_of_nodes():
    first, second = (pd.DataFrame(weights, PEOPLE, PEOPLE) for weights in WEIGHTS[:2])
    with pytest.raises(InputError, match="same nodes in order"):
        as_network({1: first, 2: second.iloc[::-1, ::-1]}, Mask.surveyed(14, range(9)))
