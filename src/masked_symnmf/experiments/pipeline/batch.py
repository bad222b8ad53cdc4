"""The job that fits one batch of cells."""

import sys
import time
import traceback
from contextlib import redirect_stdout, suppress
from importlib import import_module

from joblib import Parallel, delayed, parallel_config

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.pipeline.fingerprint import PACKAGE, checksum
from masked_symnmf.experiments.pipeline.prepared import arrays_path
from masked_symnmf.experiments.pipeline.provenance import processor
from masked_symnmf.experiments.pipeline.store import Damaged, Entry

PROGRESS_SECONDS = 10


def fit_batch(
    label: str, entries: list[Entry], sources: dict[str, dict[str, str]], threads: int
) -> None:
    """Fit and store the cells not yet stored. One that fails does not hold up the others.

    `sources` has the files, with their checksums, that each method's fingerprint was made from.
    """
    waiting = [entry for entry in entries if not _is_stored(entry)]
    failures, last_shown = [], time.monotonic()
    with parallel_config("loky", inner_max_num_threads=1):
        parallel = Parallel(threads, batch_size=1, return_as="generator_unordered")
        outcomes = parallel(delayed(_fit)(e, sources[e.cell.method]) for e in waiting)
        for done, failure in enumerate(outcomes, start=1):
            if failure:
                failures.append(failure)
            if done == len(waiting) or time.monotonic() - last_shown >= PROGRESS_SECONDS:
                print(f"{label}: {done:,} of {len(waiting):,} cells", flush=True)
                last_shown = time.monotonic()
    if failures:
        raise InputError(f"{len(failures):,} of the cells of {label} failed, such as {failures[0]}")


def _is_stored(entry: Entry) -> bool:
    with suppress(Damaged):
        return entry.load() is not None
    return False


def _fit(entry: Entry, sources: dict[str, str]) -> str | None:
    """Returns what went wrong, if anything. Standard error is the job's log."""
    cell = entry.cell
    try:
        # Only workers need the scientific stack, so the parent does not wait for it.
        run_cell = import_module(f"{PACKAGE}.experiments.cells.run").run_cell
        _check_unchanged(sources)
        with redirect_stdout(sys.stderr):
            result = run_cell(cell, arrays_path(entry.data) if entry.data else None)
        _check_unchanged(sources)
    except (Exception, SystemExit) as error:
        print(f"{cell.id} failed: {cell.values}\n{traceback.format_exc()}", file=sys.stderr)
        return f"{cell.method} on {cell.dataset}: {type(error).__name__}: {error}"
    entry.save(result | {"processor": processor()})
    print(cell.id, result["status"], cell.method, cell.dataset, file=sys.stderr, flush=True)
    return None


def _check_unchanged(sources: dict[str, str]) -> None:
    for path, planned in sources.items():
        if checksum(path) != planned:
            raise InputError(f"{path} was edited during the run; start the run again")
