"""Crowd judgments: people saw a few photographs at a time, and said which showed the same kind.

A pair that nobody saw is unknown, and one that all judged different is an observed zero.
"""

import json
from pathlib import Path

import numpy as np

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._building import answers_of_piles, build_judged
from masked_symnmf.benchmark.datasets._source import Size, Source, on_github

_DOGS3 = on_github(
    "kitkatdafu/cognitive-overload-contextual-bias", "fd37bfb2803ac97b569136bf3519e3abeee3b797"
)
_DOGS5 = on_github(
    "shahanaibrahimosu/mixed-membership-graph-clustering",
    "a7f1208d8629fd225eeb2c52505928af9929f96e",
)
_HCOMP = on_github("kitkatdafu/HCOMP23", "12539c4154dc98dbbc08261ad8b79bd15194fd17")
_HCOMP_CREDIT = "Chen, Vinayak and Hassibi, HCOMP 2023"
_BREEDS = np.repeat([0, 1, 2], [172, 150, 151])  # the files hold none: they are runs of ids
_DOGS5_BLOCK = 60
_DOGS5_FILES = {
    "annotation_data_batch1": "6f900aae08102ef209adcbd7d13d89fa660555ce2c6acd9577c51fc6bc3f5953",
    "annotation_data_batch2": "65784bbe1e832788e2a604d89e7f70c827b4529503278c4c75004d18dd5341e2",
    "annotation_data_batch3": "0e9e162920d194a0e87a0e333bf4d955cec16ceda5a1c97f39d2420e531e547f",
    "single_label_class_5_ground_truth": (
        "3cf1e22059753de4c29cee2271c3895f4ac3138a9372e998a083c8c62d77ea95"
    ),
}


def _read_dogs3(file: Path) -> Dataset:
    piles = [
        (judge, {i: p for p, images in enumerate(answer.get("clusters", [])) for i in images})
        for judge, worker in enumerate(json.loads(file.read_bytes()))
        for answer in worker["answer"]
    ]
    return build_judged(_BREEDS, *answers_of_piles(piles))


def _read_birds(judgments: Path, species: Path) -> Dataset:
    matrix = _matlab(judgments)["adj_mat"]
    judged = np.triu(matrix >= 0, 1)  # -1 is unknown
    classes = _matlab(species)["ground_truth"].ravel()
    return build_judged(classes, np.argwhere(judged), matrix[judged])


def _read_dogs5(*files: Path) -> Dataset:
    """The files hold only the yeses. All pairs inside a block and its neighbours were asked."""
    *batches, breeds = map(_matlab, files)
    matrix, classes = sum(batch["G"] for batch in batches), breeds["ground_truth"].ravel()
    block = np.arange(len(classes)) // _DOGS5_BLOCK
    judged = np.triu(abs(block[:, None] - block) <= 1, 1)
    return build_judged(classes, np.argwhere(judged), np.asarray(matrix)[judged])


def _read_allsports(file: Path) -> Dataset:
    """Its `G` and `Pconf` are not used: their zeros have no answers behind them."""
    content = _matlab(file)
    classes = np.full(content["n"].item(), -1)
    for athlete, photographs in enumerate(content["trueC"].ravel()):
        classes[photographs.ravel() - 1] = athlete
    votes = [of_pair.ravel() for of_pair in content["Yans"].ravel()]
    pairs = np.repeat(content["PairsY"] - 1, list(map(len, votes)), axis=0)
    return build_judged(classes, pairs, np.concatenate(votes))


def _matlab(file: Path) -> dict[str, np.ndarray]:
    from scipy.io import loadmat

    return dict(loadmat(file))


def _dogs3(shown: int, edges: int, sha256: str) -> Source:
    file = _DOGS3(f"crowd/radio-{shown}-image-dogs3-2023.json", "analysis/data", sha256)
    size, credit = Size(473, edges, 3), "Chen and Vinayak, WWW 2025"
    return Source(_read_dogs3, size, credit, (file,), family="crowd", items="dogs3")


def _birds(pairs: int, edges: int, sha256: str) -> Source:
    species = _HCOMP(
        "crowd/birds20_ground_truth.mat",
        "mat",
        "6d1d03f3f963d1dc42b656475a9cf75158243a2690e3dfcc53c6b956fc7e61ee",
    )
    size, files = Size(125, edges, 20), (_HCOMP(f"crowd/{pairs}.mat", "mat", sha256), species)
    return Source(_read_birds, size, _HCOMP_CREDIT, files, family="crowd", items="birds20")


SOURCES = {
    "dogs3-pairs": _dogs3(
        2, 3693, "bb86b903712a6a6f74bc0dfd9701971f7dab62900ac85645611bf1087b98472d"
    ),
    "dogs3-triples": _dogs3(
        3, 5106, "95ea977eb3951c68f0fcb275693a9ef8c38383424694b536d64221486c8a0665"
    ),
    "dogs3-quads": _dogs3(
        4, 7746, "6fba10628a05ddb3445a6dcaa7ed85837ec7c4ed8a3f7d6aeff6e468af86cf5b"
    ),
    "birds20": _birds(
        5054, 737, "5e8a249e32d76ad0089e362a2ed5f22fdbdd01dd017ae887d6fe0a370466c9f5"
    ),
    "birds20-full": _birds(
        7750, 1457, "d67f0c74dc105b0f82a4825d1074e4199e4938616c012e111c28a38d099d499f"
    ),
    "dogs5": Source(
        _read_dogs5,
        Size(900, 15883, 5),
        "Ibrahim and Fu, Mixed Membership Graph Clustering via Systematic Edge Query",
        tuple(_DOGS5(f"dogs5/{name}.mat", "datasets", sha) for name, sha in _DOGS5_FILES.items()),
        family="crowd",
    ),
    "allsports": Source(
        _read_allsports,
        Size(267, 2101, 86),
        f"passed on by {_HCOMP_CREDIT}; said to be Verroios and Garcia-Molina's",
        (
            _HCOMP(
                "crowd/allSportsDataForMatlab.mat",
                "mat",
                "351fba0c6552c465a6163cc4ae073ec17300f5762e09c96719f93733e53729e2",
            ),
        ),
        family="crowd",
    ),
}
