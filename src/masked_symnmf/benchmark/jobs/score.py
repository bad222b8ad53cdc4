"""Score the stored fits of one batch."""

import json
import tempfile
import time
from pathlib import Path
from typing import Any

from masked_symnmf.benchmark.batch import Batch, Prepared, prepared
from masked_symnmf.benchmark.checked import write_checked
from masked_symnmf.benchmark.fingerprint import check_unchanged
from masked_symnmf.benchmark.jobs._reached import Reached, start_tracing, unplanned
from masked_symnmf.benchmark.store import Entry


def run(batch_file: str, scoring: str, output: str) -> None:
    own, sources = json.loads(scoring)
    batch = Batch.read(batch_file)
    dataset = prepared(batch.record)
    scored: dict[str, dict[str, Any]] = {"scores": {}, "own": {}, "curves": {}, "fits": {}}
    began, reached = time.time(), {}
    with tempfile.TemporaryDirectory() as scratch:
        if own:
            start_tracing(notes := Path(scratch, "trace"))
        if dataset:
            _score(batch.entries(dataset), dataset, own, scored)
        if own:
            reached = unplanned(Reached(notes).since(began), sources)
    check_unchanged(sources)
    write_checked(Path(output), scored | {"reached": reached})


def _score(
    entries: list[Entry], ready: Prepared, own: list[str], scored: dict[str, dict[str, Any]]
) -> None:
    """Adds by cell its scores, the user's own, its curve of scores, and the checksum of its fit."""
    # The job of an absent dataset does not wait for these.
    from masked_symnmf.benchmark.dataset import Dataset
    from masked_symnmf.benchmark.packing import plain, unpack
    from masked_symnmf.benchmark.scores import Judged, evaluate, evaluate_own
    from masked_symnmf.benchmark.scores._curves import curve

    dataset = Dataset.load(ready.arrays) if ready.arrays else None
    for entry in entries:
        fit = entry.require()
        arrays = {name: unpack(text) for name, text in fit.arrays.items()}
        judged = Judged(entry.cell, dataset, arrays)
        scored["scores"][entry.cell.id] = ours = plain(evaluate(judged))
        scored["own"][entry.cell.id] = plain(evaluate_own(judged, own, ours))
        scored["curves"][entry.cell.id] = plain(curve(judged))
        scored["fits"][entry.cell.id] = fit.check
