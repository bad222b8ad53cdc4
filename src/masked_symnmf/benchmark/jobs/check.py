"""Refuse, before any fit, what only the prepared datasets can show to be wrong."""

import json
from pathlib import Path

from masked_symnmf.benchmark.checked import read_required, write_checked
from masked_symnmf.errors import InputError


def run(requirements: str, output: str) -> None:
    for name, requirement in json.loads(requirements).items():
        record = read_required(requirement["record"])
        if not record["available"]:
            raise InputError(f"{name} is required, and absent: {record['message']}")
        if (count := requirement["count"]) > record["nodes"]:
            raise InputError(f"count must be 1 to {record['nodes']} for {name}, not {count}")
    write_checked(Path(output), {})
