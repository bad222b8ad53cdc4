"""Friendship nominations in schools. The class is the grade.

The files do not say who answered. Those who named at least one friend are taken to have.
"""

from pathlib import Path

import numpy as np

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._building import build
from masked_symnmf.benchmark.datasets._source import Size, Source, on_github

_HOST = on_github("alexpghayes/latentnetmediate", "1c9713f117c84a12490f92f64cfe679cd99f3e43")
_FOLDER = "data-raw/addhealth"
_CREDIT = "Add Health in-school survey, 1994-95; Moody, Social Networks 23 (2001)"

_SCHOOLS = {  # the size, and the checksums of the nominations and of the students
    7: (
        Size(457, 1700, 6),
        "25cfb84ef67c7c7dcdf14caf505b00868e3553c99b57a123d5a150c23390a1dd",
        "1f620b319479c435aae8a44ad3266a3f4ecb8ff4ba94bbff584852d2f7dc40ac",
    ),
    10: (
        Size(685, 2795, 6),
        "dee6d7cc7371144878e62d263cdaad7fefb71dd346f14173a9cb6549403cff74",
        "759d2b5d808aed61dfc799c528a84704027532d05e182014609db0a7e9a23aa4",
    ),
    12: (
        Size(586, 2805, 7),
        "d5c38f7cf9a536be3dc7228427e60b8ed4603b6bdae0e5b19bb8008fa6cea76b",
        "b50400454a71021e42e3cb03b8300899044e49483bfc58b8f14f8a29f2b599ee",
    ),
    16: (
        Size(795, 3462, 6),
        "4e008ff7b28e9be479feaec87a145ec1b154015a8cea2281f21ab1965068b58f",
        "94516aa702e79f35e8d9d22be4617f83d7c5d6953c38afa3ca7fc603e4664cfd",
    ),
    21: (
        Size(380, 1531, 4),
        "720a99ac06c12000c406b62035d774b41e5e81d0aa5d2a31a9a419d678853ae5",
        "4fd7a0aabb8e3362551dc00898a63e8a880218e088fa26aa6400400869f91574",
    ),
    22: (
        Size(626, 2450, 6),
        "d9cb3a470051021ff8434dd7af538f65806ac778975f792315c5df4e0285acc0",
        "a0f828e2135da934134aaa12427251d3b2154d554429d5a02ca74f63d989b550",
    ),
    29: (
        Size(578, 2534, 6),
        "fa012cfbfd352530a1ed1227fe341a4435c5bed8991fc776b600534fc8ba179d",
        "3c6c3e54ca82e182afca1dc9045bb293bdb4b2e926d75c60e80262b7bdfab4d5",
    ),
    35: (
        Size(873, 3151, 7),
        "c9282a7657ba96d8e35e26f9bede7a4c8feb8eef4b3e938d5a96f0a01c224b29",
        "e374874ab027b7f201e630688f22079da2f49b6e73bb423fe693b90481edd7da",
    ),
}


def _read(nominations: Path, students: Path) -> Dataset:
    grades = np.array([row[2].replace("?", "0") for row in _rows(students)], dtype=int)
    named = np.array([row[:2] for row in _rows(nominations)], dtype=int) - 1
    names = np.arange(len(grades)) + 1
    return build(grades, named, unlabelled=0, names=names, surveyed=np.unique(named[:, 0]))


def _rows(file: Path) -> list[list[str]]:
    """The data of a UCINET DL file."""
    return [line.split() for line in file.read_text().partition("DATA:")[2].strip().splitlines()]


def _source(school: int, size: Size, of_nominations: str, of_students: str) -> Source:
    files = (
        _HOST(f"schools/edgelist{school}.dat", _FOLDER, of_nominations),
        _HOST(f"schools/node_data{school}.dat", _FOLDER, of_students),
    )
    return Source(_read, size, _CREDIT, files, "host: MIT", "schools")


SOURCES = {f"school-{number}": _source(number, *entry) for number, entry in _SCHOOLS.items()}
