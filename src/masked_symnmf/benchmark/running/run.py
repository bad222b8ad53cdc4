"""A run as its user sees it: what it will do, how far it is, and what it found."""

import shutil
import sys
import textwrap
from collections.abc import Iterable

from filelock import BaseFileLock

from masked_symnmf.benchmark.checked import read_if_intact
from masked_symnmf.benchmark.planning.plan import Plan, read_manifest
from masked_symnmf.benchmark.planning.slips import slips
from masked_symnmf.benchmark.results import absences
from masked_symnmf.benchmark.running.claim import check_owner, take_lock
from masked_symnmf.benchmark.running.progress import Progress
from masked_symnmf.benchmark.running.quiet import is_quiet
from masked_symnmf.benchmark.store import TIME_LIMIT
from masked_symnmf.errors import InputError
from masked_symnmf.network.wording import counted

MAX_FAILURES_SHOWN = 10
_AFTER_A_TIME_LIMIT = (
    f"To try again, as after a busy hour, add --refit {TIME_LIMIT} (for snakemake: --config "
    f"refit={TIME_LIMIT}), or raise {TIME_LIMIT} in the config."
)


class Run:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._lock: BaseFileLock | None = None
        self._progress: Progress | None = None
        self._has_previewed = False

    def preview(self, dry_run: bool) -> None:
        """Before Snakemake decides anything. With nothing to do, it will not call `start`."""
        if self._has_previewed:
            return
        self._has_previewed, plan = True, self._plan
        _say(f"warning: {warning}" for warning in slips(plan.config))
        is_finished = all(path.exists() for path in plan.wanted)
        if dry_run or is_finished:
            _say(plan.summary())
        if is_finished and not dry_run:
            self._conclude()

    def start(self) -> None:
        plan = self._plan
        self._lock, notices = take_lock(plan.folder.lock)
        _say([*notices, *check_owner(plan), *plan.summary()])
        for path in (path for planned in plan.batches.values() for path in planned.unwanted):
            path.unlink(missing_ok=True)
        if names := [name for name, dataset in plan.datasets.items() if not dataset.record]:
            _say([f"Preparing {', '.join(names) if len(names) < 7 else f'{len(names)} datasets'}."])
        if kernels := [path.parent.name for path in plan.to_compile]:
            _say([f"Compiling {', '.join(kernels)}, once for each version of their code."])
        self._progress = Progress(plan, as_bar=is_quiet() and sys.stderr.isatty())
        self._progress.start()

    def end(self, succeeded: bool) -> None:
        """Raises if a fit failed, now that the tables and the report are safe."""
        if self._progress:
            self._progress.stop()
        if not succeeded:
            _say(["The run stopped. The fits that it finished are kept."])
        elif failed := self._conclude():
            raise InputError(
                f"{failed:,} of the fits failed. Their logs are in {self._plan.folder.logs}, "
                "and the next run tries them again."
            )

    def _conclude(self) -> int:
        """Say what the run found and left out, and return the number of failed fits."""
        plan = self._plan
        manifest, drawn = read_manifest(plan.folder), read_if_intact(plan.folder.findings)
        if manifest.get("order") != plan.tables.stem:  # only a part of the workflow was asked for
            return 0
        has_report, failures = drawn.get("order") == plan.report.stem, manifest["failures"]
        width = min(shutil.get_terminal_size().columns, 100)
        for finding in drawn["findings"] if has_report else ():
            _say(["", textwrap.fill(finding, width)])
        _say(["", *absences(manifest["datasets"])])
        _say(f"Skipped: {remedy}" for remedy in manifest["skipped_methods"].values())
        _say(f"warning: {notice}" for notice in manifest["notices"])
        by_method = {failure.partition(" on ")[0]: failure for failure in reversed(failures)}
        shown = list(dict.fromkeys([*reversed(by_method.values()), *failures]))
        shown = sorted(shown[: max(MAX_FAILURES_SHOWN, len(by_method))], key=failures.index)
        _say(f"Failed: {failure}" for failure in shown)
        if more := len(failures) - len(shown):
            _say([f"Failed: {more:,} more, in {plan.folder.runs}"])
        if late := manifest["statuses"].get(TIME_LIMIT):
            _say([f"{counted(late, 'fit')} reached the time limit. {_AFTER_A_TIME_LIMIT}"])
        statuses = ", ".join(f"{n:,} {status}" for status, n in manifest["statuses"].items())
        result = f"The report is {plan.folder.report}" if has_report else f"See {plan.folder.runs}"
        if not has_report and plan.folder.report.exists():
            result += f"\n{plan.folder.report} is of an earlier run."
        _say([f"Fits: {statuses}. {result}"])
        return len(failures)


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
