"""Crowd judgments: people saw a few photographs at a time, and said which showed the same kind.

A pair that nobody saw is unknown, and one that all judged different is an observed zero.
"""

import json
from collections import defaultdict
from itertools import combinations
from pathlib import Path

import numpy as np

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._building import build
from masked_symnmf.benchmark.datasets._source import Size, Source, on_github

_DOGS = on_github(
    "kitkatdafu/cognitive-overload-contextual-bias", "fd37bfb2803ac97b569136bf3519e3abeee3b797"
)
_BIRDS = on_github("kitkatdafu/HCOMP23", "12539c4154dc98dbbc08261ad8b79bd15194fd17")
_BREEDS = np.repeat([0, 1, 2], [172, 150, 151])  # the files hold none: they are runs of ids


def _read_dogs(file: Path) -> Dataset:
    """A pair's weight is the share of its answers that put both images in one pile."""
    votes = defaultdict(list)
    for worker in json.loads(file.read_bytes()):
        for answer in worker["answer"]:
            pile = {
                image: p for p, images in enumerate(answer.get("clusters", [])) for image in images
            }
            for first, second in combinations(sorted(pile), 2):
                votes[first, second].append(pile[first] == pile[second])
    pairs, shares = list(votes), [sum(same) / len(same) for same in votes.values()]
    return build(_BREEDS, pairs, weights=shares, observed_pairs=pairs)


def _read_birds(judgments: Path, species: Path) -> Dataset:
    from scipy.io import loadmat

    matrix, classes = loadmat(judgments)["adj_mat"], loadmat(species)["ground_truth"].ravel()
    judged = np.argwhere(np.triu(matrix >= 0, 1))  # -1 is unknown
    return build(classes, np.argwhere(matrix == 1), observed_pairs=judged)


def _dogs(shown: int, edges: int, sha256: str) -> Source:
    file = _DOGS(f"crowd/radio-{shown}-image-dogs3-2023.json", "analysis/data", sha256)
    return Source(
        _read_dogs, Size(473, edges, 3), "Chen and Vinayak, WWW 2025", (file,), family="crowd"
    )


SOURCES = {
    "dogs3-pairs": _dogs(
        2, 3693, "bb86b903712a6a6f74bc0dfd9701971f7dab62900ac85645611bf1087b98472d"
    ),
    "dogs3-triples": _dogs(
        3, 5106, "95ea977eb3951c68f0fcb275693a9ef8c38383424694b536d64221486c8a0665"
    ),
    "dogs3-quads": _dogs(
        4, 7746, "6fba10628a05ddb3445a6dcaa7ed85837ec7c4ed8a3f7d6aeff6e468af86cf5b"
    ),
    "birds20": Source(
        _read_birds,
        Size(125, 737, 20),
        "Chen, Vinayak and Hassibi, HCOMP 2023",
        (
            _BIRDS(
                "crowd/5054.mat",
                "mat",
                "5e8a249e32d76ad0089e362a2ed5f22fdbdd01dd017ae887d6fe0a370466c9f5",
            ),
            _BIRDS(
                "crowd/birds20_ground_truth.mat",
                "mat",
                "6d1d03f3f963d1dc42b656475a9cf75158243a2690e3dfcc53c6b956fc7e61ee",
            ),
        ),
        family="crowd",
    ),
}
