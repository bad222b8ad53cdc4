"""The job that collects a config's stored results into its tables and manifest."""

import csv
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from masked_symnmf.atomic import atomic_path
from masked_symnmf.errors import InputError
from masked_symnmf.experiments.cells.cell import LOW_RANK, Cell
from masked_symnmf.experiments.pipeline import provenance
from masked_symnmf.experiments.pipeline.plan import Plan
from masked_symnmf.experiments.pipeline.store import FORMAT, Entry

RUN_COLUMNS = (
    *("experiment", "cell", *(field.name for field in fields(Cell)), "density"),
    *("status", "message", "stop_reason", "n_iter", "seconds"),
    *("nodes", "hidden_fraction", "n_classes", "n_found"),
    *("nmi", "ari", "ami", "modularity", "auc", "average_precision", "auc_holdout"),
    *("objective", "gap", "relative_gap", "lam_final", "lam_bound"),
    *("error_observed", "error_hidden", "error_holdout", "error_matrix", "error_factor"),
    *("accuracy_q1", "accuracy_q2", "accuracy_q3", "accuracy_q4"),
)
CURVE_COLUMNS = (
    *("cell", "iteration", "seconds", "objective", "gap", "lam", "error_matrix", "error_factor"),
)


def gather(plan: Plan, runs: Path, curves: Path, manifest: Path) -> None:
    results = {entry: _result(entry) for entry in plan.entries}
    processors = {result.pop("processor") for result in results.values()}
    points = [
        {"cell": entry.cell.id, **point}
        for entry, result in results.items()
        for point in result.pop("curve", [])
    ]
    rows = [_row(experiment, entry.cell, results[entry]) for experiment, entry in plan.rows]
    _write_table(runs, RUN_COLUMNS, rows)
    _write_table(curves, CURVE_COLUMNS, points)
    content = {
        "format": FORMAT,
        "name": plan.config.name,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "config": plan.config.model_dump(),
        "code": provenance.code(),
        "fingerprints": {method: code.digest for method, code in plan.code.items()},
        "packages": provenance.packages(),
        "hardware": provenance.hardware(),
        "fitted_on": sorted(processors),
        "datasets": plan.datasets,
        "skipped_methods": {r["method"]: r["message"] for r in rows if r["status"] == "skipped"},
        "statuses": Counter(result["status"] for result in results.values()),
    }
    with atomic_path(manifest) as scratch:
        scratch.write_text(json.dumps(content, indent=2) + "\n")


def _result(entry: Entry) -> dict[str, Any]:
    result = entry.load()
    if result is None:
        raise InputError(
            f"{entry.path} is missing: it was removed, or the code of {entry.cell.method} was "
            "edited, during the run. Start the run again."
        )
    return result


def _row(experiment: str, cell: Cell, result: dict[str, Any]) -> dict[str, Any]:
    density = round(1 - cell.rate, 12) if cell.dataset == LOW_RANK else None
    return {"experiment": experiment, "cell": cell.id, **cell.values, "density": density, **result}


def _write_table(path: Path, columns: Sequence[str], rows: Iterable[dict[str, Any]]) -> None:
    """A score that is not among `columns`, such as a newly added metric, comes after them."""
    rows = list(rows)
    others = sorted({name for row in rows for name in row}.difference(columns))
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, [*columns, *others], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
