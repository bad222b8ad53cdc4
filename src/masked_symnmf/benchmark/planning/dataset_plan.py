"""Which record of a dataset a run asks for.

Fits depend on the checksum of the arrays. So an edit to a reader prepares its datasets again, and
reruns their fits only if it changed what is read.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from masked_symnmf.benchmark import datasets
from masked_symnmf.benchmark.batch import Prepared, prepared
from masked_symnmf.benchmark.checked import read_if_intact
from masked_symnmf.benchmark.datasets._fetch import offline_supply
from masked_symnmf.benchmark.datasets._source import Size
from masked_symnmf.benchmark.fingerprint import PACKAGE, file_fingerprint, fingerprint
from masked_symnmf.benchmark.folder import DATA, PREPARED
from masked_symnmf.benchmark.hashing import checksum, digest
from masked_symnmf.benchmark.planning.attempts import attempt
from masked_symnmf.benchmark.planning.config import OwnNetwork

_BYTES_PER_EDGE, _EDGES_PER_NODE, _USUAL_CLASSES = 10, 8, 10


@dataclass(frozen=True)
class DatasetPlan:
    path: Path  # of its record
    recipe: str  # for the job that prepares it, as JSON
    size: Size  # as declared, or guessed from the user's files: the same before and after that job
    record: dict[str, Any]  # empty if that job has yet to run

    @property
    def ready(self) -> Prepared | None:
        return prepared(self.path, self.record) if self.record else None

    @property
    def is_absent(self) -> bool:
        return self.record.get("available") is False


def plan_dataset(name: str, network: OwnNetwork | None) -> DatasetPlan:
    job = f"{PACKAGE}.benchmark.jobs.dataset"
    if network:
        code = fingerprint(job) + file_fingerprint(*network.files)
        edges = Path(network.edges).stat().st_size // _BYTES_PER_EDGE
        size = Size(edges // _EDGES_PER_NODE, edges, _USUAL_CLASSES)
    else:  # the code pins the files
        code, size = fingerprint(job, datasets.module_name(name)), datasets.built_in()[name].size
    options = network and network.model_dump(exclude_none=True)

    def is_sound(path: Path) -> bool:
        if not (record := read_if_intact(path)):
            return False
        if ready := prepared(path, record):
            return str(checksum(str(ready.arrays))).startswith(record["arrays"])
        supply = offline_supply(datasets.built_in()[name].files, DATA)
        return supply is not None and supply == record["supply"]

    path = attempt(PREPARED / name / digest([code.digest, options]), is_sound)
    recipe = json.dumps({"network": options, "sources": code.sources})
    return DatasetPlan(path, recipe, size, read_if_intact(path))
