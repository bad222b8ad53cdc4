"""Households of villages in Karnataka, under half of them surveyed. The class is the caste."""

from functools import partial
from pathlib import Path

import numpy as np

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._building import build
from masked_symnmf.benchmark.datasets._source import Size, Source, on_github

_HOST = on_github("asaras2/HTE-benchmark-microfinance", "bbd20bd7026c758456ccad2309c56c44865004e4")
_HOUSEHOLDS = _HOST(
    "villages/household_characteristics.dta",
    "datav4.0/Data/2. Demographics and Outcomes",
    "c3f34d4c3ea6e79700c9155a62bf6d5e14200c70722ab0ae645f0de3c9eab711",
)
_MATRICES = "datav4.0/Data/1. Network Data/Adjacency Matrices"
_CREDIT = "Banerjee, Chandrasekhar, Duflo and Jackson, Science 2013"

_VILLAGES = {  # nodes, edges, classes, and the checksum of the matrix
    30: (138, 602, 3, "46e7dfcdda1c83eda7b1649d94b2f5441fda66c8999497251a989ad73221122e"),
    32: (241, 1171, 5, "2f3e53500ee38cd2a38e30e7f26d6bc2b588cb9c6f5ed3b3b88fb565bbb6b2ce"),
    40: (241, 968, 4, "9a4b16c6f306769e8b317e323caaeaf3d803afbd1f330ba2117fc7175def8245"),
    42: (192, 715, 3, "9e97a16a84608b20c7eb9e6ea832aed3b2eb1b91ad1c289be39c6cf9c8b016c8"),
    46: (262, 1091, 5, "94fe52a73c449455771e55935a9f35e102302d9557fe998bf23c567a647b4524"),
    48: (182, 892, 4, "1d6ec0154452cb3a018a6d000a7858a019b31ed277581eafa894dc65577b2a00"),
    50: (244, 1255, 4, "6b86113b5e37c4f2a7190384260adfe3e489b049914f2718843cc186219d3c99"),
    52: (327, 2015, 4, "75aa53836fb610edb390cf93ecd954e41b8a95510de0450740e6dcff25ec57c5"),
    54: (99, 551, 4, "d7b214f9ae21a0bed90363f5fc007598f273c2b332191fbe969bb314b2e64cbb"),
    60: (356, 1420, 5, "acb17ee9a93e99ad6cdcd8dc1e6b77fb605edfb3223534befc1fd68b89a5c67d"),
    62: (190, 828, 4, "67026112a632e828802a53d7a748b33dcbeffa7fc88d7d6087ef18bb0e9f9bcc"),
    68: (153, 740, 3, "ae32e632129b79c4518a8c2bb0d9c5d04af3291e5d0ad0b67434aa494afbbd68"),
}


def _read(village: int, matrix: Path, households: Path) -> Dataset:
    import pandas as pd

    rows = pd.read_stata(households).query(f"village == {village}").sort_values("adjmatrix_key")
    return build(
        rows["castesubcaste"].tolist(),
        np.argwhere(np.loadtxt(matrix, delimiter=",")),
        unlabelled="",
        names=rows["adjmatrix_key"],
        surveyed=np.flatnonzero(rows["hhSurveyed"] == 1),
    )


def _source(village: int, nodes: int, edges: int, classes: int, sha256: str) -> Source:
    matrix = _HOST(
        f"villages/adj_allVillageRelationships_HH_vilno_{village}.csv", _MATRICES, sha256
    )
    size, files = Size(nodes, edges, classes), (matrix, _HOUSEHOLDS)
    return Source(partial(_read, village), size, _CREDIT, files, family="villages")


SOURCES = {f"village-{number}": _source(number, *entry) for number, entry in _VILLAGES.items()}
