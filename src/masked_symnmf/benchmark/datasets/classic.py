"""The networks that the field usually reports on, and that our defaults were chosen on."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._files import read_files
from masked_symnmf.benchmark.datasets._source import File, Size, Source

_SNAP = "https://snap.stanford.edu/data"
_NEWMAN = "websites.umich.edu/~mejn/netdata"
_CORA = "https://linqs-data.soe.ucsc.edu/public/lbc/cora.tgz"
_SOCIOPATTERNS = "https://sociopatterns.org/assets/data"

_EMAIL = Source(
    read_files,
    Size(1005, 16064, 42),
    "SNAP; Yin, Benson, Leskovec and Gleich, KDD 2017",
    (
        File(
            "email-eu-core/email-Eu-core.txt",
            f"{_SNAP}/email-Eu-core.txt.gz",
            "23e0ca0bce21a053025e78f7e9691ac9210ae806a0689bd5edff3c3bac572d4c",
        ),
        File(
            "email-eu-core/email-Eu-core-department-labels.txt",
            f"{_SNAP}/email-Eu-core-department-labels.txt.gz",
            "91a089f21ee35eb224066456fa5322c8ad57c0f07b2da7a58a3220c72b5d54b5",
        ),
    ),
    items="email-eu-core",
)


def _read_gml(file: Path) -> Dataset:
    return read_files(file, file, "value", weight="none")


def _read_cora(cites: Path, content: Path) -> Dataset:
    """A line of `content` has a paper's id, a 0 or 1 for each word, and its class."""
    dataset = read_files(cites, content, label_column=-1)
    lines = (line.split("\t") for line in content.read_text().splitlines())
    words = {paper: np.equal(used, "1") for paper, *used, _ in lines}
    return dataset._replace(attributes=sparse.csr_array([words[name] for name in dataset.names]))


def _newman(name: str, size: Size, credit: str, sha256: str, host: str = "") -> Source:
    file = File(f"{name}/{name}.gml", f"https://{host}{_NEWMAN}/{name}.zip", sha256, f"{name}.gml")
    return Source(_read_gml, size, credit, (file,))


def _highschool(size: Size, edges: File, **options: Any) -> Source:
    students = File(
        "highschool/metadata_2013.txt",
        f"{_SOCIOPATTERNS}/HighSchool2013_metadata.txt",
        "b960986186214d2dede8496a6d5c270805d150b88a0b76419815f1b5ccca4dd8",
    )
    credit = "SocioPatterns; Mastrandrea, Fournet and Barrat, PLoS ONE 10(9), 2015"
    read = partial(read_files, label_column=2, **options)
    return Source(read, size, credit, (edges, students), "CC BY-NC-SA 3.0", items="highschool-2013")


SOURCES = {
    "email-eu-core": _EMAIL,
    # A + A^T, loops kept.
    "email-eu-core-paper": _EMAIL._replace(read=partial(read_files, repeats="sum", loops=True)),
    "football": _newman(
        "football",
        Size(115, 613, 12),
        "Girvan and Newman, PNAS 99 (2002)",
        "48bc58e19bf674cc9064e60fe7128f0b95a908e684fed575178f1388ac34e949",
    ),
    "polbooks": _newman(
        "polbooks",
        Size(105, 441, 3),
        "V. Krebs; labels by M. Newman",
        "29e2439036fa4e13b478a9d4ceda78b5ab4d4d8252882a7f2b6036b028e34848",
    ),
    "polblogs": _newman(
        "polblogs",
        Size(1490, 16715, 2),
        "Adamic and Glance, 2005",
        "bd83e3dd2397a57d2252cc212524c21fee6708663136898d4ace523224bdc632",
        host="public.",
    ),
    "cora": Source(
        _read_cora,
        Size(2708, 5278, 7),
        "LINQS; Sen et al., 2008",
        (
            File(
                "cora/cora.cites",
                _CORA,
                "ec1a372391b7f0f60a6aff0084e8abd8f19f0faa7e1f2441a41c492042d5945e",
                "cora/cora.cites",
            ),
            File(
                "cora/cora.content",
                _CORA,
                "b8ebed0fd45e53995abafd1b70cf6a9fcc8f86abc5826d69b97fe6ca46e9c8ee",
                "cora/cora.content",
            ),
        ),
    ),
    "highschool-contacts": _highschool(
        Size(329, 5818, 9),
        File(
            "highschool/High-School_data_2013.csv",
            f"{_SOCIOPATTERNS}/HighSchool2013_proximity_net.csv.gz",
            "308989ec8db95ed01533e75de1bc11038d8519758b2002b9707fc6b70859b921",
        ),
        columns=(2, 3),
        weight="none",
    ),
    "highschool-facebook": _highschool(
        Size(156, 1437, 9),
        File(
            "highschool/Facebook-known-pairs_data_2013.csv",
            f"{_SOCIOPATTERNS}/HighSchool2013_facebook_known_pairs.csv.gz",
            "03e909c441bb4f7d48fbd7a34b7368cb211bcd94b582dc14ba8451bcb61682cd",
        ),
        unlisted="unknown",
    ),
}
