"""Finding the stored fits that no run could use any more."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from masked_symnmf.benchmark import designs
from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.checked import FORMAT, read_if_intact
from masked_symnmf.benchmark.fingerprint import fingerprint
from masked_symnmf.benchmark.folder import STORE, RunFolder
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.planning.plan import fit_code, read_manifest
from masked_symnmf.errors import InputError


class _Used:
    """The digests that finished runs rest on, for each dataset, command or cell."""

    def __init__(self) -> None:
        self._digests: dict[str, set[str]] = defaultdict(set)
        self._latest: dict[str, float] = defaultdict(float)

    def add(self, name: str, digests: list[str], finished: float) -> None:
        self._digests[name].update(digests)
        self._latest[name] = max(self._latest[name], finished)

    def supersedes(self, name: str, digest: str, made: float) -> bool:
        """Not what is newer than those runs, as the fits of one that was killed are."""
        return digest not in self._digests[name] and made < self._latest[name]


def stale_fits(results: Path, environment: Path) -> Iterator[Path]:
    """Those that are damaged, or were made by other code than today's, or from other data or by
    another command than a later run's. A function's fits are kept if it cannot be found from here.

    `environment` is the conda file of the jobs.
    """
    commands, cells, data = _Used(), _Used(), _Used()
    for folder in map(RunFolder, results.iterdir()):
        if (manifest := read_manifest(folder)).get("format") == FORMAT:
            finished = folder.manifest.stat().st_mtime
            for name, digests in manifest["commands"].items():
                commands.add(name, list(digests.values()), finished)
                for cell_id, digest in digests.items():
                    cells.add(cell_id, [digest], finished)
            for name, about in manifest["datasets"].items():
                if about["available"]:
                    data.add(name, [about["checksum"]], finished)

    @cache
    def current_code(method: str, design: str) -> set[str]:
        try:
            code = catalog.code(catalog.find(method)), fingerprint(designs.load(design).__name__)
        except InputError:
            return set()
        return {fit_code(*code, conda).digest for conda in (None, environment)}

    for path in sorted((results / STORE).glob("*/*.json")):
        fit, made = read_if_intact(path), path.stat().st_mtime
        if fit.get("format", 0) < FORMAT:
            yield path
        elif fit["format"] == FORMAT:
            cell, code = fit["cell"], fit["code"]
            # A user's command may have the name of a later method of ours.
            is_command = cell["family"] == "custom" and ":" not in cell["method"]
            if (
                not (is_command or code in (current_code(cell["method"], cell["design"]) or {code}))
                or commands.supersedes(cell["method"], code, made)
                # An edited script's old text may live on in a copy that other cells run.
                or cells.supersedes(Cell.from_values(cell).id, code, made)
                or data.supersedes(cell["dataset"], fit["data"], made)
            ):
                yield path
