"""Fetch, read or generate one dataset, and write its record."""

import json
import uuid
from pathlib import Path
from typing import Any

from scipy import sparse

from masked_symnmf.benchmark import datasets
from masked_symnmf.benchmark.checked import write_checked
from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._fetch import Unavailable, fetch, offline_supply
from masked_symnmf.benchmark.datasets._files import read_files
from masked_symnmf.benchmark.fingerprint import check_unchanged
from masked_symnmf.benchmark.folder import DATA
from masked_symnmf.benchmark.hashing import checksum
from masked_symnmf.benchmark.judgments import distinct_pairs


def run(name: str, recipe: str, output: str) -> None:
    """A dataset that cannot be fetched gets a record that says why."""
    planned, path = json.loads(recipe), Path(output)
    if network := planned["network"]:
        files = [f.removeprefix("file:") for f in planned["sources"] if f.startswith("file:")]
        record = _store(read_files(**network), path.parent)
        record |= {"files": {f: checksum(f) for f in files}, "credit": "your own", "family": "own"}
    else:
        source = datasets.built_in()[name]
        record = {"credit": source.credit, "licence": source.licence, "family": source.family}
        record["source"] = source.items or name
        try:
            record |= _store(source.read(*fetch(source.files, DATA)), path.parent)
            record["files"] = {Path(file.path).name: file.sha256 for file in source.files}
        except Unavailable as reason:
            supply = offline_supply(source.files, DATA)
            record |= {"available": False, "message": str(reason), "supply": supply}
    check_unchanged(planned["sources"])
    write_checked(path, record)


def _store(dataset: Dataset, folder: Path) -> dict[str, Any]:
    folder.mkdir(parents=True, exist_ok=True)
    scratch = folder / f".partial-{uuid.uuid4().hex}.npz"  # its name needs its content
    try:
        dataset.save(scratch)
        arrays = str(checksum(scratch))[:20]
        scratch.replace(folder / f"{arrays}.npz")
    finally:
        scratch.unlink(missing_ok=True)
    judged = {}
    if answers := dataset.answers:
        judged = {"answers": len(answers.pairs), "pairs": len(distinct_pairs(answers)[0])}
    return {
        "available": True,
        "arrays": arrays,
        "checksum": dataset.checksum(),
        "nodes": len(dataset.labels),
        "edges": int(sparse.triu(dataset.adjacency, 1).count_nonzero()),
        "classes": dataset.n_classes,
        "count": dataset.known_count,
        "observed": dataset.mask.observed_fraction,
        **judged,
        **({"waves": len(dataset.waves.names)} if dataset.waves else {}),
    }
