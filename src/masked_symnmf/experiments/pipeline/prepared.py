"""Datasets made ready for the fits: a file of arrays, and a small record that describes it.

Fits depend on the checksum of the arrays. So an edit to a reader prepares its datasets again, and
reruns their fits only if it changed what is read.
"""

import os
from pathlib import Path
from typing import Any

from masked_symnmf.experiments.cells.cell import digest
from masked_symnmf.experiments.pipeline.config import Config, Network
from masked_symnmf.experiments.pipeline.fingerprint import PACKAGE, checksum, fingerprint
from masked_symnmf.experiments.pipeline.store import read_if_intact

DATA = Path("data")
FOLDER = DATA / "prepared"


def record_path(name: str) -> Path:
    return FOLDER / f"{name}.json"


def arrays_path(data_checksum: str) -> Path:
    return FOLDER / f"{data_checksum}.npz"


def origin(network: Network | None) -> str:
    """A hash of all that decides a dataset's arrays. The code pins the public networks' files."""
    code = fingerprint(f"{PACKAGE}.experiments.pipeline.prepare").digest
    return digest([code, network and [network.model_dump(), *map(checksum, network.files)]])


def offline_supply() -> str | None:
    """A hash of the files that a run could find without a download; None if it may download."""
    if os.environ.get("MASKED_SYMNMF_OFFLINE") != "1":
        return None
    mirror = os.environ.get("MASKED_SYMNMF_DATA")
    places = [DATA, Path(mirror)] if mirror else [DATA]
    files = (f for place in places for f in place.glob("*/*") if f.parent != FOLDER and f.is_file())
    return digest(sorted((str(file), checksum(file)) for file in files))


def current_records(config: Config) -> dict[str, dict[str, Any]]:
    """The records that preparing their dataset again could not change."""
    built_in = origin(None)
    records = {}
    for name in config.datasets:
        record = read_if_intact(record_path(name))
        network = config.networks.get(name)
        if record.get("origin") == (origin(network) if network else built_in) and _holds(record):
            records[name] = record
    return records


def _holds(record: dict[str, Any]) -> bool:
    if record["available"]:
        return checksum(arrays_path(record["checksum"])) == record["checksum"]
    return record["supply"] is not None and record["supply"] == offline_supply()
