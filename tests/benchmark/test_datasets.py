import numpy as np
import pytest
from cells import load

from masked_symnmf.benchmark.datasets import built_in
from masked_symnmf.benchmark.datasets._fetch import fetch
from masked_symnmf.benchmark.datasets._files import read_files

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
