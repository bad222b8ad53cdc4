"""Collect a config's fits and their scores into its tables, its answers and its manifest."""

import csv
import json
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from masked_symnmf.atomic import atomic_path
from masked_symnmf.benchmark import provenance
from masked_symnmf.benchmark.batch import Batch, prepared
from masked_symnmf.benchmark.cell import LOW_RANK, Cell
from masked_symnmf.benchmark.checked import FORMAT, read_required
from masked_symnmf.benchmark.columns import CURVE_COLUMNS, LAST_COLUMNS, RUN_COLUMNS, as_text
from masked_symnmf.benchmark.fingerprint import locate
from masked_symnmf.benchmark.folder import RunFolder
from masked_symnmf.benchmark.hashing import checksum
from masked_symnmf.benchmark.own_files import is_own, portable
from masked_symnmf.benchmark.packing import npy_bytes
from masked_symnmf.benchmark.planning.config import Config, parse_config
from masked_symnmf.benchmark.planning.grid import choices, expand
from masked_symnmf.benchmark.results import absences
from masked_symnmf.benchmark.store import StoredFit
from masked_symnmf.errors import InputError
from masked_symnmf.network.wording import counted

_INTERNAL = ("format", "check", "arrays", "supply")  # of a dataset's record


def run(recipe_file: str) -> None:
    recipe = read_required(recipe_file)
    config = parse_config(recipe["config"])
    folder = RunFolder(Path(config.results, config.name))
    records = {name: read_required(path) for name, path in recipe["records"].items()}
    with (
        atomic_path(folder.answers) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as answers,
    ):
        fits, own_scores = _gather(recipe["scores"], answers)
        _add_nodes(recipe["records"], answers)
        if not fits:
            raise InputError("\n".join(["there is nothing to fit.", *absences(records)]))

    cells = [(experiment, cell) for experiment, cell in expand(config) if cell.id in fits]
    rows = [_row(experiment, cell, fits[cell.id]) for experiment, cell in cells]
    in_recipe = dict.fromkeys(cell.id for _, cell in cells)
    notices = _mark_selected(config, rows)
    _write_table(folder.runs, RUN_COLUMNS, rows, last=[*LAST_COLUMNS, *own_scores])
    points = ({"cell": cell, **point} for cell in in_recipe for point in fits[cell].curve)
    _write_table(folder.curves, CURVE_COLUMNS, points)
    manifest = {
        "format": FORMAT,
        "name": config.name,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "config": recipe["config"],
        "config_file": recipe["source"],
        "config_text": recipe["text"],
        "command": provenance.command(),
        "code": provenance.code(),
        "fingerprints": recipe["fingerprints"],
        "packages": provenance.packages(),
        "hardware": provenance.hardware(),
        "fitted_on": sorted({fit.processor for fit in fits.values()}),
        "datasets": {
            name: {key: value for key, value in record.items() if key not in _INTERNAL}
            for name, record in records.items()
        },
        "methods": {name: _about(config, name) for name in recipe["fingerprints"]},
        "commands": _command_digests(recipe["scores"]),
        "own_files": _own_files(recipe, fits.values(), records.values()),
        "parameters": sorted({key for _, cell in cells for key in cell.params} - set(RUN_COLUMNS)),
        "scores": own_scores,
        "notices": notices,
        "skipped_methods": {r["method"]: r["message"] for r in rows if r["status"] == "skipped"},
        "failures": [fits[cell].columns["message"] for cell in in_recipe if fits[cell].failed],
        "statuses": Counter(fits[cell].columns["status"] for cell in in_recipe),
        "order": Path(recipe_file).stem,
        "files": {file.name: checksum(file) for file in folder.gathered},
    }
    with atomic_path(folder.manifest) as scratch:
        scratch.write_text(json.dumps(manifest, indent=2) + "\n")


def _gather(
    score_files: dict[str, str], answers: zipfile.ZipFile
) -> tuple[dict[str, StoredFit], list[str]]:
    """The fits by cell, with their scores among their columns, and the names of the user's own
    scores. Their arrays go to `answers`."""
    fits, own_scores = {}, dict[str, Any]()
    for batch_file, score_file in score_files.items():
        batch, scored = Batch.read(batch_file), read_required(score_file)
        dataset = prepared(batch.record)
        for entry in batch.entries(dataset) if dataset else ():
            cell, fit = entry.cell.id, entry.require()
            if fit.check != scored["fits"][cell]:
                raise InputError(f"{entry.path} changed during the run; start the run again")
            for name in sorted(fit.arrays.keys() & {"labels", "confidence"}):
                answers.writestr(f"{name}/{cell}.npy", npy_bytes(fit.arrays[name]))
            own_scores |= scored["own"][cell]
            columns = fit.columns | scored["scores"][cell] | scored["own"][cell]
            curve = scored["curves"][cell]
            fits[cell] = fit._replace(columns=columns, arrays={}, curve=fit.curve + curve)
    return fits, list(own_scores)


