"""Finding the stored fits that no run could use any more."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from masked_symnmf.benchmark import designs
from masked_symnmf.benchmark.checked import FORMAT, read_if_intact
from masked_symnmf.benchmark.fingerprint import fingerprint
from masked_symnmf.benchmark.folder import STORE, RunFolder
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.planning.plan import fit_code, read_manifest
from masked_symnmf.errors import InputError


def stale_fits(results: Path, environment: Path) -> Iterator[Path]:
    """Those that are damaged, or were made by other code than today's, or from other data than the
    latest runs had. A fit whose method cannot be found from here is kept.

    `environment` is the conda file of the jobs.
    """
    commands, data = defaultdict(list), defaultdict(set)
    for folder in results.iterdir():
        manifest = read_manifest(RunFolder(folder))
        for name, own in manifest.get("config", {}).get("methods", {}).items():
            commands[name].append(catalog.command(name, own["command"], own["conda"]))
        for name, about in manifest.get("datasets", {}).items():
            if manifest["format"] == FORMAT and about["available"]:
                data[name].add((about["checksum"], manifest["created"]))

    @cache
    def current_code(name: str, design: str) -> set[str]:
        try:
            methods, hiding = commands[name] or [catalog.find(name)], designs.load(design)
            return {
                fit_code(catalog.code(method), fingerprint(hiding.__name__), conda).digest
                for method in methods
                for conda in (None, environment)
            }
        except InputError:
            return set()

    def is_of_older_data(path: Path, dataset: str, checksum: str) -> bool:
        """Not of newer data, as after a run that was killed before it wrote its manifest."""
        used = data[dataset]
        made = datetime.fromtimestamp(path.stat().st_mtime, UTC).isoformat(timespec="seconds")
        return all(checksum != c for c, _ in used) and any(made <= created for _, created in used)

    for path in sorted((results / STORE).glob("*/*.json")):
        fit = read_if_intact(path)
        if fit.get("format", 0) != FORMAT:
            is_stale = fit.get("format", 0) < FORMAT
        else:
            cell = fit["cell"]
            code = current_code(cell["method"], cell["design"]) or {fit["code"]}
            is_stale = fit["code"] not in code or is_of_older_data(
                path, cell["dataset"], fit["data"]
            )
        if is_stale:
            yield path
