"""The files of one config's run."""

from pathlib import Path

from masked_symnmf.experiments.pipeline.fingerprint import checksum
from masked_symnmf.experiments.pipeline.store import read_if_intact, write_checked

RESULTS = Path("results")


class RunFolder:
    def __init__(self, name: str) -> None:
        self.path = RESULTS / name
        self.runs = self.path / "tables" / "runs.csv"
        self.curves = self.path / "tables" / "curves.csv"
        self.manifest = self.path / "manifest.json"
        self.report = self.path / "report.html"
        self.figures = self.path / "figures"
        self.logs = self.path / "logs"
        # What jobs hand to each other. It can all be made again without a fit.
        self.steps = self.path / ".steps"
        self.config = self.steps / "config.json"
        self.plan = self.steps / "plan.json"
        self.tables_receipt = self.steps / "tables.json"
        self.report_receipt = self.steps / "report.json"

    @property
    def gathered(self) -> list[Path]:
        return [self.runs, self.curves, self.manifest]

    def reported(self) -> list[Path]:
        """The files that the report's builder wrote."""
        found = [*self.figures.glob("*"), *self.runs.parent.glob("*")]
        return [self.report, *(f for f in found if f.is_file() and f not in self.gathered)]


def write_receipt(path: Path, made_from: str, files: list[Path]) -> None:
    """Note that `files`, as they are now, were made from the inputs with this hash."""
    write_checked(path, {"made_from": made_from, "files": {str(f): checksum(f) for f in files}})


def receipt_holds(path: Path, made_from: str) -> bool:
    receipt = read_if_intact(path)
    return receipt.get("made_from") == made_from and all(
        checksum(file) == written for file, written in receipt["files"].items()
    )
