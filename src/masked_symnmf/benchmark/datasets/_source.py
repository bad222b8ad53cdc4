"""What a built-in dataset declares."""

from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import quote

from masked_symnmf.benchmark.dataset import Dataset


class File(NamedTuple):
    path: str  # <folder>/<name>, in the data folder or a mirror
    url: str
    sha256: str  # after decompression
    member: str | None = None  # its path inside a zip or tar archive


class Size(NamedTuple):
    nodes: int
    edges: int
    classes: int


class Source(NamedTuple):
    read: Callable[..., Dataset]  # given the paths of `files`, in their order
    size: Size  # known beforehand, so that jobs can be planned before anything is fetched
    credit: str
    files: tuple[File, ...] = ()
    licence: str = "no licence stated"
    family: str = "classic"
    items: str | None = None  # a name shared by networks that are one piece of evidence


def on_github(repository: str, commit: str) -> Callable[..., File]:
    """Makes the files of one commit, each from its path here, its folder there and a checksum.

    A fourth argument is its name there, if that is another.
    """

    def file(path: str, folder: str, sha256: str, name: str | None = None) -> File:
        inside = quote(f"{folder}/{name or path.rpartition('/')[2]}")
        return File(
            path, f"https://raw.githubusercontent.com/{repository}/{commit}/{inside}", sha256
        )

    return file
