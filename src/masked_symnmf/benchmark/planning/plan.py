"""The files that a run asks Snakemake for. Their names hold hashes of all that decides them."""

import json
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from masked_symnmf.benchmark import designs, scores
from masked_symnmf.benchmark.batch import Batch
from masked_symnmf.benchmark.cell import LOW_RANK, Cell
from masked_symnmf.benchmark.checked import checked_text, read_if_intact
from masked_symnmf.benchmark.fingerprint import PACKAGE, Fingerprint, file_fingerprint, fingerprint
from masked_symnmf.benchmark.folder import RunFolder
from masked_symnmf.benchmark.hashing import checksum, digest
from masked_symnmf.benchmark.method import Method
from masked_symnmf.benchmark.own_files import scripts_among
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.planning.attempts import attempt
from masked_symnmf.benchmark.planning.batch_plan import BatchPlan, share_out
from masked_symnmf.benchmark.planning.config import (
    RunRequest,
    config_name,
    parse_config,
    parse_request,
)
from masked_symnmf.benchmark.planning.dataset_plan import DatasetPlan, plan_dataset
from masked_symnmf.benchmark.planning.grid import expand
from masked_symnmf.benchmark.planning.repeated_keys import refuse_repeated_keys
from masked_symnmf.benchmark.planning.values import check_choice
from masked_symnmf.benchmark.store import TIME_LIMIT
from masked_symnmf.errors import InputError

_JOBS = f"{PACKAGE}.benchmark.jobs"
_REPORT = Path(__file__).parents[1] / "report"


def fit_code(method: Fingerprint, design: Fingerprint, environment: Path | None) -> Fingerprint:
    """What addresses a stored fit. `environment` is the jobs' conda file, if conda is in use."""
    return method + design + file_fingerprint(*filter(None, [environment]))


