import numpy as np
import pandas as pd
import pytest
from cells import load

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets import built_in
from masked_symnmf.benchmark.datasets._building import build_judged
from masked_symnmf.benchmark.datasets.simulated import duplicates

PUBLISHED = {  # source, items, classes, pairs, answers, judges
    "dogs3-pairs": ("dogs3", 473, 3, 8663, 9000, 300),
    "birds20": ("birds20", 125, 20, 5054, 5054, 0),
    "birds20-full": ("birds20", 125, 20, 7750, 7750, 0),
    "dogs5": (None, 900, 5, 76950, 76950, 0),
    "allsports": (None, 267, 86, 3641, 36858, 0),
    "scenes-random": ("scenes", 98, 13, 2558, 44625, 75),
    "scenes-chosen": ("scenes", 115, 13, 2555, 44625, 75),
    "accents": (None, 45, 5, 990, 83365, 85),
    "word-Eintagsfliege": ("word uses", 158, 2, 494, 916, 8),
    "word-ausspannen": ("word uses", 200, 4, 1548, 2741, 8),
}


def are_same(dataset):
    return np.equal(*dataset.labels[dataset.answers.pairs.T])


@pytest.mark.parametrize("name", PUBLISHED)
def test_judgments_are_as_published_and_their_order_gives_nothing_away(name, mirror):
    dataset, source = load(name, mirror), built_in()[name]
    answers, labels, n = dataset.answers, dataset.labels, dataset.mask.n
    means = pd.Series(answers.same).groupby(list(answers.pairs.T)).mean()
    counts = len(means), len(answers.same), len(answers.judges)
    assert (source.items, n, dataset.n_classes, *counts) == PUBLISHED[name]
    assert source.size == (n, dataset.adjacency.nnz / 2, dataset.n_classes)

    pairs = np.array(means.index.tolist())
    assert dataset.adjacency[*pairs.T] == pytest.approx(means.to_numpy())
    assert dataset.mask.observes(pairs).all()
    assert dataset.mask.observed_fraction == pytest.approx(len(pairs) / (n * (n - 1) / 2))

    by_chance = ((np.bincount(labels + 1) / n) ** 2).sum()
    assert (labels[1:] == labels[:-1]).mean() < by_chance + 2 / np.sqrt(n)
    labelled, same = (labels[answers.pairs] >= 0).all(axis=1), are_same(dataset)
    assert answers.same[labelled & same].mean() > answers.same[labelled & ~same].mean() + 0.2


def test_duplicates_are_small_groups_inside_blocks_with_a_twentieth_wrong():
    dataset = duplicates(2405, answers=3, seed=1)
    sizes = np.bincount(dataset.labels)
    assert set(sizes) == {1, 2, 3, 4, 5, 6}
    assert len(dataset.answers.same) == 3 * (200 * 66 + 10)
    assert are_same(dataset).sum() == 3 * (sizes * (sizes - 1) // 2).sum()  # no group is cut
    assert (dataset.answers.same != are_same(dataset)).mean() == pytest.approx(0.05, abs=0.005)
    assert dataset.checksum() != duplicates(2405, answers=3, seed=2).checksum()


@pytest.mark.parametrize("name", ["duplicates", "oracle-8"])
def test_simulated_judgments_have_their_declared_size(name):
    dataset = load(name)
    assert built_in()[name].size == (dataset.mask.n, dataset.adjacency.nnz / 2, dataset.n_classes)


def test_each_answer_keeps_its_items_and_judge_through_the_shuffle_and_the_store(tmp_path):
    rows = [("c", "a", 1.0, "ann"), ("a", "c", 0.0, "bo"), ("b", "d", 0.25, "ann")]
    names, (*ends, same, judges) = list("dcba"), zip(*rows, strict=True)
    pairs = [[names.index(a), names.index(b)] for a, b in zip(*ends, strict=True)]
    built = build_judged([0, 1, 0, 1], pairs, same, judges, names=names)
    built.save(tmp_path / "stored.npz")
    stored = Dataset.load(tmp_path / "stored.npz")
    assert stored.checksum() == built.checksum() != built._replace(answers=None).checksum()
    answers = stored.answers
    assert {
        (frozenset(stored.names[pair]), value, answers.judges[judge])
        for pair, value, judge in zip(answers.pairs, answers.same, answers.judge, strict=True)
    } == {(frozenset(row[:2]), *row[2:]) for row in rows}
