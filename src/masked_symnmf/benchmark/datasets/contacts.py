"""Contacts day by day, from SocioPatterns' badges; and a simulated study that needs no download."""

from pathlib import Path

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.dataset import Dataset, numbered
from masked_symnmf.benchmark.datasets._building import build
from masked_symnmf.benchmark.datasets._source import File, Size, Source, on_github
from masked_symnmf.benchmark.datasets.classic import SOURCES as CLASSIC
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.waves import Waves

_DAY = 86_400  # seconds
_file = on_github(
    "SocioPatterns/sociopatterns.github.io", "2056f9797d6f48b74c8c57d2738f5712125c135a"
)


def _read(contacts: Path, people: Path) -> Dataset:
    """A line is `time i j`, for each 20 s of contact."""
    classes = pd.read_csv(people, sep="\t", header=None, index_col=0)[1]
    lines = pd.read_csv(contacts, sep=r"\s+", header=None, usecols=range(3)).to_numpy()
    ends = classes.index.get_indexer(lines[:, 1:].ravel()).reshape(-1, 2)
    return _by_day(classes.to_numpy(str), classes.index.to_numpy(str), ends, lines[:, 0] // _DAY)


def simulated(people: int = 120, classes: int = 4, days: int = 6, seed: int = 0) -> Dataset:
    """Each day a tenth stay at home. Of each person's six meetings, 60% are sought in class."""
    rng = np.random.default_rng(seed)
    day, first = (at.repeat(6) for at in np.indices((days, people)).reshape(2, -1))
    step = np.where(rng.random(len(first)) < 0.6, classes, 1)
    second = (first + step * rng.integers(people, size=len(first))).astype(int) % people
    is_there = rng.random((days, people)) >= 0.1
    met = is_there[day, first] & is_there[day, second] & (first != second)
    ends = np.column_stack([first, second])[met]
    return _by_day(np.arange(people) % classes, numbered(people), ends, day[met])


def _by_day(classes: np.ndarray, names: np.ndarray, ends: np.ndarray, day: np.ndarray) -> Dataset:
    """A pair's weight is its count of lines. Someone with none on a day is taken to be absent."""
    days = [
        build(classes, lines, unlabelled="Teachers", names=names, weights=np.ones(len(lines)))
        for lines in (ends[day == one] for one in np.unique(day))
    ]
    matrices = [MaskedMatrix(one.adjacency, one.mask) for one in days]
    present = [one.adjacency.sum(axis=1) > 0 for one in days]
    return days[0].with_waves(Waves.of(range(len(days)), matrices, present))


def _study(size: Size, credit: str, contacts: File, people: File, licence: str) -> Source:
    return Source(_read, size, f"SocioPatterns; {credit}", (contacts, people), licence, "contacts")


def _public(name: str, sha256: str, packed: str = "") -> File:
    return _file(f"contacts/{name}", "assets/data", sha256, name + packed)


_OF_SCHOOLS = "CC BY-NC-SA 3.0"
SOURCES = {
    "primary-school": _study(
        Size(242, 8317, 10),
        "Gemmetto et al., 2014",
        _public(
            "primaryschool.csv",
            "87aea59c5afa2b83cf330d47f237a52f4d80cb3c28547dfc4056d164e71e23e3",
            ".gz",
        ),
        _public(
            "primaryschool_metadata.txt",
            "92844d1206ba38825d6ca801563cfc5c0f1c993f3efd012012c21aceaeff4329",
        ),
        _OF_SCHOOLS,
    ),
    "highschool-2012": _study(
        Size(180, 2220, 5),
        "Fournet and Barrat, 2014",
        _public(
            "highschool_2012.csv",
            "2b9068b2d6f442fb390146c5572db05dfaacae05104e8bd5110eac4afccf08e7",
            ".gz",
        ),
        _public(
            "highschool_2012_metadata.txt",
            "4893775fc6b7e297b4a6af6350a0e2a3ba71404fa25d66c48876a31a8d9b81f2",
        ),
        _OF_SCHOOLS,
    ),
    "highschool-2013": CLASSIC["highschool-contacts"]._replace(read=_read, family="contacts"),
    "workplace-2013": _study(
        Size(92, 755, 5),
        "Génois et al., 2015",
        _public(
            "workplace_InVS_tij.dat",
            "ba0c81bd10830e688abb3711647e5dc6cecb3aa18e962039ed7ca9242603fd37",
            ".zip",
        )._replace(member="tij_InVS.dat"),
        _public(
            "workplace_InVS_metadata.txt",
            "4a62b35fa54376b29425731e1a13e73138f09e3c8ff6b04823103e20a99af8f0",
        ),
        "CC0",
    ),
    "meetings": Source(simulated, Size(120, 2221, 4), "generated", licence="", family="simulated"),
}
