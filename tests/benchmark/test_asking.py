import sys

import numpy as np
import pytest
from cells import cell, load, row_of
from sklearn.metrics import adjusted_mutual_info_score

from masked_symnmf.benchmark.datasets._building import build_judged
from masked_symnmf.benchmark.datasets.simulated import oracle
from masked_symnmf.benchmark.fingerprint import fingerprint
from masked_symnmf.benchmark.fitting.run import fit_arrays
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.scores import Judged
from masked_symnmf.benchmark.scores._curves import curve
from masked_symnmf.errors import InputError

SMALL = oracle(30, 3, 0.05)
ASKING = {"design": "asking", "rate": 0, "questions": 120, "rounds": 3, "count": "auto"}
OWN = """
import numpy as np
SEEN = []

def last(X, count, *, mask, random_state, among, answers, found):
    SEEN.append((X, mask, among, answers, found))
    return np.arange(len(among))[-count:]

def wrong(X, count, *, mask, random_state, among, how):
    rows = np.arange(count)
    return {"repeated": rows // 2, "negative": rows - 1, "few": rows[1:], "pairs": among[rows]}[how]
"""


@pytest.fixture
def own(tmp_path, monkeypatch):
    (tmp_path / "strategies.py").write_text(OWN)
    monkeypatch.syspath_prepend(tmp_path)
    yield __import__("strategies")
    del sys.modules["strategies"]


def arrays_of(method, dataset=SMALL, runs=None, **changes):
    task = Task(cell(method=method, **ASKING | changes), dataset)
    return fit_arrays(runs or catalog.find(method), task, Stopwatch(), Stopwatch())[1]


def as_set(pairs):
    return set(map(tuple, pairs.tolist()))


def test_a_strategy_sees_one_recorded_answer_for_each_pair_asked_and_no_other(own):
    pairs = SMALL.answers.pairs[::2]
    ratings = np.random.default_rng(0).uniform(0.01, 0.99, 3 * len(pairs))
    dataset = build_judged(SMALL.labels, np.tile(pairs, (3, 1)), ratings)
    recorded = dict(zip(dataset.answers.same, dataset.answers.pairs.tolist(), strict=True))
    arrays = arrays_of("strategies:last", dataset)
    assert arrays["questions"].tolist() == [40, 80, 120]
    for total, (X, mask, among, answers, _) in zip((40, 80), own.SEEN, strict=True):
        asked = as_set(answers.pairs)
        assert len(asked) == len(answers.same) == total == X.nnz / 2
        assert [recorded[same] for same in answers.same] == answers.pairs.tolist()
        assert as_set(np.argwhere(np.triu(mask.to_dense(), 1))) == asked
        assert as_set(among) == as_set(dataset.answers.pairs) - asked
    assert as_set(arrays["asked"]) == asked | as_set(among[-40:])


def test_neither_classes_nor_unasked_answers_change_what_ours_asks_or_finds():
    first = arrays_of("next-pairs")
    answers, asked = SMALL.answers, as_set(first["asked"])
    was_asked = [tuple(pair) in asked for pair in answers.pairs.tolist()]
    flipped = answers._replace(same=np.where(was_asked, answers.same, 1 - answers.same))
    other = SMALL._replace(labels=np.zeros(30, int), answers=flipped)
    again = arrays_of("next-pairs", other)
    assert len(asked) == 120
    assert all(np.array_equal(first[name], again[name]) for name in first)


def test_all_strategies_share_the_first_round_and_the_curve_scores_each_round():
    random = arrays_of("random-pairs", questions=240, rounds=6)
    uncertain = arrays_of("uncertain-pairs")
    assert np.array_equal(random["labels_by_round"][0], uncertain["labels_by_round"][0])
    points = curve(Judged(cell(method="random-pairs", **ASKING), SMALL, random))
    assert [point["questions"] for point in points] == [40, 80, 120, 160, 200, 240]
    assert [point["ami"] for point in points] == pytest.approx(
        [adjusted_mutual_info_score(SMALL.labels, each) for each in random["labels_by_round"]]
    )
    assert points[-1]["ami"] > 0.8


def test_a_budget_ends_with_the_recorded_answers_and_ties_have_none():
    row = row_of(cell(method="random-pairs", **ASKING | {"questions": 10**6}), SMALL)
    assert (row["hidden_fraction"], row["ami"]) == (0, 1)
    row = row_of(cell(method="random-pairs", **ASKING), SMALL)
    assert row["hidden_fraction"] == pytest.approx(1 - 120 / 435)
    assert row_of(cell(method="random-pairs", **ASKING), load("karate"))["status"] == "skipped"


def test_a_command_is_a_strategy_as_a_function_is(own):
    script = 'seq 0 $(($(wc -l <"$0") - 2)) | tail -n $1 >"$2"'
    runs = catalog.command("c", f"sh -c '{script}' {{among}} {{count}} {{out}}", None)
    asked = arrays_of("strategies:last", runs=runs)["asked"]
    assert np.array_equal(asked, arrays_of("strategies:last")["asked"])


@pytest.mark.parametrize("how", ["repeated", "negative", "few", "pairs"])
def test_wrong_questions_are_refused(own, how):
    with pytest.raises(InputError, match="must return 40 different row numbers of `among`"):
        arrays_of("strategies:wrong", params={"how": how})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"method": "hals", "count": "known"}, "takes only strategies"),
        ({"design": "given", "questions": None, "rounds": 10}, "take no other design"),
        ({"questions": None}, "needs the key questions"),
        ({"design": ["asking", "given"]}, "stands alone"),
        ({"design": "given"}, "are keys of the design asking"),
        ({"params": {"rounds": 2}}, "is a key of the design asking"),
        ({"params": {"among": 2}}, "gets among from the benchmark"),
        ({"rate": 0.5}, "highest rate"),
    ],
)
def test_a_config_that_mixes_asking_up_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        cell(**{"method": "random-pairs"} | ASKING | changes)


def test_an_edit_to_the_shared_fit_reruns_every_strategy():
    covered = fingerprint("masked_symnmf.benchmark.designs.asking").sources
    assert {"masked_symnmf.io.read", "masked_symnmf.communities.find"} <= covered.keys()
