import itertools
import sys

import numpy as np
import pandas as pd
import pytest
from cells import cell, load, row_of, scores_of
from sklearn.metrics import adjusted_mutual_info_score, pair_confusion_matrix

from masked_symnmf.benchmark.datasets._building import build_judged
from masked_symnmf.benchmark.datasets.simulated import duplicates, oracle
from masked_symnmf.benchmark.fitting import command, function
from masked_symnmf.benchmark.fitting.run import fit_arrays
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.judgments import one_by_one
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.planning.config import parse_config
from masked_symnmf.benchmark.scores import Judged
from masked_symnmf.benchmark.scores._curves import curve
from masked_symnmf.network.answers import Answers

SMALL = oracle(40, 4, 0.05)
OWN = """
import numpy as np

def asks(X, count, *, mask, random_state, answers):
    return answers

def may_ask(X, count, *, mask, random_state, answers="none"):
    return answers

def takes_all(X, count, **others):
    return others

class Told:
    def __init__(self, X, count, *, mask, random_state, answers):
        self.labels = np.zeros(X.shape[0], int)

    def same_probability(self, pairs):
        return np.where(pairs.sum(axis=1) % 2, 0.25, 1.0)
"""


@pytest.fixture
def own(tmp_path, monkeypatch):
    (tmp_path / "judging.py").write_text(OWN)
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("judging", None)


def answer_of(method, dataset, **changes):
    task = Task(cell(method=method, **{"rate": 0, "count": "auto"} | changes), dataset)
    return function.fit(catalog.find(method), task, Stopwatch()).answer, task


def test_a_function_that_names_answers_gets_those_of_the_observed_pairs_alone(own):
    dataset = duplicates(48, answers=3)
    answers, task = answer_of("judging:asks", dataset, rate=0.3, holdout=0.2)
    observed = task.mask.to_dense()
    expected = [
        (*pair, same)
        for pair, same in zip(dataset.answers.pairs, dataset.answers.same, strict=True)
        if observed[*pair]
    ]
    assert list(zip(*answers.pairs.T, answers.same, strict=True)) == expected
    assert len(expected) / len(dataset.answers.same) == pytest.approx(0.7 * 0.8, abs=0.08)
    unmasked, _ = answer_of("judging:asks", dataset, rate=0.3, holdout=0.2, masked=False)
    assert np.array_equal(unmasked.pairs, answers.pairs)


def test_answers_do_not_take_an_older_meaning_of_their_name(own):
    assert answer_of("judging:may_ask", load("karate"))[0] == "none"
    assert answer_of("judging:asks", SMALL, params={"answers": 3})[0] == 3
    assert answer_of("judging:takes_all", SMALL)[0].keys() == {"mask", "random_state"}
    row = row_of(cell(method="judging:asks"), load("karate"))
    assert (row["status"], row["message"]) == ("skipped", "karate has no answers")

    experiment = {"name": "e", "dataset": "duplicates", "method": "correlation"}
    older = {
        "name": "c",
        "experiments": experiment,
        "methods": {"correlation": {"command": "x {out}"}},
    }
    assert parse_config(older).method("correlation").family == "custom"


def test_a_command_gets_the_answers_in_a_file(tmp_path):
    dataset = build_judged([0, 0, 1], [[0, 1], [1, 0], [1, 2]], [1, 0.5, 0], ["b", "a", "a"])
    line = f"""sh -c 'cp "$0" {tmp_path}/copy; seq 3 >"$1"' {{answers}} {{out}}"""
    command.fit(catalog.command("c", line, None), Task(cell(rate=0), dataset), Stopwatch())
    table = pd.read_csv(tmp_path / "copy")
    ends = ("".join(sorted(dataset.names[pair])) for pair in table[["source", "target"]].values)
    assert set(zip(ends, table.same, table.judge, strict=True)) == {
        ("01", 1, 1),
        ("01", 0.5, 0),
        ("12", 0, 0),
    }


def test_counts_of_votes_become_single_answers():
    votes = Answers(np.array([[0, 1], [1, 2]]), np.r_[2 / 3, 0.4], np.r_[3, 1], np.r_[-1, 0], ["a"])
    single = one_by_one(votes)
    assert single.same.tolist() == [1, 1, 0, 0.4]
    assert (single.pairs[:, 0].tolist(), single.judge.tolist()) == ([0, 0, 0, 1], [-1, -1, -1, 0])


