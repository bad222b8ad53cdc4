"""The answers of fits, one file each, shared by all configs.

A file's name holds the cell's id and a hash of the data and code that made it, so an answer from
other code or data is simply never looked at.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.checked import FORMAT, Damaged, read_checked, write_checked
from masked_symnmf.benchmark.hashing import digest, short_checksum
from masked_symnmf.benchmark.method import folder_name
from masked_symnmf.errors import InputError

FAILED, TIME_LIMIT = "failed", "time_limit"


class StoredFit(NamedTuple):
    """What is kept of a fit."""

    columns: dict[str, Any]  # of runs.csv: its status, and all that only the fit itself can know
    arrays: dict[str, str]  # packed: labels, confidence, rankings of pairs
    curve: list[dict[str, float]]
    processor: str = ""
    reached: Mapping[str, str] = {}  # the checksums of code that it ran, outside its fingerprint
    check: str = ""  # of the stored file

    @property
    def failed(self) -> bool:
        return self.columns["status"] == FAILED

    def edited(self, checksum_of: Callable[[str], str] = short_checksum) -> list[str]:
        """The files that it reached, and that are no longer as they were."""
        return [file for file, then in self.reached.items() if checksum_of(file) != then]


class Entry(NamedTuple):
    """The place of one fit."""

    store: Path
    cell: Cell
    data: str | None  # the checksum of the prepared dataset; None for generated matrices
    code: str  # the digest of the code of the method and the design

    @property
    def path(self) -> Path:
        name = f"{self.cell.id}-{digest([FORMAT, self.data, self.code])}.json"
        return self.store / folder_name(self.cell.method) / name

    def save(self, fit: StoredFit) -> None:
        content = {name: value for name, value in fit._asdict().items() if name != "check"}
        write_checked(self.path, self._identity() | content)

    def load(self) -> StoredFit | None:
        """The fit, or None if there is none yet."""
        stored = read_checked(self.path)
        if stored is None:
            return None
        if any(stored.get(name) != value for name, value in self._identity().items()):
            raise Damaged(f"{self.path} is damaged: it holds the result of another fit")
        return StoredFit(**{name: stored[name] for name in StoredFit._fields if name in stored})

    def require(self) -> StoredFit:
        if (fit := self.load()) is None:
            raise InputError(f"{self.path} was removed during the run; start the run again")
        return fit

    def _identity(self) -> dict[str, Any]:
        return {"cell": self.cell.values, "data": self.data, "code": self.code}
