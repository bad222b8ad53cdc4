import random

import numpy as np
import pytest
from cells import cell, load, row_of
from scipy import sparse

from masked_symnmf.benchmark.designs import hide
from masked_symnmf.benchmark.fitting import function
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.method import Skipped
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.scores._judged import Judged, scored_labels
from masked_symnmf.benchmark.scores.agreement import score, score_labels
from masked_symnmf.errors import InputError
from masked_symnmf.network.observed import observe

PLANTED = load("planted")
BASELINES = {n: m for n, m in catalog.built_in().items() if m.family == "baseline" and not m.conda}
TAKE_MORE = {"answers", "waves"}
NEED_MORE = ("smoothing", "label-spreading")
ON_EDGES = [
    n for n, m in BASELINES.items() if n not in NEED_MORE and not TAKE_MORE & {*m.parameters}
]
every_baseline = pytest.mark.parametrize("name", ON_EDGES)
pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")


def labels_of(name, X, count, mask=None, seed=0):
    try:
        cluster = function.load(BASELINES[name])
    except Skipped as missing:
        pytest.skip(str(missing))
    X, mask = observe(X, mask)
    answer = cluster(X, count, mask=mask, random_state=seed)
    return scored_labels(getattr(answer, "labels", answer), X)


def ami(name, mask):
    labels = labels_of(name, PLANTED.adjacency, 8, mask)
    return score_labels(PLANTED.labels, labels, PLANTED.adjacency)["ami"]


@every_baseline
def test_finds_planted_communities(name):
    assert ami(name, hide(PLANTED.adjacency, "uniform", 0.1, np.random.default_rng(0))) > 0.85


@every_baseline
def test_follows_its_seed_and_leaves_global_state_alone(name):
    X, state = load("random").adjacency[:250, :250], random.getstate()
    assert (labels_of(name, X, 5) == labels_of(name, X, 5)).all()
    assert random.getstate() == state


@every_baseline
@pytest.mark.parametrize("count", [1, 2, 6])
def test_awkward_graphs(name, count):
    assert (labels_of(name, np.zeros((6, 6)), count) == -1).all()
    one_edge = np.zeros((6, 6))
    one_edge[0, 1] = one_edge[1, 0] = 1
    assert (labels_of(name, one_edge, count) >= 0).tolist() == [True] * 2 + [False] * 4


@pytest.mark.parametrize("name", [n for n in ON_EDGES if BASELINES[n].count == "given"])
def test_a_count_is_required(name):
    with pytest.raises(InputError, match="give it the count"):
        labels_of(name, PLANTED.adjacency, "auto")


@pytest.mark.parametrize("count", [3, 12])
def test_tuned_leiden_reaches_the_count(count):
    assert labels_of("leiden-tuned", PLANTED.adjacency, count).max() + 1 == count


def test_tuned_leiden_is_not_misled_by_fragments():
    X = sparse.block_diag([PLANTED.adjacency, *[[[0, 1], [1, 0]]] * 20])
    assert len(set(labels_of("leiden-tuned", X, 8)[:400]) - {-1}) == 8


def test_imputation_gains_from_the_mask():
    mask = hide(PLANTED.adjacency, "sites", 0.65, np.random.default_rng(0))
    assert ami("imputation", mask) > ami("spectral", mask) + 0.05


def test_tuned_leiden_keeps_the_two_camps_of_polblogs_apart(mirror):
    blogs = load("polblogs", mirror)
    labels = labels_of("leiden-tuned", blogs.adjacency, 2)
    assert score_labels(blogs.labels, labels, blogs.adjacency)["ami"] > 0.4


def test_path_counts_are_their_formulas():
    A = sparse.block_diag([load("karate").adjacency, [[0]]]).toarray()
    degrees = np.maximum(A.sum(axis=1), 1)
    S, pairs = np.diag(degrees**-0.5), np.argwhere(np.ones_like(A))
    plainly = {
        "resource-allocation": A @ np.diag(1 / degrees) @ A,
        "three-paths": S @ A @ S @ A @ S @ A @ S,
    }
    for name, expected in plainly.items():
        X, mask = observe(A)
        answer = function.load(catalog.find(name))(X, "auto", mask=mask, random_state=0)
        assert answer.score_pairs(pairs) == pytest.approx(expected.ravel())
        row = row_of(cell(method=name, dataset="planted", rate=0.2), PLANTED)
        assert (row["status"], "ami" in row, row["auc"] > 0.7) == ("ok", False, True)


@pytest.mark.parametrize("method", ["smoothing", "gsymnmf", "find-communities"])
def test_attributes_reach_a_method_and_only_ami_all_credits_nodes_without_edges(method):
    n, rng = len(PLANTED.labels), np.random.default_rng(0)
    usual = np.arange(160) % 8 == PLANTED.labels[:, None]
    words = sparse.csr_array(rng.random((n, 160)) < np.where(usual, 0.5, 0.01))
    linked = sparse.diags_array(1.0 * (rng.random(n) < 0.7))
    edges = sparse.csr_array(linked @ PLANTED.adjacency @ linked)
    dataset = PLANTED._replace(adjacency=edges, attributes=words)

    def scores(which):
        task = Task(cell(method=method, rate=0, params={"attributes": which}), dataset)
        answer = function.fit(catalog.find(method), task, Stopwatch()).answer
        return score(Judged(task.cell, dataset, {"labels": getattr(answer, "labels", answer)}))

    given = scores("given")
    assert given["ami_all"] > max(given["ami"], scores("shuffled")["ami_all"]) + 0.1


@pytest.mark.parametrize("method", ["label-spreading", "find-communities"])
def test_known_labels_reach_a_method_and_are_left_out_of_its_score(method):
    task = Task(cell(method=method, rate=0, params={"known_labels": 0.25}), PLANTED)
    answer = function.fit(catalog.find(method), task, Stopwatch()).answer
    judged = Judged(task.cell, PLANTED, {"labels": getattr(answer, "labels", answer)})
    known = task.known_labels(0.25)
    assert len(known) == np.ceil(len(PLANTED.labels) / 4)
    assert set(np.flatnonzero(judged.truth < 0)) == set(known)
    assert score(judged)["ami"] > 0.75
