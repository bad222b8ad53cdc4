"""Which of a config's cells are stored, and how the rest are shared out among jobs."""

import math
from collections import Counter
from functools import cached_property
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.cells.cell import LOW_RANK, Cell, digest
from masked_symnmf.experiments.pipeline import methods
from masked_symnmf.experiments.pipeline.config import Config
from masked_symnmf.experiments.pipeline.cost import estimate
from masked_symnmf.experiments.pipeline.fingerprint import PACKAGE, fingerprint
from masked_symnmf.experiments.pipeline.grid import expand
from masked_symnmf.experiments.pipeline.store import Damaged, Entry

MAX_THREADS = 8
SECONDS_PER_THREAD = 10  # less work than this does not pay for starting a worker
_RECORD_KEYS = ("available", "message", "checksum", "files", "nodes", "edges", "classes")


class Plan:
    """A config's cells on the datasets that are at hand, under the code as it is now."""

    def __init__(self, config: Config, records: dict[str, dict[str, Any]]) -> None:
        self.config = config
        self.datasets = {
            name: {key: record[key] for key in _RECORD_KEYS if key in record}
            for name, record in records.items()
        }
        data = {name: r["checksum"] for name, r in records.items() if r["available"]}
        rows = [row for row in expand(config) if row[1].dataset in (LOW_RANK, *data)]
        used = dict.fromkeys(cell.method for _, cell in rows)
        self.code = {method: methods.code(method) for method in used}
        self.rows = [
            (experiment, Entry(cell, data.get(cell.dataset), self.code[cell.method].digest))
            for experiment, cell in rows
        ]
        self.entries = list(dict.fromkeys(entry for _, entry in self.rows))
        self.damage: list[str] = []

    @cached_property
    def digest(self) -> str:
        """A hash of all that decides the tables."""
        gathering = fingerprint(f"{PACKAGE}.experiments.pipeline.gather").digest
        fitting = {method: code.digest for method, code in self.code.items()}
        return digest([self.config.model_dump(), self.datasets, fitting, gathering])

    @cached_property
    def pending(self) -> list[Entry]:
        """The cells without an intact result. Finding them fills `damage`."""
        return [entry for entry in self.entries if not self._is_stored(entry)]

    def check(self) -> None:
        """Refuse what only the datasets can show to be wrong."""
        for name in self.config.required:
            if name != LOW_RANK and not self.datasets[name]["available"]:
                raise InputError(
                    f"{name} is required, and absent: {self.datasets[name]['message']}"
                )
        if not self.entries:
            raise InputError("\n".join(["there is nothing to fit.", *self.absences()]))
        for cell in (entry.cell for entry in self.entries if isinstance(entry.cell.count, int)):
            if cell.count > (nodes := self.datasets[cell.dataset]["nodes"]):
                raise InputError(f"count must be 1 to {nodes} for {cell.dataset}, not {cell.count}")

    def absences(self) -> list[str]:
        """A notice for each cause of absence. Datasets that share their files share one."""
        names: dict[str, list[str]] = {}
        for name, record in self.datasets.items():
            if not record["available"]:
                names.setdefault(record["message"], []).append(name)
        return [f"Absent, and left out: {', '.join(names[cause])}. {cause}" for cause in names]

    def summary(self) -> str:
        by_method = Counter(entry.cell.method for entry in self.pending)
        detail = ", ".join(f"{method} {count:,}" for method, count in by_method.items())
        total = f"{len(self.pending):,} of {len(self.entries):,} cells to compute"
        damaged = [f"{message}; it will be recomputed." for message in self.damage]
        return "\n".join([*damaged, f"{total}: {detail}" if detail else total])

    def batches(self) -> dict[str, dict[str, Any]]:
        """Jobs of about equal cost, named by their content, each with its longest cells first."""
        costs = {e: estimate(e.cell, self.datasets.get(e.cell.dataset)) for e in self.pending}
        ordered = sorted(costs, key=lambda entry: -costs[entry].seconds)
        total = sum(cost.seconds for cost in costs.values())
        n_batches = min(math.ceil(total / (60 * self.config.job_minutes)), len(ordered))
        batches = {}
        for first in range(n_batches):
            entries = ordered[first::n_batches]
            seconds = sum(costs[entry].seconds for entry in entries)
            cells = [[entry.cell.values, entry.data, entry.code] for entry in entries]
            batches[f"{first + 1}-{digest(cells)[:8]}"] = {
                "cells": cells,
                "seconds": seconds,
                "threads": min(math.ceil(seconds / SECONDS_PER_THREAD), MAX_THREADS, len(entries)),
                "memory_mb": max(costs[entry].memory_mb for entry in entries),
                "time_limit": max(entry.cell.time_limit for entry in entries),
            }
        return batches

    def _is_stored(self, entry: Entry) -> bool:
        try:
            return entry.load() is not None
        except Damaged as damage:
            self.damage.append(str(damage))
            return False


def batch_entries(batch: dict[str, Any]) -> list[Entry]:
    return [Entry(Cell(**values), data, code) for values, data, code in batch["cells"]]
