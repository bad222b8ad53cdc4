"""Sorting tasks: people put a batch of items into piles, which answers each pair in the batch."""

import csv
import re
from pathlib import Path

import numpy as np

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._building import answers_of_piles, build_judged
from masked_symnmf.benchmark.datasets._source import Size, Source, on_github

_SCENES = on_github("ayushjain91/orchestra", "0fb8b82013bf88a503586198d32b4cff548ebd56")
_ACCENTS = on_github("jgeller112/clustering_project", "d9012d0a290c046900fb6f4d90511a23c8fdabaa")
_TALKERS_OF_A_REGION = 9

_SAMPLES = {  # the checksums of the sorts, and of the five batches
    "random_samples2": (
        "782fc587dd8e9080b50d41b3f84a9a42586593393d0a22673f98d65bf730a946",
        "150f384bb544c30572051099719feafa5943cd17e0737e38e48916698d11d6c5",
        "060e3d7f0e6ad61e519065a6794ca645114b4607ec0875414b4e117137f77d05",
        "2b90f322a19f5b83f52a891dcce55faa8b940625c254252b62eb64aed7c66dc7",
        "cc1afb2713efb884467a6ee17f5b849fdef89242c8516af7596def202eeeccc2",
        "18f12b5349e47318994c21f755496e1df72e0c3f01c14b5e9c6eab2687513528",
    ),
    "intelligent_samples": (
        "4d9e025428acd490d1d1d65a6a6a6b76ee1c3506cf1efa51caac136fd77f86d2",
        "abe91d716ba2ecbc8a0524fdf82825b9b8d1678ffddadf44b4df348cc59741b5",
        "8474f5dda014d8115415411ecb6de39fb2f167cc86ff3001a918ae183b1105e9",
        "0174cb2a6cd992f5ff31ef205a03eb56b6d12e6cccb7cbfb87219a504f895932",
        "050495a331d9ddd50000b362a4c8db6f752fcb0c0e29f69b8f179dfb7ffbeb55",
        "76f069ba207ae4153d5893aa38a60cd7cf0348113f6d6dea0a53981cc5098bc8",
    ),
}


def _read_scenes(sorts: Path, *batches: Path) -> Dataset:
    """A line is `batch,[pile][pile]...,time`. The class is an image's folder."""
    shown = [["/".join(url.split("/")[-2:]) for url in b.read_text().split()] for b in batches]
    images = sorted({image for batch in shown for image in batch})
    places = [[images.index(image) for image in batch] for batch in shown]
    piles = []
    for judge, line in enumerate(sorts.read_text().splitlines()):
        batch = places[int(line.partition(",")[0]) - 1]
        members = (re.findall(r"\d+", pile) for pile in re.findall(r"\[(.*?)\]", line))
        piles.append((judge, {batch[int(i) - 1]: p for p, m in enumerate(members) for i in m}))
    classes = [image.partition("/")[0] for image in images]
    return build_judged(classes, *answers_of_piles(piles), names=images)


def _read_accents(file: Path) -> Dataset:
    """A row is a talker, a column a listener, and a cell the pile, or 0 for none."""
    titles, *rows = csv.reader(file.read_text("latin-1").splitlines())
    piles = []
    for column, listener in enumerate(titles[2:], start=2):
        cells = (int(row[column].rstrip("Ê")) for row in rows)  # one column has a stray byte
        piles.append((listener, {talker: pile for talker, pile in enumerate(cells) if pile}))
    regions = np.arange(len(rows)) // _TALKERS_OF_A_REGION
    return build_judged(regions, *answers_of_piles(piles), names=[row[1] for row in rows])


def _scenes(sample: str, size: Size) -> Source:
    folder, (sorts, *batches) = f"data/scenes/{sample}", _SAMPLES[sample]
    files = (
        _SCENES(f"scenes/{sample}-results.txt", f"{folder}/results", sorts, "results.txt"),
        *(
            _SCENES(f"scenes/{sample}-hit{number}.txt", folder, sha256, f"hit{number}.txt")
            for number, sha256 in enumerate(batches, start=1)
        ),
    )
    credit = "Jain, Seo, Goel, Kuznetsov, Parameswaran and Sundaram, arXiv 1601.02034"
    return Source(_read_scenes, size, credit, files, family="crowd", items="scenes")


SOURCES = {
    "scenes-random": _scenes("random_samples2", Size(98, 1840, 13)),
    "scenes-chosen": _scenes("intelligent_samples", Size(115, 1837, 13)),
    "accents": Source(
        _read_accents,
        Size(45, 745, 5),
        "GitHub user jgeller112, on samples from the Speech Accent Archive",
        (
            _ACCENTS(
                "accents/class_wide_1.csv",
                "data",
                "8ba9779585b292141a41719dfe6712b3245f1ae12b3b1c848930ffe8c3bce9ff",
            ),
        ),
        family="crowd",
    ),
}
