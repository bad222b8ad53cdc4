import json

import numpy as np
import pytest
import yaml
from cells import cell, load
from pipeline.project import ROOT

from masked_symnmf.benchmark.datasets import built_in
from masked_symnmf.benchmark.datasets._building import build
from masked_symnmf.benchmark.datasets._fetch import fetch
from masked_symnmf.benchmark.datasets._files import read_files
from masked_symnmf.benchmark.fitting.task import Task

PUBLISHED = {  # nodes, edges, classes
    "email-eu-core": (1005, 16064, 42),
    "football": (115, 613, 12),
    "polbooks": (105, 441, 3),
    "polblogs": (1490, 16715, 2),
    "cora": (2708, 5278, 7),
    "highschool-contacts": (329, 5818, 9),
    "highschool-facebook": (156, 1437, 9),
}


def share_between(dataset):
    rows, columns = dataset.adjacency.nonzero()
    return (dataset.labels[rows] != dataset.labels[columns]).mean()


@pytest.mark.parametrize("name", PUBLISHED)
def test_public_networks_have_their_published_size(name, mirror, tmp_path):
    source = built_in()[name]
    dataset = source.read(*fetch(source.files, tmp_path))
    assert source.size == PUBLISHED[name]
    assert (len(dataset.labels), dataset.adjacency.nnz / 2, dataset.n_classes) == PUBLISHED[name]
    assert set(dataset.adjacency.data) == {1}
    assert dataset.labels.min() == 0
    known = 4515 / 12090 if name == "highschool-facebook" else 1
    assert dataset.mask.observed_fraction == pytest.approx(known)
    shuffled = dataset._replace(labels=np.random.default_rng(0).permutation(dataset.labels))
    assert share_between(dataset) < share_between(shuffled) - 0.2  # labels sit on the right nodes


def test_the_papers_matrix_is_a_plus_its_transpose(mirror):
    folder = mirror / "email-eu-core"
    A = np.zeros((1005, 1005))
    A[tuple(np.loadtxt(folder / "email-Eu-core.txt", dtype=int).T)] = 1
    assert (load("email-eu-core-paper", mirror).adjacency.toarray() == A + A.T).all()


@pytest.mark.parametrize(
    ("name", "between"),
    [("karate", 11 / 78), ("planted", 0.3), ("lfr-0.3", 0.3), ("lfr-0.5", 0.5), ("random", 0)],
)
def test_embedded_networks_are_fixed_and_mixed_as_named(name, between):
    dataset = load(name)
    assert built_in()[name].size == (dataset.mask.n, dataset.adjacency.nnz / 2, dataset.n_classes)
    assert share_between(dataset) == pytest.approx(between, abs=0.02)
    assert (dataset.adjacency != dataset.adjacency.T).nnz == 0
    assert (dataset.adjacency != load(name).adjacency).nnz == 0


