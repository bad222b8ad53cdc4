"""Which files of a batch a run asks for, and how much of it is left to do."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from masked_symnmf.benchmark.batch import Batch, Prepared
from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.checked import Damaged, read_if_intact
from masked_symnmf.benchmark.datasets._source import Size
from masked_symnmf.benchmark.hashing import digest, short_checksum
from masked_symnmf.benchmark.method import Method, folder_name
from masked_symnmf.benchmark.planning.attempts import attempt
from masked_symnmf.benchmark.planning.cost import estimate
from masked_symnmf.benchmark.planning.dataset_plan import DatasetPlan


def share_out(
    method: Method, cells: list[Cell], size: Size | None, seconds: float
) -> list[list[Cell]]:
    """Parts that each take about `seconds` at most, with their longest cells first."""
    costs = {cell.id: estimate(method, cell, size).seconds for cell in cells}
    ordered = sorted(cells, key=lambda cell: (-costs[cell.id], cell.id))
    parts = max(math.ceil(min(sum(costs.values()) / seconds, len(cells))), 1)
    return [ordered[first::parts] for first in range(parts)]


@dataclass
class BatchPlan:
    batch: Batch
    dataset: DatasetPlan | None  # None for generated matrices
    steps: Path
    scoring: str  # the digest of the scores' code
    refit: Collection[str] = ()  # methods and statuses
    # Filled by `stored`.
    notices: list[str] = field(default_factory=list)
    unwanted: list[Path] = field(default_factory=list)

    @cached_property
    def stored(self) -> dict[str, str]:
        """The checksum of each cell's fit, for the cells that need no new one."""
        ready = self.dataset.ready if self.dataset else Prepared()
        checks, checksum_of = {}, cache(short_checksum)
        for entry in self.batch.entries(ready) if ready else ():
            try:
                fit = entry.load()
            except Damaged as damage:
                self.notices.append(f"{damage}; it will be recomputed.")
                continue
            if fit is None or fit.failed:
                continue
            if entry.cell.method in self.refit or fit.columns["status"] in self.refit:
                self.unwanted.append(entry.path)
            elif edited := fit.edited(checksum_of):
                self.notices.append(f"{entry.cell.method} ran {edited[0]}, which has changed.")
            else:
                checks[entry.cell.id] = fit.check
        return checks

    @property
    def cells(self) -> list[Cell]:
        return [] if self.dataset and self.dataset.is_absent else self.batch.cells

    @property
    def pending(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.id not in self.stored]

    @cached_property
    def seconds(self) -> float:
        """An estimate for the pending cells."""
        size = self.dataset.size if self.dataset else None
        fitted = [] if self.batch.lacks_conda else self.pending
        return sum(estimate(self.batch.method, cell, size).seconds for cell in fitted)

    @cached_property
    def text(self) -> str:
        return self.batch.text()

    @cached_property
    def path(self) -> Path:
        """Of the file that hands the batch to its jobs."""
        batch = self.batch
        key = digest([batch.record, batch.code])
        folder = self.steps / batch.cells[0].dataset / folder_name(batch.method.name)
        return attempt(folder / key, self._holds)

    @property
    def done(self) -> Path:
        return self.path.with_suffix(".done")

    @property
    def scores(self) -> Path:
        return self.path.with_suffix(f".{self.scoring}.scores")

    def _holds(self, path: Path) -> bool:
        if path.read_bytes() != self.text.encode():
            return False
        if not path.with_suffix(".done").exists():  # its job has yet to end, and may be queued
            return True
        scores = path.with_suffix(f".{self.scoring}.scores")
        return not self.pending and (not scores.exists() or self._are_current(scores))

    def _are_current(self, scores: Path) -> bool:
        scored = read_if_intact(scores)
        return scored.get("fits") == self.stored and all(
            short_checksum(file) == then for file, then in scored["reached"].items()
        )
