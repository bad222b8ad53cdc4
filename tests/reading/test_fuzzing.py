"""Damaged files give a network or a clear error. The files that they are made from must be read."""

import io
import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from graph_files import FILES, NAMES
from hypothesis import given, settings
from hypothesis import strategies as st
from plain_networks import edges_of
from reading_helpers import read_labels, read_network
from surveys import Survey, as_csv

from masked_symnmf.errors import InputError
from masked_symnmf.io.options import LAYOUTS


def _written(write):
    write(file := io.BytesIO())
    return file.getvalue()


SURVEY, NUMBERED = Survey(n=10), Survey("numbers", n=10)
TABLES = [
    SURVEY.wide(["name", "friend1", "friend2", "friend3", "friend4"]),
    SURVEY.in_one_cell(["ego", "friends"], "; ".join),
    SURVEY.long(["ego", "alter"], "NA"),
    SURVEY.census(["ego", "alter", "knows"], "yes", "no"),
    SURVEY.roster("", absent="NA"),
    NUMBERED.roster("id", "talks___{}".format),
    [row[1:] for row in NUMBERED.roster("", absent="0")[1:]],
    [[name, *others] for name, others in SURVEY.named.items()],
]
SEEDS = [text.encode() for text in FILES.values() if isinstance(text, str)]
SEEDS += [
    b"worker,a,b,answer,count\nw,x,y,same,2\nv,y,z,same,1\nv,x,z,no,1\n",
    b"a,b,rater,rating\nx,y,r,4\ny,z,r,4\nz,x,q,1\n",
    b"a,b,yes,no,AssignmentStatus\nx,y,2,0,Approved\ny,z,3,1,Approved\nx,z,0,1,Rejected\n",
    b"judge,batch,item,pile\nj,1,x,1\nj,1,y,1\nj,1,z,1\nj,2,w,2\nj,2,x,1\n",
    b'{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}, '
    b'{"source": 3, "target": 2, "weight": 2}]}',
    b'[{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]',
    b"a 2\nb {'weight': 2}\nc {}\nb 0\n",
    b"a b {'weight': 2, 'kind': 'x'}\nb c {}\n",
    b"a;b;0.5;c;2\nb;c;1;a;0.5\nc;a;2;b;1\n",
    _written(lambda file: pd.DataFrame({"from": [1, 2], "to": [2, 3]}).to_stata(file)),
    _written(
        lambda file: pd.DataFrame({"from": [1, 2], "to": [2, 3]}).to_csv(file, compression="zip")
    ),
    b"%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n2 3 .5\n",
    *map(as_csv, TABLES),
]
BY_WAVE = [
    b"from,to,weight,day\na,b,1,1\nb,c,2,1\na,c,NA,2\nc,d,1,2\n",
    b"day,ego,alter\n1,a,b\n1,c,NA\n2,b,c\n2,d,a\n",
    b"name,day,friend1,friend2\na,1,b,c\nb,1,a,\nc,1,,\na,2,c,d\nc,2,a,b\n",
]
ATTENDANCE = [
    b"id,day\na,1\nb,1\nc,1\na,2\nb,2\nc,2\nd,2\n",
    b"id,1,2\na,yes,yes\nb,yes,yes\nc,yes,yes\nd,no,yes\n",
]
PIECES = [
    *"\n\n ,;\t\"'*:=<>/[]#%-.0129x",
    "NA",
    "-99",
    "é",
    "²",
    "\x00",
    "9" * 20,
    "1e999",
    "\n\n",
]
edits = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.sampled_from([0, 1, 1, 2, 5, 30, 10_000]),
        st.sampled_from([b"", *map(str.encode, PIECES)]) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=4,
)


def _edited(data, edits):
    for share, cut, inserted in edits:
        at = int(share * len(data))
        data = data[:at] + inserted + data[at + cut :]
    return data


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzzing") / "network"


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_each_seed_is_valid(path, seed):
    path.write_bytes(SEEDS[seed])
    assert len(edges_of(read_network(path))) > 1


@settings(max_examples=1500)
@given(st.sampled_from(SEEDS), edits, st.sampled_from([None] * 9 + list(LAYOUTS)))
def test_any_damage_gives_a_network_or_a_message(path, data, edits, layout):
    path.write_bytes(_edited(data, edits))
    with suppress(InputError), warnings.catch_warnings(action="error"):
        named = read_network(path, layout=layout)
        assert all(named.names)
        assert len(set(named.names)) == len(named.names)
        assert all(0 < weight < np.inf for weight in edges_of(named).values())
    with suppress(InputError):
        assert all(read_labels(path, NAMES + SURVEY.people).values())


@settings(max_examples=300)
@given(st.sampled_from(BY_WAVE), edits, st.sampled_from([None, "all", "surveyed", "present"]))
def test_any_damage_to_waves_or_their_lists_gives_waves_or_a_message(path, data, edits, which):
    listed = path.with_name("list")
    path.write_bytes(data)
    options = {"present": which} if which in (None, "all") else {which: listed}
    damaged, data = (path, data) if which in (None, "all") else (listed, ATTENDANCE[len(edits) % 2])
    damaged.write_bytes(_edited(data, edits))
    for inputs, wave in ((path, "day"), ({1: path, 2: path}, "each")):
        with suppress(InputError), warnings.catch_warnings(action="error"):
            waves = read_network(inputs, wave=wave, **options).waves
            for matrix, present in zip(waves.matrices, waves.present, strict=True):
                assert not matrix.adjacency[~present].nnz


@settings(max_examples=100)
@given(st.sampled_from([seed for seed in SEEDS if seed[:1] in b"*dD"]), st.randoms())
def test_spacing_changes_nothing_in_pajek_and_dl(path, data, random):
    path.write_bytes(data)
    expected = edges_of(read_network(path))
    lines = [
        random.choice([b"", b" ", b"\t"]) + line + random.choice([b"", b"  ", b"\n"])
        for line in data.splitlines()
    ]
    path.write_bytes(random.choice([b"\n", b"\r\n"]).join(lines))
    assert edges_of(read_network(path)) == expected