@pytest.mark.parametrize("seed", range(5))
def test_correlation_clustering_reaches_the_optimum_of_a_small_case(seed):
    pytest.importorskip("igraph")
    pairs = np.column_stack(np.triu_indices(6, 1))
    dataset = build_judged(np.zeros(6), pairs, np.random.default_rng(seed).random(len(pairs)))
    labels, _ = answer_of("correlation", dataset)
    every = np.array([labels, *itertools.product(range(6), repeat=6)])
    first, second = dataset.answers.pairs.T
    quality = (every[:, first] == every[:, second]) @ (dataset.answers.same - 0.5)
    assert quality[0] == pytest.approx(quality.max())


def test_dawid_skene_discounts_judges_who_always_say_yes():
    pytest.importorskip("igraph")
    pairs, truth = SMALL.answers.pairs, np.equal(*SMALL.labels[SMALL.answers.pairs.T])
    judges = np.repeat(np.arange(5), len(pairs))
    same = np.tile(truth, 5) | (judges > 2) | (np.random.default_rng(0).random(len(judges)) < 0.3)
    dataset = build_judged(SMALL.labels, np.tile(pairs, (5, 1)), same, judges)
    ami = {
        name: row_of(cell(method=name, rate=0, params={"rounds": 10}), dataset)["ami"]
        for name in ("dawid-skene", "correlation")
    }
    assert ami["dawid-skene"] > 0.95 > 0.5 > ami["correlation"]


def test_components_follow_the_majority():
    dataset = build_judged([0] * 4, [[0, 1], [1, 2], [2, 3], [2, 3]], [1, 0.6, 1, 0])
    labels = dict(zip(dataset.names, answer_of("components", dataset)[0], strict=True))
    assert labels["0"] == labels["1"] == labels["2"] != labels["3"]


def test_an_unassigned_item_stands_alone_among_judgments_but_not_among_ties():
    labels = np.where(np.arange(40) < 12, -1, SMALL.labels % 3)
    alone = np.where(labels < 0, 10 + np.arange(40), labels)
    judged, ties = (
        scores_of(labels, Task(cell(rate=0), dataset))
        for dataset in (SMALL, SMALL._replace(answers=None))
    )
    assert judged["ami"] == pytest.approx(adjusted_mutual_info_score(SMALL.labels, alone))
    assert ties["ami"] == pytest.approx(adjusted_mutual_info_score(SMALL.labels, labels))
    assert (judged["n_found"], ties["n_found"]) == (15, 3)
    (_, wrong), (missed, right) = pair_confusion_matrix(SMALL.labels, alone)
    for scores in (judged, ties):
        assert scores["pair_precision"] == pytest.approx(right / (right + wrong))
        assert scores["pair_recall"] == pytest.approx(right / (right + missed))
        assert scores["pair_f1"] == pytest.approx(2 * right / (2 * right + wrong + missed))


def test_calibration_is_of_held_out_pairs_against_the_classes(own):
    dataset = SMALL._replace(labels=np.where(np.arange(40) < 5, -1, SMALL.labels))
    task = Task(cell(method="judging:Told", rate=0, holdout=0.3), dataset)
    _, arrays = fit_arrays(catalog.find("judging:Told"), task, Stopwatch(), Stopwatch())
    held_out = [(i, j) for i, j in np.argwhere(np.triu(~task.mask.to_dense(), 1)) if i >= 5]
    expected = []
    for tenth, chance, parity in ((3, 0.25, 1), (10, 1, 0)):
        same = [SMALL.labels[i] == SMALL.labels[j] for i, j in held_out if (i + j) % 2 == parity]
        expected.append(
            {"tenth": tenth, "pairs": len(same), "same_probability": chance}
            | {"share_same": np.mean(same)}
        )
    assert curve(Judged(task.cell, dataset, arrays)) == expected


def test_ours_is_the_public_call_and_its_fingerprint_covers_the_reader():
    dataset = duplicates(120, answers=3)
    assert row_of(cell(method="find-judgments", rate=0, count="auto"), dataset)["pair_f1"] > 0.9
    covered = catalog.code(catalog.find("find-judgments")).sources
    assert {"masked_symnmf.io.read", "masked_symnmf.communities.find"} <= covered.keys()


def test_calibration_weighs_a_sample_of_pairs_to_stand_for_all(own):
    dataset = oracle(700, 2, 0)
    task = Task(cell(method="judging:Told", rate=0, holdout=0.3), dataset)
    _, arrays = fit_arrays(catalog.find("judging:Told"), task, Stopwatch(), Stopwatch())
    points = pd.DataFrame(curve(Judged(task.cell, dataset, arrays)))
    assert points.pairs.sum() == pytest.approx(0.3 * 700 * 699 / 2, rel=0.03)
    assert list(points.share_same) == pytest.approx([0.5, 0.5], abs=0.02)
