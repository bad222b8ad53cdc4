"""A batch: the cells of one job, all of one method on one dataset, with all that the job needs."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.checked import checked_text, read_required
from masked_symnmf.benchmark.method import Method
from masked_symnmf.benchmark.store import Entry


class Prepared(NamedTuple):
    """A dataset that is ready for fits."""

    checksum: str | None = None  # both are None for matrices that each cell generates
    arrays: Path | None = None


def prepared(path: str | Path | None, record: dict[str, Any] | None = None) -> Prepared | None:
    """The dataset whose record is at `path`, or None if the record says that it is absent."""
    if path is None:
        return Prepared()
    record = record or read_required(path)
    if not record["available"]:
        return None
    return Prepared(record["checksum"], Path(path).with_name(f"{record['arrays']}.npz"))


@dataclass(frozen=True)
class Batch:
    method: Method
    cells: list[Cell]
    record: str | None  # the path of the dataset's record
    store: str
    code: dict[str, str]  # by cell, the digest that addresses its fit
    sources: dict[str, str]  # the checksum of each module and file behind those digests
    uses_conda: bool

    @property
    def lacks_conda(self) -> bool:
        return self.method.conda is not None and not self.uses_conda

    def entries(self, dataset: Prepared) -> list[Entry]:
        store = Path(self.store)
        return [Entry(store, cell, dataset.checksum, self.code[cell.id]) for cell in self.cells]

    def text(self) -> str:
        cells = [cell.values for cell in self.cells]
        return checked_text(vars(self) | {"method": asdict(self.method), "cells": cells})

    @classmethod
    def read(cls, path: str | Path) -> "Batch":
        content = read_required(path)
        content["method"] = Method(**content["method"])
        content["cells"] = [Cell.from_values(values) for values in content["cells"]]
        return cls(**{name: content[name] for name in cls.__dataclass_fields__})
