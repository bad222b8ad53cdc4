import csv
import io
from contextlib import suppress
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plain_networks import edges_of, unknown_of
from reading_helpers import read_labels, read_network

from masked_symnmf.errors import InputError
from masked_symnmf.io import table
from masked_symnmf.io.cells import clean
from masked_symnmf.io.formats import delimited
from masked_symnmf.io.layouts import pairs as pair_reader

ODD_NAMES = ["007", "7", "7.0", "NA", "nan", "-1", "=A1", "a b", "a,b", "a;b", 'a"b', "#a", "é"]
names = st.sampled_from(ODD_NAMES) | st.text(
    st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=4
).filter(lambda name: clean(name) == name)
weights = st.sampled_from([0.1, 0.2, 0.3, 1.0, 2.5, 1e-7, 1e22])
RULES = {"max": max, "min": min, "sum": sum, "mean": np.mean}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "edges"


@st.composite
def edge_lists(draw):
    nodes = draw(st.lists(names, min_size=2, max_size=6, unique=True))
    row = st.tuples(st.sampled_from(nodes), st.sampled_from(nodes), weights)
    return [(*nodes[:2], 1.0), *draw(st.lists(row, max_size=12))]


@settings(max_examples=100)
@given(
    edge_lists(),
    st.sampled_from(",;\t| "),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(list(RULES)),
    st.randoms(),
)
def test_what_csv_writes_is_read_back_in_any_order(
    path, rows, delimiter, encoding, line_end, rule, random
):
    listed = {}
    for one, other, weight in rows:
        if one != other:
            listed.setdefault(tuple(sorted((one, other))), []).append(weight)
    results = []
    for _ in range(2):
        text = io.StringIO()
        how = {"delimiter": delimiter, "lineterminator": line_end, "quoting": csv.QUOTE_NONNUMERIC}
        csv.writer(text, **how).writerows([("source", "target", "weight"), *rows])
        path.write_bytes(text.getvalue().encode(encoding))
        named = read_network(path, repeats=rule)
        results.append((named.names, edges_of(named)))
        rows = [(b, a, weight) for a, b, weight in random.sample(rows, len(rows))]
    assert results[0] == results[1]
    assert sorted(named.names) == sorted({name for row in rows for name in row[:2]})
    assert edges_of(named) == pytest.approx(
        {pair: RULES[rule](all) for pair, all in listed.items()}
    )


@settings(max_examples=150)
@given(
    st.lists(st.tuples(*[st.integers(0, 8)] * 2), min_size=1, max_size=9),
    st.sampled_from(["{}", "n{}", "node{}", "user_{}", "{:03}"]),
    st.sampled_from([",", " ", "\t", ";", ", "]),
    st.booleans(),
)
def test_a_file_without_a_header_loses_no_edge(path, pairs, pattern, delimiter, weighted):
    rows = [[pattern.format(node) for node in (a, b + (b >= a))] for a, b in [*pairs, (3, 3)]]
    path.write_text("".join(delimiter.join(row + ["1.5"] * weighted) + "\n" for row in rows))
    assert set(edges_of(read_network(path))) == {tuple(sorted(row)) for row in rows}


PIECES = [*'ab12 ,;\t\n\n\n"#%-.', "NA", "é", "from,to\n", "1,5", "{}", "Total", "node", ",a,b\n"]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_gives_a_result_or_a_message(path, text):
    path.write_text(text, encoding="utf-8")
    (good := path.with_name("good")).write_text("a b\n1 2\n")
    for read in (
        lambda: read_network(path).names,
        lambda: read_network(path, layout="matrix").names,
        lambda: list(read_labels(path, "ab")),
        *(lambda o=o: read_network(good, **{o: path}).names for o in ("surveyed", "unknown")),
    ):
        with suppress(InputError):
            found = read()
            assert all(found)
            assert len(set(found)) == len(found)


def outcome(path):
    try:
        named = read_network(path)
    except InputError as error:
        return str(error)
    return named.names, edges_of(named), unknown_of(named)


IDS = ["1", "2", "30", "007", "7", "0", "00", "999999999", "12345678901234567", "é", "x y", '"3"']
ODD_IDS = ["", " 1", "1 ", "#a", '"a""b"', '"a', "Total", "from", '"p,q"', "e\u0301", "{'"]
NUMBERS = ["1", "0", "2.5", ".5", "3.", "1e3", "2.5E-2", "NA", '"4"']
ODD_NUMBERS = ["", "-1", "1,5", "1.200", "x", "inf", "1e", "1 ", "+2", "1.2.3", "1,1", "TRUE"]


@settings(max_examples=250)
@given(
    st.lists(st.tuples(*[st.sampled_from(IDS[:8] * 3 + IDS)] * 2, st.sampled_from(NUMBERS))),
    st.lists(st.sampled_from(IDS + ODD_IDS + NUMBERS + ODD_NUMBERS + ["# c"]), max_size=4),
    st.sampled_from(",;\t "),
    st.sampled_from([2, 3]),
)
def test_the_bulk_reader_agrees_with_the_plain_one(path, rows, odd, delimiter, width):
    rows = [("from", "to", "weight"), *[("5", "6", "1")] * 3, *rows]
    lines = [row[:width] for row in rows]
    lines.insert(max(len(lines) - 1, 4), odd)
    path.write_text("\n".join(map(delimiter.join, lines)), encoding="utf-8")
    with mock.patch.multiple(table, _HEAD_CELLS=0, _HEAD_ROWS=4):  # so that `odd` comes unseen
        plain = outcome(path)
        with mock.patch.multiple(delimited, BULK_BYTES=0, _LAST_LINES=1):
            assert outcome(path) == plain


@pytest.mark.parametrize("pattern", ["{}", "{:06}", "{}000000", "a rather long name, no. {}"])
def test_the_bulk_reader_takes_ordinary_files(path, monkeypatch, pattern):
    random = np.random.default_rng(0)
    pairs = random.integers(900, size=(3000, 2))
    rows = [(pattern.format(a), pattern.format(b), random.random()) for a, b in pairs]
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(
            [("from", "to", "weight"), ("1", "2", ""), *rows, ("Total", "", 9)]
        )
    plain = read_network(path)
    monkeypatch.setattr(delimited, "BULK_BYTES", 0)
    by_row, one_by_one = pair_reader._by_row, []

    def counting(body, rows, *more, **named):
        one_by_one.extend(rows)
        return by_row(body, one_by_one, *more, **named)

    monkeypatch.setattr(pair_reader, "_by_row", counting)
    fast = read_network(path)
    assert 0 < len(one_by_one) < 9
    assert fast.names == plain.names
    assert edges_of(fast) == pytest.approx(edges_of(plain), rel=1e-15)
    assert not fast.matrix.mask.observes([[fast.names.index("1"), fast.names.index("2")]])