def _mark_selected(config: Config, rows: list[dict[str, Any]]) -> list[str]:
    """Fill the column `selected`. Returns a notice of each choice that had nothing to go by."""
    places = {(row["experiment"], row["cell"]): row for row in rows}
    results, blind = {row["cell"]: row for row in rows}, Counter[tuple[str, str, str]]()
    for choice in choices(config):
        first = choice.settings[0]
        if first.id not in results:  # its dataset is absent
            continue
        for cell in (*choice.settings, *choice.trials):
            places[choice.experiment, cell.id].setdefault("selected", False)
        best = choice.best(results)
        places[choice.experiment, (best or first).id]["selected"] = True
        if best is None and results[first.id]["status"] != "skipped":
            blind[first.method, choice.criterion, first.dataset] += 1
    return [
        f"no setting of {method} has a value of {criterion} on {dataset} in "
        f"{counted(cases, 'case')}, so the first one listed is selected there"
        for (method, criterion, dataset), cases in blind.items()
    ]


def _add_nodes(records: dict[str, str], answers: zipfile.ZipFile) -> None:
    for name, record in records.items():
        if dataset := prepared(record):
            with zipfile.ZipFile(str(dataset.arrays)) as arrays:
                answers.writestr(f"names/{name}.npy", arrays.read("names.npy"))
                answers.writestr(f"classes/{name}.npy", arrays.read("labels.npy"))


def _command_digests(batch_files: Iterable[str]) -> dict[str, dict[str, str]]:
    """By method and cell. For `prune`, which cannot work them out without the config."""
    digests: dict[str, dict[str, str]] = defaultdict(dict)
    for batch in map(Batch.read, batch_files):
        if batch.method.runner == "command" and batch.method.family == "custom":
            digests[batch.method.name].update(batch.code)
    return {name: dict(sorted(used.items())) for name, used in digests.items()}


def _own_files(
    recipe: dict[str, Any], fits: Iterable[StoredFit], records: Iterable[dict[str, Any]]
) -> list[dict[str, str]]:
    """The user's code and data that made the tables, and how each is found. For `archive`."""
    sources = dict(recipe["scoring"])
    for batch in map(Batch.read, recipe["scores"]):
        sources |= batch.sources if batch.method.family == "custom" else {}
    for record in records:
        if record["family"] == "own":
            sources |= {f"file:{file}": value[:16] for file, value in record["files"].items()}
    of_scores = (read_required(file)["reached"] for file in recipe["scores"].values())
    for reached in (*(fit.reached for fit in fits), *of_scores):
        sources |= {f"reached:{file}": value for file, value in reached.items()}
    files = []
    for source, value in sorted(sources.items()):
        kind, _, name = source.partition(":") if ":" in source else ("module", "", source)
        path = locate(name) if kind == "module" else name
        if path and is_own(path):
            files.append({"path": portable(path), "checksum": value, "as": kind, "name": name})
    return files


def _about(config: Config, name: str) -> dict[str, Any]:
    method = config.method(name)
    return {
        "title": method.title,
        "credit": method.credit,
        "answers": "answers" in method.parameters,
        "waves": "waves" in method.parameters,
    }


def _row(experiment: str, cell: Cell, fit: StoredFit) -> dict[str, Any]:
    if clash := cell.params.keys() & fit.columns:
        raise InputError(f"the parameter {clash.pop()!r} has the name of a score: rename either")
    density = round(1 - cell.rate, 12) if cell.dataset == LOW_RANK else None
    return {
        "experiment": experiment,
        "cell": cell.id,
        **cell.values,
        "density": density,
    } | fit.columns


def _write_table(
    path: Path, columns: Sequence[str], rows: Iterable[dict[str, Any]], last: Sequence[str] = ()
) -> None:
    rows = list(rows)
    named = {name for row in rows for name in row}.difference(columns)
    others = [*sorted(named.difference(last)), *(name for name in last if name in named)]
    with (
        atomic_path(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        writer = csv.DictWriter(file, [*columns, *others], lineterminator="\n")
        writer.writeheader()
        writer.writerows({name: as_text(value) for name, value in row.items()} for row in rows)
