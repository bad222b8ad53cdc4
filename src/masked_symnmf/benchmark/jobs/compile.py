"""Fill Numba's disk cache for one method. It has no lock, so jobs must not race to fill it."""

import traceback
from pathlib import Path

from masked_symnmf.benchmark.checked import write_checked
from masked_symnmf.benchmark.fitting.warm_up import warm_up
from masked_symnmf.benchmark.planning import catalog


def run(method: str, output: str) -> None:
    try:
        warm_up(catalog.find(method))
    except Exception:  # a broken method costs only its own cells, which will name the cause
        traceback.print_exc()
    write_checked(Path(output), {})
