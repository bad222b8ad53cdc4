"""Refuse, before any fit, what only the prepared datasets can show to be wrong."""

import json
from pathlib import Path

from masked_symnmf.benchmark.checked import read_required, write_checked
from masked_symnmf.errors import InputError


def run(demands: str, output: str) -> None:
    for name, demand in json.loads(demands).items():
        record = read_required(demand["record"])
        if not record["available"]:
            raise InputError(f"{name} is required, and absent: {record['message']}")
        if (count := demand["count"]) > record["nodes"]:
            raise InputError(f"count must be 1 to {record['nodes']} for {name}, not {count}")
    write_checked(Path(output), {})
