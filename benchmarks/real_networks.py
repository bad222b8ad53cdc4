"""What the pipeline does not store of `find_communities` on the real networks: its levels, its
agreement with itself, and how its rule for the scale carries over to a family with no say in it.

python benchmarks/real_networks.py
"""

import warnings
from contextlib import AbstractContextManager
from itertools import combinations, product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import yaml
from cases import load
from joblib import Parallel, delayed
from pages import DOCS, markdown, replace_block

from masked_symnmf import find_communities
from masked_symnmf.benchmark import datasets
from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.methods import leiden
from masked_symnmf.benchmark.report.intervals import number
from masked_symnmf.benchmark.scores.agreement import agreement, score_labels
from masked_symnmf.communities.search import scales

CONFIG = Path(__file__).parents[1] / "workflow" / "configs" / "real.yaml"
SEEDS = range(3)
RESOLUTIONS = (0.25, 0.5, 1, 2, 4)
RULES = list(product((0, 0.5, 1, 1.5), (0.5, 0.75, 1)))


def rule(power: float, share: float) -> AbstractContextManager[object]:
    """Scores scales with a power of the excess of triangles, and a share of the cost."""

    def score(self: scales.Scales, likelihood: float, cost: float) -> float:
        return likelihood / self.overcount**power / self.seen - share * cost

    return patch.object(scales.Scales, "score", score)


def accuracy(dataset: Dataset, labels: np.ndarray) -> float:
    return score_labels(dataset.labels, labels, dataset.adjacency)["ami"]


def under_each_rule(dataset: Dataset, seed: int) -> list[float]:
    scores = []
    for each in RULES:
        with rule(*each):
            found = find_communities(dataset.adjacency, mask=dataset.mask, random_state=seed)
        scores.append(accuracy(dataset, found.labels))
    return scores


def measure(name: str) -> dict[object, object]:
    warnings.simplefilter("ignore", UserWarning)
    dataset = load(name)
    X, mask = dataset.adjacency, dataset.mask
    linked = np.flatnonzero(np.diff(X.indptr))
    ours = [find_communities(X, mask=mask, random_state=seed) for seed in SEEDS]
    theirs = {
        at: [leiden.cluster(X, "auto", mask=mask, random_state=s, resolution=at) for s in SEEDS]
        for at in RESOLUTIONS
    }

    def best(answers: list[list[np.ndarray]]) -> np.floating:
        return np.mean([max(accuracy(dataset, labels) for labels in each) for each in answers])

    def stability(answers: list[np.ndarray]) -> np.floating:
        return np.mean(
            [agreement(a[linked], b[linked])["ami"] for a, b in combinations(answers, 2)]
        )

    leads = np.mean([under_each_rule(dataset, seed) for seed in SEEDS], axis=0)
    leads -= best([[labels] for labels in theirs[1]])
    return {
        "family": datasets.built_in()[name].family,
        "our best level": best([found.levels for found in ours]),
        "Leiden's best resolution": best(list(map(list, zip(*theirs.values(), strict=True)))),
        "two of our seeds": stability([found.labels for found in ours]),
        "two of Leiden's": stability(theirs[1]),
    } | dict(zip(RULES, leads, strict=True))


def main() -> None:
    names = yaml.safe_load(CONFIG.read_text(encoding="utf-8"))["experiments"][0]["dataset"]
    rows = pd.DataFrame(Parallel(-1)(delayed(measure)(name) for name in names))
    means = rows.groupby("family", sort=False).mean()
    table, leads = means.drop(columns=RULES), means[RULES]
    table["lead, rule from the other families"] = [
        leads.loc[family].iloc[leads.drop(family).mean().argmax()] for family in leads.index
    ]
    lines = ([family, *map(number, row)] for family, row in table.iterrows())
    text = markdown(["family", *table.columns], lines)
    print(text)
    replace_block(DOCS / "results.md", "real_networks", text)


if __name__ == "__main__":
    main()