def test_own_network_with_an_isolated_and_an_unlabelled_node(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target,weight\na,b,2\nb,c,1\n")
    (tmp_path / "labels.csv").write_text("node,class\nb,y\na,x\nd,y\n")
    dataset = read_files(tmp_path / "edges.csv", tmp_path / "labels.csv")
    assert dataset.labels.tolist() == [0, 1, -1, 1]
    assert dataset.adjacency.sum(axis=1).tolist() == [2, 3, 1, 0]
    assert dataset.n_classes == 2


VILLAGES = zip(
    (30, 32, 40, 42, 46, 48, 50, 52, 54, 60, 62, 68),
    (138, 241, 241, 192, 262, 182, 244, 327, 99, 356, 190, 153),
    (602, 1171, 968, 715, 1091, 892, 1255, 2015, 551, 1420, 828, 740),
    (3, 5, 4, 3, 5, 4, 4, 4, 4, 5, 4, 3),
    strict=True,
)
REAL = {  # nodes, edges and classes as their sources give them, and the share of pairs observed
    "dogs3-pairs": (473, 3693, 3, pytest.approx(8663 / 111628)),
    "dogs3-triples": (473, 5106, 3, pytest.approx(16619 / 111628)),
    "dogs3-quads": (473, 7746, 3, pytest.approx(24044 / 111628)),
    "birds20": (125, 737, 20, pytest.approx(5054 / 7750)),
    **{f"village-{v}": (*size, pytest.approx(0.72, abs=0.03)) for v, *size in VILLAGES},
    "opencell": (460, 926, 46, pytest.approx(1 - 320 * 319 / (460 * 459))),  # 140 baits
    "hein": (496, 696, 47, pytest.approx(1 - 399 * 398 / (496 * 495))),  # 97
    "bioplex": (685, 2210, 68, pytest.approx(1 - 279 * 278 / (685 * 684))),  # 406
    "dolphins": (62, 159, 2, 1),
    "wiki": (2405, 11596, 17, 1),
    "lastfm-asia": (7624, 27806, 18, 1),
    "pubmed": (19717, 44324, 3, 1),
    "reed98": (962, 18812, 17, 1),
    "amherst41": (2235, 90954, 15, 1),
    "twitter-football": (248, 2645, 20, 1),
    "twitter-rugby": (854, 22861, 15, 1),
    "citeseer": (3312, 4536, 6, 1),
}
SCHOOLS = [f"school-{number}" for number in (7, 10, 12, 16, 21, 22, 29, 35)]


@pytest.mark.parametrize("name", [*REAL, *SCHOOLS])
def test_real_networks_are_as_published_and_their_order_gives_nothing_away(name, mirror, tmp_path):
    source = built_in()[name]
    dataset = source.read(*fetch(source.files, tmp_path))
    size = (len(dataset.labels), dataset.adjacency.nnz / 2, dataset.n_classes)
    assert size == source.size
    if name in REAL:
        assert (*size, dataset.mask.observed_fraction) == REAL[name]
    else:
        assert np.all(np.clip(size, (380, 1531, 4), (873, 3462, 7)) == size)
        assert 0.97 < dataset.mask.observed_fraction < 1
    assert dataset.mask.observes(np.column_stack(dataset.adjacency.nonzero())).all()
    assert dataset.adjacency.max() == 1
    assert not dataset.adjacency.diagonal().any()

    labels, n = dataset.labels, len(dataset.labels)
    by_chance = ((np.bincount(labels + 1) / n) ** 2).sum()
    assert (labels[1:] == labels[:-1]).mean() < by_chance + 2 / np.sqrt(n)
    assert 1 - share_between(dataset) > by_chance + 0.05  # labels sit on the right nodes


def test_building_keeps_each_node_with_its_class_edges_and_survey():
    classes = ["big"] * 40 + ["large"] * 38 + ["tiny", ""]
    dataset = build(classes, [[0, 1], [1, 0], [0, 0], [78, 79]], unlabelled="", surveyed=[0, 78])
    at = np.argsort(dataset.names.astype(int))
    assert dataset.names[:4].tolist() == [
        "65",
        "66",
        "47",
        "33",
    ]  # fixed, whatever the version of NumPy
    assert dataset.labels[at].tolist() == [0] * 40 + [1] * 38 + [2, -1]
    assert np.argwhere(dataset.adjacency.toarray()[at][:, at]).tolist() == [
        [0, 1],
        [1, 0],
        [78, 79],
        [79, 78],
    ]
    assert dataset.mask.observes(at[np.array([[0, 5], [78, 5], [1, 5]])]).tolist() == [
        True,
        True,
        False,
    ]
    assert (dataset.n_classes, dataset.known_count) == (3, 2)


def test_small_classes_and_users_in_two_classes_do_not_count(mirror):
    reed, rugby = load("reed98", mirror), load("twitter-rugby", mirror)
    assert Task(cell(rate=0), reed).count == 6
    assert ((reed.labels < 0).sum(), (rugby.labels < 0).sum()) == (145, 197)
    assert Task(cell(rate=0), load("email-eu-core", mirror)).count == 42  # a released one


def test_a_crowds_weight_is_the_share_of_answers_that_agree(tmp_path):
    answers = [{"clusters": [[0, 1], [400]]}, {"clusters": [[1], [0]]}, {"originalOrder": []}]
    (tmp_path / "crowd.json").write_text(json.dumps([{"answer": answers}]))
    dataset = built_in()["dogs3-pairs"].read(tmp_path / "crowd.json")
    at = np.argsort(dataset.names.astype(int))
    pairs = at[np.array([[0, 1], [0, 400], [0, 2]])]
    assert dataset.adjacency[pairs[:, 0], pairs[:, 1]].tolist() == [0.5, 0, 0]
    assert dataset.mask.observes(pairs).tolist() == [True, True, False]


def test_the_real_config_has_every_new_dataset():
    config = yaml.safe_load((ROOT / "workflow/configs/real.yaml").read_text())
    assert set(config["experiments"][0]["dataset"]) == {*REAL, *SCHOOLS}
