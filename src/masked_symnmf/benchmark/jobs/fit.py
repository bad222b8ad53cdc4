"""Fit one batch. Each cell is stored as it ends, so a killed job loses little."""

import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from queue import LifoQueue

from masked_symnmf.benchmark.batch import Batch, prepared
from masked_symnmf.benchmark.checked import Damaged, write_checked
from masked_symnmf.benchmark.fingerprint import check_unchanged
from masked_symnmf.benchmark.jobs._reached import unplanned
from masked_symnmf.benchmark.jobs._worker import Worker
from masked_symnmf.benchmark.provenance import processor
from masked_symnmf.benchmark.store import Entry, StoredFit


def run(batch_file: str, threads: str, output: str) -> None:
    batch = Batch.read(batch_file)
    dataset = prepared(batch.record)
    if dataset and (waiting := [e for e in batch.entries(dataset) if not _is_stored(e)]):
        from joblib import Parallel, delayed  # a job with nothing to fit does not wait for it

        idle: LifoQueue[Worker] = LifoQueue()
        tally = Path(batch_file).with_suffix(".progress")
        with ExitStack() as stack:
            for _ in range(int(threads)):
                idle.put(stack.enter_context(closing(Worker(batch.method, dataset.arrays))))
            # The threads only wait, each for a process of its own.
            parallel = Parallel(int(threads), backend="threading", batch_size=1)
            parallel(delayed(_fit)(batch, entry, idle, tally) for entry in waiting)
    write_checked(Path(output), {})


def _is_stored(entry: Entry) -> bool:
    with suppress(Damaged):
        return (fit := entry.load()) is not None and not fit.failed and not fit.edited()
    return False


def _fit(batch: Batch, entry: Entry, idle: LifoQueue[Worker], tally: Path) -> None:
    if not _is_stored(entry):  # by now, a job that outlived an earlier run may have stored it
        check_unchanged(batch.sources)
        fit = _skipped(batch) if batch.lacks_conda else _in_a_worker(entry, idle)
        check_unchanged(batch.sources)
        if fit.failed:
            fit.columns["message"] = f"{entry.cell}: {fit.columns['message']}"
        reached = unplanned(fit.reached, batch.sources)
        entry.save(fit._replace(processor=processor(), reached=reached))
        print(entry.cell.id, fit.columns["status"], fit.columns.get("message", ""), file=sys.stderr)
    with tally.open("a") as marks:
        marks.write(".")


def _in_a_worker(entry: Entry, idle: LifoQueue[Worker]) -> StoredFit:
    worker = idle.get()
    try:
        return worker.fit(entry.cell)
    finally:
        idle.put(worker)


def _skipped(batch: Batch) -> StoredFit:
    remedy = "runs in a conda environment of its own: install conda, and add --sdm conda to the run"
    return StoredFit({"status": "skipped", "message": f"{batch.method.name} {remedy}"}, {}, [])
