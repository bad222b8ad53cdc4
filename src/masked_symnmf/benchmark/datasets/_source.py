"""What a built-in dataset declares."""

from collections.abc import Callable
from typing import NamedTuple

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
