"""A finished run, read from its folder."""

import json
import warnings
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from masked_symnmf.benchmark.checked import FORMAT
from masked_symnmf.benchmark.folder import RunFolder
from masked_symnmf.benchmark.hashing import checksum
from masked_symnmf.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_CAUSES_TOLD = 3
_NAMES = ("experiment", "cell", "dataset", "design", "method")  # text, even if it is "007" or "NA"


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """A finished run of the benchmark.

    Attributes
    ----------
    runs, curves : DataFrame
        tables/runs.csv and tables/curves.csv.
    manifest : dict
        The config, code, packages, data and hardware that made them.
    """

    path: Path
    runs: "pd.DataFrame"
    curves: "pd.DataFrame"
    manifest: dict[str, Any]

    def __repr__(self) -> str:
        without = "" if self._has_answers else f", no labels (format {self.manifest['format']})"
        return f"<Results in {self.path}: {self.runs['cell'].nunique():,} fits{without}>"

    def labels(self, cell: str) -> np.ndarray:
        """A fit's labels as its method gave them, in the dataset's node order.

        `cell` is a value of the column `cell` of `runs`.
        """
        return self._of_fit("labels", cell)

    def confidence(self, cell: str) -> np.ndarray:
        """A fit's confidence in each label, if its method gave one."""
        return self._of_fit("confidence", cell)

    def nodes(self, dataset: str) -> "pd.DataFrame":
        """A dataset's nodes in their order: `name`, and `label`, the true class or -1."""
        import pandas as pd

        names, classes = (self._array(f"{kind}/{dataset}") for kind in ("names", "classes"))
        if names is None:
            raise InputError(f"{self.path} has no network {dataset!r}")
        return pd.DataFrame({"name": names, "label": classes})

    @property
    def _has_answers(self) -> bool:
        return bool(self.manifest["format"] >= 2)

    def _of_fit(self, kind: str, cell: str) -> np.ndarray:
        if not isinstance(cell, str):
            raise InputError(
                f"cell must be a value of the column `cell`, got {type(cell).__name__}"
            )
        if (array := self._array(f"{kind}/{cell}")) is not None:
            return array
        rows = self.runs[self.runs["cell"] == cell]
        if rows.empty:
            raise InputError(f"{self.path} has no cell {cell!r}: give a value of the column `cell`")
        method, status = rows["method"].iloc[0], rows["status"].iloc[0]
        why = f"{method} gives none" if status == "ok" else f"its status is {status}"
        raise InputError(f"cell {cell} has no {kind}: {why}")

    def _array(self, name: str) -> np.ndarray | None:
        if not self._has_answers:
            raise InputError(
                f"{self.path} has no labels: the release that wrote it kept only scores. "
                "Run its config again to get them."
            )
        file = RunFolder(self.path).answers
        try:
            with zipfile.ZipFile(file) as answers, answers.open(f"{name}.npy") as stream:
                return np.load(stream, allow_pickle=False)
        except KeyError:
            return None
        except (OSError, ValueError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(f"{file} cannot be read: {error}. Run its config again.") from error


def load_results(folder: str | Path) -> Results:
    """Open the folder of a finished run, such as "results/default", of this or an earlier release.

    Returns
    -------
    Results
        With `runs`, `curves`, `manifest`, `labels(cell)`, `confidence(cell)` and `nodes(dataset)`.
    """
    run = RunFolder(Path(folder).absolute())
    try:
        manifest = json.loads(run.manifest.read_text(encoding="utf-8"))
        if not isinstance(manifest, dict) or not isinstance(manifest.get("format"), int):
            raise ValueError("its manifest.json is not one of ours")
    except (OSError, ValueError) as error:
        raise InputError(f"{folder} does not hold a finished run: {error}") from error
    if manifest["format"] > FORMAT:
        raise InputError(f"{folder} was written by a later release: upgrade masked-symnmf")
    for file in (run.runs, run.curves):
        if file.exists() and manifest.get("files", {}).get(file.name) not in (None, checksum(file)):
            warnings.warn(f"{file} has changed since the run wrote it", stacklevel=2)
    runs = _read_table(run.runs, [*_NAMES, *_text_parameters(manifest)])
    return Results(run.path, runs, _read_table(run.curves, ["cell"]), manifest)


def absences(datasets: dict[str, dict[str, Any]]) -> list[str]:
    """A notice for each cause of absence. Datasets that share their files share one."""
    names: dict[str, list[str]] = {}
    for name, about in datasets.items():
        if not about["available"]:
            names.setdefault(about["message"], []).append(name)
    causes = list(names)
    notices = [f"Absent, and left out: {', '.join(names[c])}. {c}" for c in causes[:_CAUSES_TOLD]]
    if others := [name for cause in causes[_CAUSES_TOLD:] for name in names[cause]]:
        notices.append(f"Absent too: {', '.join(others)}. The manifest has each one's remedy.")
    return notices


def _text_parameters(manifest: dict[str, Any]) -> list[str]:
    experiments = manifest.get("config", {}).get("experiments", [])
    return [
        name
        for experiment in experiments
        for name, values in experiment.get("params", {}).items()
        if all(isinstance(value, str) for value in values)
    ]


def _read_table(path: Path, text: list[str]) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and the workflow reads this module

    try:
        return pd.read_csv(
            path,
            dtype=dict.fromkeys(text, "str"),
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{path.parents[1]} does not hold a finished run: {error}") from error
