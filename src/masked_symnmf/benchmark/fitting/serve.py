"""The process that fits a job's cells, one after another, until one of them takes it down."""

import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from multiprocessing.connection import Connection
from pathlib import Path

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.fitting.run import run_cell, runner
from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.benchmark.fitting.task import Task
from masked_symnmf.benchmark.fitting.warm_up import warm_up
from masked_symnmf.benchmark.method import Method, cause_of

# A method's code also runs when it is imported and when it scores pairs. Each gets the time limit
# of a fit, and at least this many seconds.
_FOR_IMPORTING, _FOR_JUDGING = 120, 10


def serve(job: Connection, method: Method, arrays: Path | None) -> None:
    """For each cell received, send ("columns", ...) and ("clock", ...) as they are known, and
    at last ("fit", ...). A clock message has the seconds that are left, or None for no limit, and
    whether they are those of the fit itself."""
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a method prints goes to the log
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    with suppress(OSError):  # when memory runs out, Linux should end this process, not the job
        Path("/proc/self/oom_score_adj").write_text("1000")

    def watch(limit: float, of_fit: bool = False) -> Stopwatch:
        def tell(used: float | None) -> None:
            job.send(("clock", (None if used is None else max(limit - used, 0), of_fit)))

        return Stopwatch(tell)

    load: Callable[[Path], Dataset] = cache(Dataset.load)
    warm_up_once = cache(lambda chosen: warm_up(method, "auto" if chosen else 2))
    while True:
        cell = job.recv()
        try:
            if method.family != "custom" and method.runner != "command":
                warm_up_once(cell.count == "auto")  # or the first fit's time would hold its imports
            task = Task(cell, load(arrays) if arrays else None)
            job.send(("columns", task.describe()))
            if method.family == "custom" and method.runner == "function":
                with watch(max(cell.time_limit, _FOR_IMPORTING)).running():
                    runner(method).load(method)
            judging = watch(max(cell.time_limit, _FOR_JUDGING))
            fit = run_cell(method, task, watch(cell.time_limit, of_fit=True), judging)
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            failure = {"status": "failed", "message": cause_of(error)}
            fit = {"columns": failure, "arrays": {}, "curve": []}
        job.send(("fit", fit))
