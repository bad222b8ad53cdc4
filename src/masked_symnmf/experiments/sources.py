"""Where the public networks come from. Checksums are of the decompressed files."""

from typing import NamedTuple


class File(NamedTuple):
    name: str
    url: str
    sha256: str
    member: str | None = None  # its path inside a zip or tar archive


class Source(NamedTuple):
    credit: str
    files: tuple[File, ...]


_SNAP = "https://snap.stanford.edu/data"
_NEWMAN = "websites.umich.edu/~mejn/netdata"
_CORA = "https://linqs-data.soe.ucsc.edu/public/lbc/cora.tgz"
_SOCIOPATTERNS = "http://www.sociopatterns.org/wp-content/uploads/2015"

SOURCES = {
    "email-eu-core": Source(
        "SNAP; Yin, Benson, Leskovec and Gleich, KDD 2017",
        (
            File(
                "email-Eu-core.txt",
                f"{_SNAP}/email-Eu-core.txt.gz",
                "23e0ca0bce21a053025e78f7e9691ac9210ae806a0689bd5edff3c3bac572d4c",
            ),
            File(
                "email-Eu-core-department-labels.txt",
                f"{_SNAP}/email-Eu-core-department-labels.txt.gz",
                "91a089f21ee35eb224066456fa5322c8ad57c0f07b2da7a58a3220c72b5d54b5",
            ),
        ),
    ),
    "football": Source(
        "Girvan and Newman, PNAS 99 (2002)",
        (
            File(
                "football.gml",
                f"https://{_NEWMAN}/football.zip",
                "48bc58e19bf674cc9064e60fe7128f0b95a908e684fed575178f1388ac34e949",
                "football.gml",
            ),
        ),
    ),
    "polbooks": Source(
        "V. Krebs; labels by M. Newman",
        (
            File(
                "polbooks.gml",
                f"https://{_NEWMAN}/polbooks.zip",
                "29e2439036fa4e13b478a9d4ceda78b5ab4d4d8252882a7f2b6036b028e34848",
                "polbooks.gml",
            ),
        ),
    ),
    "polblogs": Source(
        "Adamic and Glance, 2005",
        (
            File(
                "polblogs.gml",
                f"https://public.{_NEWMAN}/polblogs.zip",
                "bd83e3dd2397a57d2252cc212524c21fee6708663136898d4ace523224bdc632",
                "polblogs.gml",
            ),
        ),
    ),
    "cora": Source(
        "LINQS; Sen et al., 2008",
        (
            File(
                "cora.cites",
                _CORA,
                "ec1a372391b7f0f60a6aff0084e8abd8f19f0faa7e1f2441a41c492042d5945e",
                "cora/cora.cites",
            ),
            File(
                "cora.content",
                _CORA,
                "b8ebed0fd45e53995abafd1b70cf6a9fcc8f86abc5826d69b97fe6ca46e9c8ee",
                "cora/cora.content",
            ),
        ),
    ),
    "highschool": Source(
        "SocioPatterns; Mastrandrea, Fournet and Barrat, PLoS ONE 10(9), 2015; CC BY-NC-SA 3.0",
        (
            File(
                "High-School_data_2013.csv",
                f"{_SOCIOPATTERNS}/07/High-School_data_2013.csv.gz",
                "308989ec8db95ed01533e75de1bc11038d8519758b2002b9707fc6b70859b921",
            ),
            File(
                "Facebook-known-pairs_data_2013.csv",
                f"{_SOCIOPATTERNS}/07/Facebook-known-pairs_data_2013.csv.gz",
                "03e909c441bb4f7d48fbd7a34b7368cb211bcd94b582dc14ba8451bcb61682cd",
            ),
            File(
                "metadata_2013.txt",
                f"{_SOCIOPATTERNS}/09/metadata_2013.txt",
                "b960986186214d2dede8496a6d5c270805d150b88a0b76419815f1b5ccca4dd8",
            ),
        ),
    ),
}

# Each built-in dataset, and the source of its files; None where it needs none.
DATASETS: dict[str, str | None] = {
    "email-eu-core": "email-eu-core",
    "email-eu-core-paper": "email-eu-core",
    "football": "football",
    "polbooks": "polbooks",
    "polblogs": "polblogs",
    "cora": "cora",
    "highschool-contacts": "highschool",
    "highschool-facebook": "highschool",
    "karate": None,
    "planted": None,
    "lfr-0.3": None,
    "lfr-0.5": None,
    "random": None,
}