class Plan:
    """Each part is worked out when it is first needed: a job on a cluster needs almost none."""

    def __init__(
        self,
        values: Mapping[str, Any],
        files: Sequence[str | Path],
        environment: Path | None = None,
    ) -> None:
        """`files` are those that `values` came from; the last names the run."""
        for file in files:
            refuse_repeated_keys(file)
        values = {"name": config_name(files[-1]), **values}
        self.request = parse_request(
            {k: values.pop(k) for k in RunRequest.model_fields if k in values}
        )
        self.config = parse_config(values)
        self.folder = RunFolder(Path(self.config.results, self.config.name))
        self.environment = environment
        # As seen from the results, which runs in several working folders may share.
        self.source = os.path.relpath(Path(files[-1]).resolve(), self.folder.path.resolve())
        self._text = Path(files[-1]).read_text("utf-8", errors="replace")
        self._code: dict[str, Fingerprint] = {}

    def check(self) -> None:
        """Work out all of it now, so that any fault is named before a job starts."""
        _ = self.checked, self.wanted

    @cached_property
    def n_cells(self) -> int:
        return sum(len(planned.cells) for planned in self.batches.values())

    @cached_property
    def seconds(self) -> float:
        return sum(planned.seconds for planned in self.batches.values())

    @cached_property
    def datasets(self) -> dict[str, DatasetPlan]:
        return {n: plan_dataset(n, self.config.networks.get(n)) for n in self.config.datasets}

    @cached_property
    def scoring(self) -> Fingerprint:
        own = self.config.scores
        modules = (target.partition(":")[0] for target in own)
        return fingerprint(f"{_JOBS}.score", *scores.MODULES, *modules) + Fingerprint(
            digest(own), {}
        )

    @cached_property
    def batches(self) -> dict[Path, BatchPlan]:
        groups: dict[tuple[str, str], dict[str, Cell]] = {}
        for _, cell in expand(self.config):
            groups.setdefault((cell.dataset, cell.method), {})[cell.id] = cell
        refit = self.request.refit
        for name in refit:
            check_choice(
                "method to refit", name, [*dict.fromkeys(m for _, m in groups), TIME_LIMIT]
            )
        batches = []
        for (name, method_name), cells in groups.items():
            method, dataset = self.config.method(method_name), self.datasets.get(name)
            size, seconds = dataset.size if dataset else None, 60 * self.config.job_minutes
            for part in share_out(method, list(cells.values()), size, seconds):
                batch = self._batch(method, part, dataset)
                batches.append(
                    BatchPlan(batch, dataset, self.folder.steps, self.scoring.digest, refit)
                )
        return {batch.path: batch for batch in batches}

    def compiled(self, batch: Batch) -> list[Path]:
        """The marks of the kernels that the batch runs."""
        names = catalog.compiled_with(batch.method, batch.sources)
        keys = {name: self._method_code(catalog.find(name)).digest for name in names}
        conda = "-conda" if self.environment else ""
        return [self.folder.compiled / name / f"{key}{conda}.done" for name, key in keys.items()]

    @cached_property
    def to_compile(self) -> list[Path]:
        waiting = (planned.batch for planned in self.batches.values() if not planned.path.exists())
        marks = dict.fromkeys(mark for batch in waiting for mark in self.compiled(batch))
        return [mark for mark in marks if not mark.exists()]

    @cached_property
    def requirements(self) -> dict[str, Any]:
        """What only the prepared datasets can show to be wrong, and must stop the run early."""
        counts: dict[str, int] = {}
        for cell in (cell for planned in self.batches.values() for cell in planned.batch.cells):
            if isinstance(cell.count, int):
                counts[cell.dataset] = max(cell.count, counts.get(cell.dataset, 0))
        for name in counts.keys() - self.config.networks:
            if (count := counts.pop(name)) > (nodes := self.datasets[name].size.nodes):
                raise InputError(f"count must be 1 to {nodes} for {name}, not {count}")
        required = [name for name in self.config.required if name != LOW_RANK]
        return {
            name: {"record": str(self.datasets[name].path), "count": counts.get(name, 0)}
            for name in (*required, *counts)
        }

    @cached_property
    def checked(self) -> list[Path]:
        return (
            [self.folder.steps / f"check-{digest(self.requirements)}.done"]
            if self.requirements
            else []
        )

    @cached_property
    def tables(self) -> Path:
        """The recipe for the tables."""

        def is_sound(path: Path) -> bool:
            manifest = read_manifest(self.folder)
            files = {f.name: checksum(f) for f in self.folder.gathered}
            return manifest.get("order") == path.stem and manifest.get("files") == files

        key = digest([self._tables_recipe, fingerprint(f"{_JOBS}.tables").digest])
        return attempt(self.folder.steps / f"tables-{key}", is_sound)

    @cached_property
    def report(self) -> Path:
        """The recipe for the report."""

        def is_sound(path: Path) -> bool:
            findings = read_if_intact(self.folder.findings)
            return findings.get("order") == path.stem and all(
                checksum(self.folder.path / file) == drawn
                for file, drawn in findings["files"].items()
            )

        code = fingerprint(f"{_JOBS}.report") + file_fingerprint(*sorted(_REPORT.glob("*.jinja")))
        return attempt(
            self.folder.steps / f"report-{digest([self.tables.name, code.digest])}", is_sound
        )

    def recipe(self, step: str) -> str:
        """The content of `tables` or of `report`."""
        if step == "tables":
            return checked_text(self._tables_recipe)
        return checked_text({"folder": str(self.folder.path), "tables": self.tables.stem})

    @cached_property
    def wanted(self) -> list[Path]:
        """Every file with a hash in its name: Snakemake makes only those that are asked for."""
        of_batches = (f for b in self.batches.values() for f in (b.path, b.done, b.scores))
        last = [self.tables] if self.request.tables_only else [self.tables, self.report]
        return [*(d.path for d in self.datasets.values()), *of_batches, *last]

    def summary(self) -> list[str]:
        batches = self.batches.values()
        by_method = Counter(cell.method for batch in batches for cell in batch.pending)
        detail = ", ".join(f"{method} {count:,}" for method, count in by_method.items())
        total = f"{by_method.total():,} of {self.n_cells:,} cells to compute"
        notices = dict.fromkeys(notice for batch in batches for notice in batch.notices)
        return [*notices, f"{total}: {detail}" if detail else total]

    @cached_property
    def _tables_recipe(self) -> dict[str, Any]:
        return {
            "config": self.config.model_dump(),
            "source": self.source,
            "text": self._text,
            "scoring": self.scoring.sources,
            "records": {name: str(dataset.path) for name, dataset in self.datasets.items()},
            "scores": {str(path): str(batch.scores) for path, batch in self.batches.items()},
            "fingerprints": {
                name: self._method_code(self.config.method(name)).digest
                for name in dict.fromkeys(b.batch.method.name for b in self.batches.values())
            },
        }

    def _batch(self, method: Method, cells: list[Cell], dataset: DatasetPlan | None) -> Batch:
        of_design = {
            design: fit_code(self._method_code(method), self._design_code(design), self.environment)
            for design in sorted({cell.design for cell in cells})
        }
        code = {cell.id: of_design[cell.design] for cell in cells}
        for cell in cells if method.runner == "command" else ():
            if scripts := scripts_among(map(str, cell.params.values())):
                code[cell.id] += file_fingerprint(*scripts)
        distinct = {each.digest: each for each in code.values()}.values()
        return Batch(
            method,
            cells,
            record=str(dataset.path) if dataset else None,
            store=str(self.folder.store),
            code={cell: each.digest for cell, each in code.items()},
            sources={name: value for each in distinct for name, value in each.sources.items()},
            uses_conda=self.environment is not None,
        )

    def _method_code(self, method: Method) -> Fingerprint:
        if method.name not in self._code:
            self._code[method.name] = catalog.code(method)
        return self._code[method.name]

    def _design_code(self, design: str) -> Fingerprint:
        if (module := designs.module_name(design)) not in self._code:
            self._code[module] = fingerprint(module)
        return self._code[module]


def read_manifest(folder: RunFolder) -> dict[str, Any]:
    """Empty if there is none to read."""
    try:
        manifest = json.loads(folder.manifest.read_bytes())
    except (OSError, ValueError):
        return {}
    return manifest if isinstance(manifest, dict) else {}
