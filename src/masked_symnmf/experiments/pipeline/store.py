"""The results of cells, one small file each, shared by all configs.

A file's name holds the cell's id and a hash of the data and code that made it, so a result from
other code or data is simply never looked at.
"""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from masked_symnmf.atomic import atomic_path
from masked_symnmf.errors import InputError
from masked_symnmf.experiments.cells.cell import Cell, digest

FORMAT = 1
FOLDER = Path("results/_cells")


class Damaged(InputError):
    """A stored file is not what was written."""


class Entry(NamedTuple):
    cell: Cell
    data: str | None  # the checksum of the prepared dataset; None for generated matrices
    code: str  # the digest of the method's fingerprint

    @property
    def path(self) -> Path:
        method = re.sub(r"[:/]", ".", self.cell.method)
        return FOLDER / method / f"{self.cell.id}-{digest([FORMAT, self.data, self.code])}.json"

    def save(self, result: dict[str, Any]) -> None:
        write_checked(self.path, {**self._identity(), "result": result})

    def load(self) -> dict[str, Any] | None:
        """The result, or None if there is none yet."""
        stored = read_checked(self.path)
        if stored is None:
            return None
        if any(stored.get(name) != value for name, value in self._identity().items()):
            raise Damaged(f"{self.path} is damaged: it holds the result of another fit")
        return stored["result"]

    def _identity(self) -> dict[str, Any]:
        return {"cell": self.cell.values, "data": self.data, "code": self.code}


def write_checked(path: Path, content: dict[str, Any]) -> None:
    """Write JSON with a format version and a checksum."""
    content = {"format": FORMAT, **content}
    with atomic_path(path) as scratch:
        scratch.write_text(json.dumps({**content, "check": digest(content)}, allow_nan=False))


def read_checked(path: Path) -> dict[str, Any] | None:
    """What `write_checked` wrote, or None if there is no such file."""
    try:
        content = json.loads(path.read_bytes())
    except FileNotFoundError:
        return None
    except ValueError as error:
        raise Damaged(f"{path} is damaged: it is not complete JSON") from error
    if not isinstance(content, dict) or content.pop("check", None) != digest(content):
        raise Damaged(f"{path} is damaged: its checksum does not match")
    return content


def read_if_intact(path: Path) -> dict[str, Any]:
    """As `read_checked`, but empty for a missing or damaged file."""
    try:
        return read_checked(path) or {}
    except Damaged:
        return {}


def read_required(path: Path) -> dict[str, Any]:
    """As `read_checked`, for a file that an earlier job of this run wrote."""
    content = read_checked(path)
    if content is None:
        raise InputError(f"{path} was removed during the run; start the run again")
    return content
