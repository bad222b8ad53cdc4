"""The design `perturbed`, and the scores of who stays and of overlapping complexes."""

from types import SimpleNamespace

import numpy as np
import pytest
from cells import cell, load, row_of
from scipy import sparse
from sklearn.metrics import roc_auc_score

from masked_symnmf.benchmark.fitting.answer import arrays_of
from masked_symnmf.benchmark.fitting.perturbing import fit_and_perturb
from masked_symnmf.benchmark.fitting.run import Outcome
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.scores import Judged, complexes, staying

PERTURBED = {"design": "perturbed", "rate": 0, "method": "find-communities"}


def test_each_copy_has_another_seed_and_lacks_another_tenth_of_the_edges():
    task, shown = Task(cell(**PERTURBED, dataset="planted"), load("planted")), []

    def call(method, task, watch):
        shown.append(task)
        return Outcome(np.zeros(400, int))

    fit_and_perturb(call, catalog.find("leiden"), task, Stopwatch())
    whole, *copies = (each.X.toarray() for each in shown)
    assert (whole == load("planted").adjacency.toarray()).all()
    assert len({each.random_state for each in shown}) == len({x.tobytes() for x in copies}) + 1 == 6
    for copy, each in zip(copies, shown[1:], strict=True):
        assert (copy == copy.T).all()
        assert (copy <= whole).all()
        assert each.X.nnz == copy.sum() == pytest.approx(0.9 * whole.sum(), rel=0.02)


def test_who_stays_is_judged_by_matching_and_not_by_the_labels_numbers():
    labels = np.repeat([0, 1, -1], [20, 10, 4])
    renamed, split = np.repeat([7, 3, 7], [20, 10, 4]), np.repeat([5, 9, -1, 2], [12, 8, 6, 8])
    stays = np.array([[1] * 30, [1] * 12 + [0] * 14 + [1] * 4])
    stability = np.repeat([1, 0.5, 0.95, 0], [12, 8, 10, 4])
    arrays = {"labels": labels, "labels_again": np.array([renamed, split]), "stability": stability}
    fit = Judged(cell(**PERTURBED), load("karate"), arrays | {"confidence": np.arange(34.0)})
    auc = roc_auc_score(stays.ravel(), np.tile(stability[:30], 2))
    assert staying.score(fit) == pytest.approx({"stayed": 46 / 60, "stability_auc": auc})
    assert staying.curve(fit) == [
        pytest.approx({"band": 0.4, "nodes": 8, "stability": 0.5, "stayed": 0.5}),
        pytest.approx({"band": 0.95, "nodes": 22, "stability": 21.5 / 22, "stayed": 38 / 44}),
    ]


@pytest.mark.filterwarnings("ignore:the communities may be chance")
def test_our_method_gives_both_forecasts():
    row = row_of(cell(**PERTURBED, count="auto"), load("karate"))
    assert 0.5 < row["stayed"] < 1
    assert row["stability_auc"] > 0.5
    assert "confidence_auc" in row


@pytest.mark.parametrize("seed", range(5))
def test_each_levels_complexes_are_matched_as_sets_would_be(seed, tmp_path):
    rng = np.random.default_rng(seed)
    known = [set(range(start, start + rng.integers(3, 9))) for start in rng.integers(0, 26, 12)]
    members = sparse.csr_array([[float(node in genes) for genes in known] for node in range(34)])
    load("karate")._replace(complexes=members).save(tmp_path / "d.npz")
    dataset = load("karate").load(tmp_path / "d.npz")
    levels = [np.where(rng.random(34) < 0.1, -1, np.arange(34) // size) for size in (12, 4)]
    task = Task(cell(rate=0), dataset)
    answer = SimpleNamespace(labels=levels[0], levels=levels)
    fit = Judged(task.cell, dataset, arrays_of(answer, task))

    def by_sets(labels):
        found = [set(np.flatnonzero(labels == label)) for label in set(labels) - {-1}]
        return sum(any(2 * len(a & b) >= len(a | b) for b in found) for a in known)

    assert [row["complexes_matched"] for row in complexes.curve(fit)] == [*map(by_sets, levels)]
    assert complexes.score(fit) == {"complexes": 12, "complexes_matched": by_sets(levels[0])}


def test_the_whole_screen_holds_its_core_and_the_complexes_sit_on_its_edges(mirror):
    whole, core = load("opencell-whole", mirror), load("opencell", mirror)
    assert (whole.adjacency.nnz / 2, *whole.complexes.shape) == (28479, 5181, 634)
    inside = whole.labels >= 0
    assert whole.names[inside].tolist() == core.names.tolist()
    assert (whole.adjacency[inside][:, inside] != core.adjacency).nnz == 0
    together = sparse.triu(whole.complexes @ whole.complexes.T, 1).sign()
    assert together.multiply(whole.adjacency).sum() / together.sum() > 20 * whole.adjacency.mean()
