"""What an outside author relies on: choices, curves, costs, scores and attributes."""

import sys
from contextlib import closing

import numpy as np
import pytest
from cells import cell, load, row_of, scores_of
from scipy import sparse
from sklearn.metrics import roc_auc_score, v_measure_score

from masked_symnmf.benchmark.datasets._files import read_files
from masked_symnmf.benchmark.fitting import function
from masked_symnmf.benchmark.fitting.course import Recorder
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.jobs._worker import Worker
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.planning.config import parse_config
from masked_symnmf.benchmark.planning.grid import choices, expand
from masked_symnmf.benchmark.scores import Judged, evaluate_own
from masked_symnmf.errors import InputError

KARATE = load("karate")
SPENDER = """
import subprocess, sys, time

def spend(megabytes, seconds):
    began, held = time.process_time(), b"x" * (megabytes * 10**6)
    while time.process_time() - began < seconds:
        pass

def f(X, n_communities, *, mask, random_state, how):
    if how == "itself":
        spend(300, 0.2)
    elif how == "forever":
        spend(300, 1000)
    elif how == "child":
        subprocess.run([sys.executable, __file__])
    time.sleep(0.1)
    return [0] * X.shape[0]

if __name__ == "__main__":
    spend(300, 0.5)
    for out in sys.argv[1:]:
        open(out, "w").write("0\\n" * 34)
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield lambda name, text: (tmp_path / name).write_text(text)
    sys.modules.pop("theirs", None)


def config(**changes):
    experiment = {"name": "e", "dataset": "karate", "method": "hals"} | changes
    return parse_config({"name": "c", "experiments": [experiment]})


def test_a_choice_is_among_settings_and_never_across_what_a_method_is_told():
    grid = {"lam": [1, 2], "count": [2, 3, "known"], "masked": [True, False], "seeds": 2}
    found = choices(config(select="error_holdout", holdout=0.2, **grid))
    assert sorted(len(choice.settings) for choice in found) == [2] * 4 + [4] * 4
    for choice in found:
        assert len({(setting.masked, setting.seed) for setting in choice.settings}) == 1
        assert {trial.holdout for trial in choice.trials} == {0.2}
    assert len(expand(config(select="modularity", **grid))) == 24


@pytest.mark.parametrize(
    ("criterion", "scores", "best"),
    [
        ("auc_holdout", [0.6, 0.9, 0.9], 2),
        ("error_holdout", [0.6, None, 0.0], 3),
        ("modularity", [None, -0.2, -0.3], 2),
        ("auc_holdout", [None] * 3, None),
    ],
)
def test_the_first_of_the_best_trials_is_chosen(criterion, scores, best):
    [choice] = choices(config(select=criterion, lam=[1, 2, 3]))
    results = {trial.id: {criterion: s} for trial, s in zip(choice.trials, scores, strict=True)}
    chosen = choice.best(results)
    assert (chosen and (chosen.params["lam"], chosen.holdout)) == (best and (best, 0))


def test_labels_alone_get_held_out_scores_that_see_no_class_and_no_hidden_pair():
    held_out = cell(rate=0.05, holdout=0.1)
    task = Task(held_out, KARATE)
    truth, one = (scores_of(labels, task) for labels in (KARATE.labels, np.zeros(34, int)))
    assert truth["auc_holdout"] > one["auc_holdout"]
    assert truth["error_holdout"] < one["error_holdout"]
    pairs, values, _ = task.held_out_pairs()
    degrees = task.X.sum(axis=1) + 1
    assert degrees.min() > 1  # or such a node would be a group of its own
    by_degree = roc_auc_score(values, degrees[pairs].prod(axis=1))
    assert one["auc_holdout"] == pytest.approx(by_degree, abs=0.01)

    observed = KARATE.adjacency.multiply(task.observed.to_dense()).tocsr()
    observed.eliminate_zeros()
    blind = Task(held_out, KARATE._replace(adjacency=observed, labels=np.arange(34) % 3))
    for name in ("auc_holdout", "error_holdout", "modularity"):
        assert scores_of(KARATE.labels, blind)[name] == truth[name]


def test_a_long_course_is_thinned_and_keeps_its_end():
    record = Recorder(Stopwatch())
    for step in range(10_007):
        record(step, objective=np.float32(step))
    steps = [point["iteration"] for point in record.points]
    assert steps[:1001] == list(range(1001))
    assert (len(steps), steps[-1]) == (1042, 10_006)
    with pytest.raises(InputError, match="record: objective must be one number"):
        record(0, objective=[1, 2])


def test_record_is_none_without_curves(write):
    write("theirs.py", "def f(X, k, *, mask, random_state, record): return record")
    method = catalog.find("theirs:f")
    off, on = (Task(cell(method="theirs:f", curves=flag), KARATE) for flag in (False, True))
    assert function.fit(method, off, Stopwatch()).answer is None
    assert callable(function.fit(method, on, Stopwatch()).answer)


def test_time_and_memory_are_each_fits_own_and_include_its_children(write, tmp_path):
    write("theirs.py", SPENDER)
    KARATE.save(arrays := tmp_path / "karate.npz")

    def fit(how, **changes):
        return worker.fit(cell(method="theirs:f", params={"how": how}, **changes)).columns

    with closing(Worker(catalog.find("theirs:f"), arrays)) as worker:
        costly = [fit("itself"), fit("child")]
        idle = fit("idle")
        stopped = fit("forever", time_limit=1)
    line = f"sh -c '{sys.executable} theirs.py $0; true' {{out}}"
    with closing(Worker(catalog.command("a", line, None), arrays)) as worker:
        costly.append(worker.fit(cell(method="spectral")).columns)
    assert idle["cpu_seconds"] < 0.05 < idle["seconds"]
    assert idle["peak_mb"] < 300
    for columns in costly:
        assert 0.2 <= columns["cpu_seconds"] < 2
        assert 300 < columns["peak_mb"] < idle["peak_mb"] + 350
    assert stopped["status"] == "time_limit"
    assert stopped["cpu_seconds"] > 0
    assert stopped["peak_mb"] > 0


def test_a_score_sees_the_nodes_that_have_a_class_and_may_ask_for_the_network(write):
    write("theirs.py", "def f(a, b, X, all_labels): return {'n': len(a), 'edges': X.nnz / 2}")
    truth, labels = np.where(np.arange(34) < 4, -1, KARATE.labels), np.arange(34) % 3 - 1
    fit = Judged(cell(rate=0), KARATE._replace(labels=truth), {"labels": labels})
    assert evaluate_own(fit, ["theirs:f", "sklearn.metrics:v_measure_score"], ()) == {
        "n": 30,
        "edges": 78,
        "v_measure_score": pytest.approx(v_measure_score(truth[4:], labels[4:])),
    }


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("1 / 0", "theirs:f failed for hals on karate, cell .*ZeroDivisionError"),
        ("'0.5'", "f must be one number"),
        ("{'ami': 1}", "gives 'ami', which is a column already"),
    ],
)
def test_a_faulty_score_is_named(write, body, message):
    write("theirs.py", f"def f(truth, labels): return {body}")
    with pytest.raises(InputError, match=message):
        evaluate_own(Judged(cell(), KARATE, {"labels": KARATE.labels}), ["theirs:f"], ())


def test_a_users_attributes_reach_a_method_and_the_labels_among_them_never(write, tmp_path):
    write("edges.csv", "source,target\nc,b\nb,a\nc,d\n")
    write("people.csv", "id,side,age,town\nd,r,,y\nc,r,40.5,x\nb,l,30.5,y\na,l,19,x\n")
    write("theirs.py", "def f(X, k, *, mask, random_state, attributes): return attributes")
    files = {"edges": "edges.csv", "labels": "people.csv", "attributes": "people.csv"}
    for columns in (None, ["age", 2]):
        with pytest.raises(InputError, match="would hold the labels too"):
            read_files(**files, label_column="side", attribute_columns=columns)
    read_files(**files, label_column="side", attribute_columns=["age", "town"]).save("own.npz")
    dataset = KARATE.load(tmp_path / "own.npz")
    task = Task(cell(method="theirs:f", params={"attributes": "given"}), dataset)
    given = function.fit(catalog.find("theirs:f"), task, Stopwatch()).answer
    assert given.toarray().tolist() == [[19, 1, 0], [30.5, 0, 1], [40.5, 1, 0], [30, 0, 1]]


def test_the_baseline_on_attributes_uses_those_that_are_numbers():
    ages = np.where(np.arange(34) == 0, np.nan, 30.0 + 20 * KARATE.labels)[:, None]
    dataset = KARATE._replace(attributes=sparse.csr_array((34, 0)), measures=ages)
    smoothing = cell(method="smoothing", rate=0, params={"attributes": "given", "steps": 0})
    assert row_of(smoothing, dataset)["ami"] > 0.8  # all but the node with a gap
