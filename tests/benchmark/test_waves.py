"""Waves in the benchmark: the studies, the two designs, the scores, and what a method is handed."""

import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from cells import cell, load, row_of
from sklearn.metrics import adjusted_mutual_info_score

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets import built_in
from masked_symnmf.benchmark.datasets._files import read_files
from masked_symnmf.benchmark.datasets.contacts import simulated
from masked_symnmf.benchmark.fitting import command
from masked_symnmf.benchmark.fitting.answer import arrays_of
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.scores import Judged, evaluate
from masked_symnmf.benchmark.scores._waves import score_moves

STUDY = simulated(60, 3, 4)
DAYS = {"primary-school": 2, "highschool-2012": 7, "highschool-2013": 5, "workplace-2013": 10}
FILES = "import sys, pandas as pd; pd.read_csv(sys.argv[1]).to_csv(sys.argv[3], index=False); "
FILES += "open(sys.argv[2], 'w').write('\\n'.join(str(at // 60) for at in range(240)))"


def on_waves(**changes):
    return cell(
        **{"dataset": "meetings", "method": "leiden", "design": "moves", "rate": 0} | changes
    )


def dense(waves):
    return np.array([wave.adjacency.toarray() for wave in waves.matrices])


@pytest.mark.parametrize("name", DAYS)
def test_a_study_has_each_line_of_its_file_on_its_day(name, mirror):
    study, source = load(name, mirror), built_in()[name]
    assert source.size == (study.mask.n, study.adjacency.nnz / 2, study.n_classes)
    place = {person: at for at, person in enumerate(study.names)}
    lines = [line.split() for line in (mirror / source.files[0].path).read_text().splitlines()]
    days = sorted({int(line[0]) // 86400 for line in lines})
    counts = np.zeros((DAYS[name], study.mask.n, study.mask.n))
    for time, first, second, *_ in lines:
        counts[days.index(int(time) // 86400), place[first], place[second]] += 1
    counts = counts + counts.transpose(0, 2, 1)
    assert np.array_equal(dense(study.waves), counts)
    assert np.array_equal(study.waves.present, counts.any(axis=1))


def test_own_waves_are_stored_with_their_masks(tmp_path):
    (tmp_path / "e.csv").write_text("from,to,weight,day\na,b,1,1\nb,c,NA,1\na,c,2,1\na,b,3,2\n")
    (tmp_path / "l.csv").write_text("node,class\na,x\nb,x\nc,y\n")
    read_files(tmp_path / "e.csv", tmp_path / "l.csv", wave="day").save(tmp_path / "d.npz")
    waves = Dataset.load(tmp_path / "d.npz").waves
    assert dense(waves)[:, 0].tolist() == [[0, 1, 2], [0, 3, 0]]
    seen = [wave.mask.observes([[0, 1], [0, 2], [1, 2]]).tolist() for wave in waves.matrices]
    assert seen == [[True, True, False], [True, False, False]]


def test_movers_take_over_contacts_and_classes_halfway():
    task, before = Task(on_waves(), STUDY), dense(STUDY.waves)
    after, classes = dense(task.on_request["waves"]), task.classes_by_wave
    assert np.array_equal(after[:2], before[:2])
    assert (classes[:2] == STUDY.labels).all()
    assert 4 < np.count_nonzero(classes[2] != STUDY.labels) <= 12
    for day in (2, 3):  # the same weight between each two classes, if the new classes are taken
        new, old = np.eye(3)[classes[day]], np.eye(3)[STUDY.labels]
        assert np.array_equal(new.T @ after[day] @ new, old.T @ before[day] @ old)
        assert not np.array_equal(old.T @ after[day] @ old, old.T @ before[day] @ old)
    assert np.array_equal(task.X.toarray(), after.sum(axis=0))


@pytest.mark.parametrize("design", ["absent", "moves", "uniform"])
def test_what_is_hidden_is_in_no_wave(design):
    task = Task(on_waves(design=design, rate=0.4, holdout=0.2), STUDY)
    waves = task.on_request["waves"]
    kept = waves.present.sum() / STUDY.waves.present.sum()
    assert kept == pytest.approx(1 if design == "uniform" else 0.6, abs=0.1)
    seen = np.array([wave.mask.to_dense() for wave in waves.matrices])
    assert not (seen & ~(waves.present[:, None] & waves.present[:, :, None])).any()
    assert not (seen & ~task.fitted.to_dense()).any()
    assert not dense(waves)[~seen].any()
    assert np.array_equal(task.X.toarray(), dense(waves).sum(axis=0))


def test_the_ami_is_the_mean_over_the_waves_on_those_present():
    task = Task(on_waves(rate=0.3), STUDY)
    labels = np.where(np.random.default_rng(0).random((4, 60)) < 0.8, task.classes_by_wave, 7)
    for answer in (labels, STUDY.labels):
        scores = evaluate(Judged(task.cell, STUDY, arrays_of(answer, task, ["waves"])))
        days = zip(
            task.classes_by_wave,
            np.resize(answer, (4, 60)),
            task.dataset.waves.present,
            strict=True,
        )
        wanted = np.mean([adjusted_mutual_info_score(a[here], b[here]) for a, b, here in days])
        assert scores["ami"] == pytest.approx(wanted)
        assert wanted < 0.9


def test_a_move_is_right_anywhere_in_the_absence_around_it():
    classes = np.array([[0, 0, 0, 0], [0, 0, 0, 0], [1, 1, 0, 1], [1, 1, 0, 1]])
    seen = np.ones((4, 4), bool)
    seen[2, 0] = seen[2:, 3] = False
    scores = score_moves(np.array([[0, 3], [1, 3], [2, 2], [3, 2]]), classes, seen)
    assert list(scores.values()) == [2, 4, 1 / 4, 1 / 2, 1 / 2]


def test_only_sure_moves_count():
    task = Task(on_waves(), STUDY)
    first, second, *_ = np.flatnonzero(
        np.ptp(task.classes_by_wave, axis=0) * task.dataset.waves.present.all(axis=0)
    )
    moves = pd.DataFrame({"node": [first, second], "wave": [2, 1], "confidence": [0.9, 0.89]})
    answer = SimpleNamespace(labels=task.classes_by_wave, moves=lambda: moves)
    scores = evaluate(Judged(task.cell, STUDY, arrays_of(answer, task, ["waves"])))
    assert (scores["ami"], scores["moves_reported"], scores["move_precision"]) == (1, 1, 1)


@pytest.mark.filterwarnings("ignore:the communities may be chance")
@pytest.mark.parametrize(
    "method", ["find-waves", "find-each-wave", "leiden-each-wave", "leiden-temporal"]
)
def test_each_method_follows_the_movers_and_needs_waves(method):
    if "leiden" in method:
        pytest.importorskip("leidenalg")
    pooled = row_of(on_waves(method="find-communities"), STUDY)["ami"]
    assert row_of(on_waves(method=method, count="auto"), STUDY)["ami"] > pooled
    skipped = row_of(cell(method=method, count="auto"), load("karate"))
    assert skipped["message"] == "karate has no waves"


def test_a_design_for_waves_skips_other_networks():
    assert row_of(cell(design="moves"), load("karate"))["message"] == "karate has no waves"


def test_a_command_gets_the_waves_and_answers_for_each(tmp_path):
    (script := tmp_path / "script.py").write_text(FILES)
    line = f"{sys.executable} {script} {{waves}} {{out}} {tmp_path / 'copy.csv'}"
    task = Task(on_waves(rate=0.3), STUDY)
    labels = command.fit(catalog.command("own", line, None), task, Stopwatch()).answer
    assert labels.shape == (4, 60)
    assert labels[:, 0].tolist() == [0, 1, 2, 3]
    rows, written = pd.read_csv(tmp_path / "copy.csv"), np.zeros((4, 60, 60))
    written[rows.wave, rows.source, rows.target] = rows.weight
    assert np.array_equal(written, np.triu(dense(task.dataset.waves)))
    loops = rows.query("source == target")[["wave", "source"]]
    assert np.array_equal(loops, np.argwhere(task.dataset.waves.present))
