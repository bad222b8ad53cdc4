"""What the pipeline does not store of judgments and questions, for docs/judgments.md.

python benchmarks/trust.py [TABLE ...]
"""

import sys
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product
from unittest.mock import patch

import numpy as np
import pandas as pd
from cases import judged, load
from pages import DOCS, markdown, replace_block

from masked_symnmf import Mask, find_communities
from masked_symnmf.benchmark import datasets
from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets.simulated import duplicates, oracle
from masked_symnmf.benchmark.judgments import rows_of
from masked_symnmf.benchmark.report.intervals import number
from masked_symnmf.benchmark.scores.agreement import agreement, score_labels
from masked_symnmf.communities.results.forecast import expected_moves, moved
from masked_symnmf.communities.tuning import TUNING

Table = Iterator[list[str]]  # the titles first

SEEDS = range(3)
SIMULATED = (3, 0.2, 2_000), (10, 0.1, 8_000), (20, 0.05, 10_000), (40, 0.05, 20_000)
CONSTANTS = [
    {},
    {"confusion": 0},
    {"confusion": 2},
    {"evenness": 1},
    {"evenness": 8},
    {"least_dispersion": 1},
]
COMPLETE = "football polbooks email-eu-core twitter-football twitter-rugby reed98"


def sampled(dataset: Dataset, count: int, seed: int) -> tuple[Dataset, np.ndarray]:
    """With `count` of its answers, and the rows of the others."""
    assert dataset.answers is not None
    rows = np.random.default_rng([seed, 1]).permutation(len(dataset.answers.pairs))
    return dataset._replace(answers=rows_of(dataset.answers, rows[:count])), rows[count:]


def calibration() -> Table:
    yield ["items", "answers", *(f"{tenth / 10:.1f}" for tenth in range(10))]
    cases = {"6,000 in blocks": (lambda seed: duplicates(6000, seed=seed), 26_400)} | {
        f"400 in {groups} groups, {wrong:.0%} wrong": (partial(oracle, 400, groups, wrong), count)
        for groups, wrong, count in SIMULATED
    }
    for name, (make, count) in cases.items():
        chances, are_same = [], []
        for seed in range(10):
            whole = make(seed)
            dataset, held = sampled(whole, count, seed)
            assert whole.answers is not None
            pairs = whole.answers.pairs[held]
            chances.append(judged(dataset, seed).same_probability(pairs))
            are_same.append(np.equal(*whole.labels[pairs].T))
        chance = np.concatenate(chances)
        errors = pd.Series(np.concatenate(are_same) - chance).groupby(
            np.minimum(10 * chance // 1, 9)
        )
        means = errors.mean()[errors.size() >= 100].reindex(range(10))
        yield [name, f"{count:,}", *("" if np.isnan(mean) else f"{mean:+.2f}" for mean in means)]


def constants() -> Table:
    real = {
        name: source.items or name
        for name, source in datasets.built_in().items()
        if name.startswith(("dogs", "birds", "allsports", "scenes", "accents", "word-"))
    }
    rows = []
    for (name, source), (at, changed) in product(real.items(), enumerate(CONSTANTS)):
        dataset = load(name)
        with patch.dict(vars(TUNING), changed):
            for seed in SEEDS:
                labels, has_class = judged(dataset, seed).labels, dataset.labels >= 0
                rows.append(
                    (source, at, agreement(dataset.labels[has_class], labels[has_class])["ami"])
                )
    means = pd.DataFrame(rows).groupby([0, 1], sort=False)[2].mean().unstack()
    apart = [means.loc[source].iloc[means.drop(source).mean().argmax()] for source in means.index]
    yield ["constants", *means.index, "mean"]
    for title, scores in (("the defaults", means[0]), ("picked on the other six sources", apart)):
        yield [title, *map(number, [*scores, np.mean(scores)])]


def forecasts() -> Table:
    yield ["answers", "so far", "more", "expected to move", "moved"]
    cases = {"300 items in 8 groups": (oracle(300, 8, 0.12), 400, [3_000, 4_500, 7_000])}
    cases |= {"dogs5": (load("dogs5"), 1000, [8_000, 16_000])}
    cases |= {"birds20-full": (load("birds20-full"), 400, [3_000, 6_000])}
    for name, (whole, more, counts) in cases.items():
        assert whole.answers is not None
        keys = pd.Index(np.sort(whole.answers.pairs, axis=1) @ [len(whole.labels), 1])
        for count in counts:
            moves = []
            for seed in SEEDS:
                dataset, left = sampled(whole, count, seed)
                found = judged(dataset, seed)
                pairs = found._solution.next_pairs(more, whole.answers.pairs[left])[0]
                left = np.setdiff1d(left, keys.get_indexer(pairs @ [len(whole.labels), 1]))
                asked = rows_of(whole.answers, np.setdiff1d(np.arange(len(keys)), left))
                after = judged(whole._replace(answers=asked), seed)
                moves.append(
                    [expected_moves(found._solution, pairs), moved(found.labels, after.labels)]
                )
            yield [
                name,
                f"{count:,}",
                f"{more:,}",
                *(f"{mean:.0f}" for mean in np.mean(moves, axis=0)),
            ]


def ties() -> Table:
    yield ["network", "next pairs", "random pairs", "least sure nodes", "random nodes"]
    for name in COMPLETE.split():
        dataset = load(name)
        yield [
            name,
            *map(number, np.mean([_suggested(dataset, seed) for seed in range(5)], axis=0)),
        ]


def _suggested(dataset: Dataset, seed: int) -> list[float]:
    n, rng = dataset.mask.n, np.random.default_rng(seed)
    find = partial(find_communities, dataset.adjacency, dataset.known_count, random_state=seed)
    pairs, nodes = rng.permutation(np.column_stack(np.triu_indices(n, 1))), rng.permutation(n)
    seen, more, tenth = len(pairs) // 5, len(pairs) // 20, n // 10
    tested = Mask.observed_pairs(n, pairs[:seen])
    chosen = find(mask=tested).next_pairs(more)[["source", "target"]]
    confidence = find(mask=Mask.surveyed(n, nodes[:tenth])).confidence
    least_sure = sorted(nodes[tenth:], key=lambda node: confidence[node])[:tenth]
    masks = [tested | Mask.observed_pairs(n, each) for each in (chosen, pairs[seen : seen + more])]
    masks += [
        Mask.surveyed(n, each) for each in ([*nodes[:tenth], *least_sure], nodes[: 2 * tenth])
    ]
    return [
        score_labels(dataset.labels, find(mask=mask).labels, dataset.adjacency)["ami"]
        for mask in masks
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    for table in (calibration, forecasts, ties, constants):
        if table.__name__ in sys.argv or len(sys.argv) == 1:
            titles, *lines = table()
            print(text := markdown(titles, lines), flush=True)
            replace_block(DOCS / "judgments.md", table.__name__, text)
