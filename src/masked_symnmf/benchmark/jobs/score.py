"""Score the stored fits of one batch."""

import json
from pathlib import Path

from masked_symnmf.benchmark.batch import Batch, Prepared, prepared
from masked_symnmf.benchmark.checked import write_checked
from masked_symnmf.benchmark.fingerprint import check_unchanged
from masked_symnmf.benchmark.store import Entry


def run(batch_file: str, sources: str, output: str) -> None:
    batch = Batch.read(batch_file)
    dataset = prepared(batch.record)
    scores, checks = _score(batch.entries(dataset), dataset) if dataset else ({}, {})
    check_unchanged(json.loads(sources))
    write_checked(Path(output), {"scores": scores, "fits": checks})


def _score(
    entries: list[Entry], ready: Prepared
) -> tuple[dict[str, dict[str, float | None]], dict[str, str]]:
    """By cell: its scores, and the checksum of the fit that they are of."""
    # The job of an absent dataset does not wait for these.
    from masked_symnmf.benchmark.dataset import Dataset
    from masked_symnmf.benchmark.packing import plain, unpack
    from masked_symnmf.benchmark.scores import Judged, evaluate

    dataset = Dataset.load(ready.arrays) if ready.arrays else None
    scores, checks = {}, {}
    for entry in entries:
        fit = entry.require()
        arrays = {name: unpack(text) for name, text in fit.arrays.items()}
        scores[entry.cell.id] = plain(evaluate(Judged(entry.cell, dataset, arrays)))
        checks[entry.cell.id] = fit.check
    return scores, checks
