"""The networks that the speed benchmarks run on."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf import Mask
from masked_symnmf.benchmark import datasets, designs
from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._fetch import fetch
from masked_symnmf.benchmark.methods import find_judgments
from masked_symnmf.network.observed import observe

LARGE_RANK = 32


class Case(NamedTuple):
    X: sparse.csr_array  # hidden entries are zero
    mask: Mask
    labels: np.ndarray


def load(name: str) -> Dataset:
    source = datasets.built_in()[name]
    return source.read(*fetch(source.files, Path(__file__).parents[1] / "data"))


def judged(dataset: Dataset, seed: int = 0) -> Any:
    """Our fit of a dataset's answers."""
    assert dataset.answers is not None
    X, mask, answers = dataset.adjacency, dataset.mask, dataset.answers
    return find_judgments.cluster(X, "auto", mask=mask, random_state=seed, answers=answers)


def table_1(seed: int = 0) -> Case:
    """Email-Eu-core under the paper's protocol at a nominal rate of 0.6."""
    email = load("email-eu-core-paper")
    mask = designs.hide(email.adjacency, "paper", 0.6, np.random.default_rng(seed))
    return Case(observe(email.adjacency, mask).adjacency, mask, email.labels)


def surveyed(name: str) -> Case:
    """A public network with 60% of its pairs hidden by a survey."""
    dataset = load(name)
    mask = designs.hide(dataset.adjacency, "surveyed", 0.6, np.random.default_rng(0))
    return Case(observe(dataset.adjacency, mask).adjacency, mask, dataset.labels)


def star(n: int) -> Case:
    """One node tied to all others. It and half of them are surveyed, so all leaves look alike."""
    spokes = sparse.csr_array((np.ones(n - 1), (np.zeros(n - 1, int), np.arange(1, n))), (n, n))
    return Case(spokes + spokes.T, Mask.surveyed(n, np.arange(0, n, 2)), np.zeros(n, int))


def planted(n: int, hiding: str, count: int = LARGE_RANK, seed: int = 0) -> Case:
    """`count` communities and 10 n observed edges, four in five of them inside a community.

    "surveyed": half the nodes answered. "unknown": 10 n random pairs are listed as unknown.
    """
    random = np.random.default_rng(seed)
    shuffled = random.permutation(n).astype(np.int32)  # so that node order reveals nothing
    if hiding == "surveyed":
        mask = Mask.surveyed(n, random.random(n) < 0.5)
    else:
        mask = Mask.unknown_pairs(n, random.integers(n, size=(10 * n, 2), dtype=np.int32))

    ends = random.integers(n, size=(round(10 * n / mask.observed_fraction), 2), dtype=np.int32)
    inside = random.random(len(ends)) < 0.8
    ends[inside, 1] += (ends[inside, 0] - ends[inside, 1]) % count
    ends = shuffled[ends[(ends[:, 1] < n) & (ends[:, 0] != ends[:, 1])]]
    ends = ends[mask.observes(ends)]
    arcs = sparse.csr_array((np.ones(len(ends), dtype=bool), ends.T), shape=(n, n))
    return Case((arcs + arcs.T).astype(np.float64), mask, np.argsort(shuffled) % count)
