"""The job that fetches, reads or generates one dataset."""

import uuid
from typing import Any

from scipy import sparse

from masked_symnmf.experiments import datasets
from masked_symnmf.experiments.cells.arrays import save_dataset
from masked_symnmf.experiments.fetch import Unavailable, fetch
from masked_symnmf.experiments.labelled import Dataset
from masked_symnmf.experiments.pipeline import prepared
from masked_symnmf.experiments.pipeline.config import Network
from masked_symnmf.experiments.pipeline.fingerprint import checksum
from masked_symnmf.experiments.pipeline.store import write_checked
from masked_symnmf.experiments.sources import DATASETS, SOURCES


def prepare(name: str, network: Network | None) -> None:
    """Write the dataset's record. One that cannot be fetched gets a record that says why."""
    origin = prepared.origin(network)
    try:
        dataset, files = _read_own(network) if network else _read_built_in(name)
        record = {"available": True, "files": files, **_store(dataset)}
    except Unavailable as reason:
        record = {"available": False, "message": str(reason), "supply": prepared.offline_supply()}
    write_checked(prepared.record_path(name), {**record, "origin": origin})


def _read_own(network: Network) -> tuple[Dataset, dict[str, Any]]:
    dataset = datasets.load_own(**network.model_dump(exclude_none=True))
    return dataset, {file: checksum(file) for file in network.files}


def _read_built_in(name: str) -> tuple[Dataset, dict[str, Any]]:
    source = DATASETS[name]
    if source is None:
        return datasets.load(name), {}
    files = {file.name: file.sha256 for file in SOURCES[source].files}
    return datasets.load(name, fetch(source, prepared.DATA)), files


def _store(dataset: Dataset) -> dict[str, Any]:
    prepared.FOLDER.mkdir(parents=True, exist_ok=True)
    scratch = prepared.FOLDER / f".partial-{uuid.uuid4().hex}.npz"  # its name needs its content
    try:
        save_dataset(dataset, scratch)
        data_checksum = str(checksum(scratch))
        scratch.replace(prepared.arrays_path(data_checksum))
    finally:
        scratch.unlink(missing_ok=True)
    return {
        "checksum": data_checksum,
        "nodes": len(dataset.labels),
        "edges": int(sparse.triu(dataset.adjacency, 1).count_nonzero()),
        "classes": dataset.n_classes,
    }
