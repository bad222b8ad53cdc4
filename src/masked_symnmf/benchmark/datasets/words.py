"""Uses of German words: annotators rated how related two uses are. The class is the sense."""

import csv
from pathlib import Path

import numpy as np

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._building import build_judged
from masked_symnmf.benchmark.datasets._source import Size, Source, on_github

_HOST = on_github("fdzr/wsi-lscd-experiments", "194ed3712cf5b99297f0f0e83e73394cbd4ef2ee")
_CREDIT = "DWUG DE 2.3.0: Schlechtweg, Tahmasebi, Hengchen, Dubossarsky and McGillivray, EMNLP 2021"
_LICENCE = "none stated; a third party gives CC BY-ND 4.0 for a later version"
_NO_SENSE = "-1"

_WORDS = {  # the size, and the checksums of the ratings and the senses
    "Abgesang": (
        Size(198, 916, 2),
        "8ad1d7d87da449c09db2d034a217b3f23fb68991e0705566f42c0171d1d781ab",
        "eae32982291a62541cfd65e8d1610dd0045ab8c2dd9b5100b3d977d007fed5b6",
    ),
    "Armenhaus": (
        Size(200, 621, 2),
        "dd57f38003777e84ae678d70370b4a502721dbc97732e2c3d99906d65cd0990f",
        "767f613980dde97b62364f246d9fe45f24e1dc03642bf26bd93a66258d8c0fb9",
    ),
    "Eintagsfliege": (
        Size(158, 492, 2),
        "06dd183df4cce48d9fcea98cb09b6581254e3f32e34151bdfd97362a8614350e",
        "5ab74c18ddf2fed9e8a3f7b99d0f20d2d27c0c7cf6aa70fd36e1203102dd2cc7",
    ),
    "Ohrwurm": (
        Size(138, 572, 2),
        "cff572374f947d0eb42b389f3f4e7412bedcbd5208e488fbabd2988f3da1e333",
        "03f24f0201d7af3d19787583202d085d69f5ea3f42b3acbe9c690a7709f5f2b6",
    ),
    "Schmiere": (
        Size(199, 443, 6),
        "3d18e42a4190fb112bc6c8bb2cb008dcc63f6c74e7272b9dd536263ec25348b4",
        "7450a9aea54ae7a1e88695dd819ad19de0fa81fa521643d83b13b2446730a86a",
    ),
    "abdecken": (
        Size(148, 585, 5),
        "d7c612f710a5c3c30bf22fd234deea46f90498ed705a5773aba9b552ca2da9a4",
        "022c106179a9685331f85884a10d9c3750943eaa7b7f88db8aa296c79de0d7b9",
    ),
    "ausspannen": (
        Size(200, 990, 4),
        "cf3a03b5f69cabc5060fa3a25a4ccb9dac07e4b9c51ce6308102e87403b2f6ce",
        "979dfac1878d685b8f2f157b5efe94c578ad5347dc4dd40046d6c98d653f7b7c",
    ),
    "packen": (
        Size(199, 813, 3),
        "78249db6c730a7ca66ab2937e157c18e4cb184a59896b0872b99e8037ea3bdeb",
        "e1e219188de8a7566844df0e978359452c24dd6b8a42a4ffc28c25499e442295",
    ),
}


def _read(ratings: Path, senses: Path) -> Dataset:
    """Ratings run from 1 to 4, and 0 is "cannot decide"."""
    rows = [row for row in _rows(ratings) if float(row["judgment"])]
    ends = [(row["identifier1"], row["identifier2"]) for row in rows]
    uses, pairs = np.unique(ends, return_inverse=True)
    sense = {row["identifier"]: row["cluster"] for row in _rows(senses)}
    return build_judged(
        [sense.get(use, _NO_SENSE) for use in uses],
        pairs.reshape(-1, 2),
        [(float(row["judgment"]) - 1) / 3 for row in rows],
        [row["annotator"] for row in rows],
        unlabelled=_NO_SENSE,
        names=uses,
    )


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def _source(word: str, size: Size, ratings: str, senses: str) -> Source:
    home = "base-code/dwug_de"
    files = (
        _HOST(f"word-uses/{word}-judgments.csv", f"{home}/data/{word}", ratings, "judgments.csv"),
        _HOST(
            f"word-uses/{word}-senses.csv",
            f"{home}/misc/dwug_de_sense/clusters/maj_2",
            senses,
            f"{word}.csv",
        ),
    )
    return Source(_read, size, _CREDIT, files, _LICENCE, family="crowd", items="word uses")


SOURCES = {f"word-{word}": _source(word, *entry) for word, entry in _WORDS.items()}
