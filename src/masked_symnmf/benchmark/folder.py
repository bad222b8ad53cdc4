"""Where a run keeps its files."""

import errno
from pathlib import Path

DATA = Path("data")
PREPARED = DATA / "prepared"
RESULTS = "results"
STORE = "_cells"
LOCK = ".lock"
UNWRITABLE = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EACCES, errno.EPERM)


class RunFolder:
    """One config's folder. Its parent holds what all configs share."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self.runs = self.path / "tables" / "runs.csv"
        self.curves = self.path / "tables" / "curves.csv"
        self.answers = self.path / "answers.npz"
        self.manifest = self.path / "manifest.json"
        self.report = self.path / "report.html"
        self.figures = self.path / "figures"
        self.logs = self.path / "logs"
        # What jobs hand to each other. It can all be made again without a fit.
        self.steps = self.path / ".steps"
        self.findings = self.steps / "findings.json"

        self.store = self.path.parent / STORE
        self.compiled = self.path.parent / "_compiled"
        self.lock = self.path.parent / LOCK

    @property
    def gathered(self) -> list[Path]:
        """What the manifest describes."""
        return [self.runs, self.curves, self.answers]
