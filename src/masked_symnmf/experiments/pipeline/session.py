"""What the Snakefile does before Snakemake schedules anything.

Snakemake judges by modification times and by notes in .snakemake/, and neither tells whether a
result matches today's code and data. So every input is marked `ancient`, and `Session.begin` judges
by content: it removes the receipts of the steps that are out of date, which Snakemake then reruns.
"""

import json
import math
import shutil
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.cells.cell import digest
from masked_symnmf.experiments.pipeline import methods, prepared
from masked_symnmf.experiments.pipeline.config import config_name, parse_config
from masked_symnmf.experiments.pipeline.fingerprint import PACKAGE, checksum, fingerprint
from masked_symnmf.experiments.pipeline.folder import RESULTS, RunFolder, receipt_holds
from masked_symnmf.experiments.pipeline.grid import expand
from masked_symnmf.experiments.pipeline.plan import Plan
from masked_symnmf.experiments.pipeline.store import read_if_intact

_SLOWER_THAN_ESTIMATED = 5


class Session:
    def __init__(self, values: Mapping[str, Any], config_file: str | Path) -> None:
        self.config = parse_config({"name": config_name(config_file), **values})
        self.n_cells = len({cell for _, cell in expand(self.config)})
        self.folder = RunFolder(self.config.name)
        self._lock = FileLock(RESULTS / ".lock", blocking=False)
        self._plan_read: tuple[int | None, dict[str, Any]] = None, {}

    @cached_property
    def config_json(self) -> str:
        return json.dumps(self.config.model_dump(exclude_unset=True))

    @cached_property
    def tables_inputs(self) -> str:
        """A hash of the config, code and data files, for Snakemake's own notes.

        They decide when a single file is asked for, and with it no receipt.
        """
        used = sorted({method for e in self.config.experiments for method in e.method})
        origins = [prepared.origin(network) for network in [None, *self.config.networks.values()]]
        return digest([self.config.model_dump(), origins, [methods.code(m).digest for m in used]])

    @cached_property
    def report_inputs(self) -> str:
        return digest([self.tables_inputs, report_code()])

    def begin(self, dry_run: bool) -> list[str]:
        """Claim the working folder, and mark what is out of date. Returns notices for the user."""
        RESULTS.mkdir(exist_ok=True)
        try:
            self._lock.acquire()  # the system releases it when this process ends, however it ends
        except Timeout:
            if dry_run:
                return ["Another run is at work in this folder, so this list may be out of date."]
            raise InputError(
                f"another run is at work in {Path.cwd()}: wait for it to end, or use another folder"
            ) from None
        # No run is alive, so these are left from one that was killed. Our jobs write atomically.
        for notes in ("locks", "incomplete"):
            for leftover in list(Path(".snakemake", notes).rglob("*")):
                if leftover.is_file():
                    leftover.unlink()

        records = prepared.current_records(self.config)
        unprepared = [name for name in self.config.datasets if name not in records]
        for name in unprepared:
            prepared.record_path(name).unlink(missing_ok=True)
        if unprepared:
            self._clear_steps()
            return [f"{self.n_cells:,} cells; first to prepare: {', '.join(unprepared)}"]

        plan = Plan(self.config, records)
        if plan.pending or not self._tables_are_current(plan):
            self._clear_steps()
            return [plan.summary()] if dry_run else []  # a real run hears it from the planning job
        if not receipt_holds(self.folder.report_receipt, report_origin(self.folder)):
            self.folder.report_receipt.unlink(missing_ok=True)
            return [plan.summary()]
        return [plan.summary(), *self.outcome()]

    def outcome(self) -> list[str]:
        """What a finished run left out, and where its report is."""
        if not (self.folder.report_receipt.exists() and self.folder.manifest.exists()):
            return []
        manifest = json.loads(self.folder.manifest.read_text())
        statuses = ", ".join(f"{n:,} {status}" for status, n in manifest["statuses"].items())
        return [
            *self._plan.get("absences", []),
            *(f"Skipped: {remedy}" for remedy in manifest["skipped_methods"].values()),
            f"Fits: {statuses}. The report is {self.folder.report}",
        ]

    def batch_names(self) -> list[str]:
        return list(self._plan["batches"])

    def threads(self, batch: str) -> int:
        return self._plan["batches"][batch]["threads"]

    def memory_mb(self, batch: str, threads: int) -> int:
        return math.ceil(200 + threads * self._plan["batches"][batch]["memory_mb"])

    def minutes(self, batch: str, threads: int) -> int:
        """With room for a slow machine, for compiling, and for one fit to reach its time limit."""
        needs = self._plan["batches"][batch]
        seconds = _SLOWER_THAN_ESTIMATED * needs["seconds"] / threads + needs["time_limit"]
        return 5 + math.ceil(seconds / 60)

    @property
    def _plan(self) -> dict[str, Any]:
        """Read once for each time that it is written: Snakemake asks often."""
        path = self.folder.plan
        written = path.stat().st_mtime_ns if path.exists() else None
        if self._plan_read[0] != written:
            self._plan_read = written, read_if_intact(path)
        return self._plan_read[1]

    def _tables_are_current(self, plan: Plan) -> bool:
        steps_are_whole = self.folder.config.exists() and "batches" in self._plan
        return steps_are_whole and receipt_holds(self.folder.tables_receipt, plan.digest)

    def _clear_steps(self) -> None:
        shutil.rmtree(self.folder.steps, ignore_errors=True)


def report_code() -> str:
    """A hash of the report's code, and of the templates and styles beside it."""
    package = Path(__file__).parents[2] / "report"
    assets = (f for f in package.rglob("*") if f.is_file() and f.suffix not in (".py", ".pyc"))
    checksums = {str(file.relative_to(package)): checksum(file) for file in assets}
    return digest([fingerprint(f"{PACKAGE}.report.build").digest, checksums])


def report_origin(folder: RunFolder) -> str:
    """A hash of all that decides the report."""
    return digest([report_code(), *map(checksum, folder.gathered)])
