"""What a running fit uses, seen from its job.

Only from here are a fit's processes seen side by side, and a fit that does not live to tell.
"""

import time
from contextlib import suppress
from typing import Any

import psutil

from masked_symnmf.benchmark.usage import MB, seconds_of_descendants

_LEAST_SECONDS_BETWEEN_LOOKS = 0.05
_SHARE_FOR_LOOKS = 0.02  # of a core


class Meter:
    def __init__(self, keeper: int | None) -> None:
        self.columns: dict[str, float] = {}
        self.interval = _LEAST_SECONDS_BETWEEN_LOOKS
        self._keeper = keeper
        self._first_seconds: float | None = None

    def look(self) -> None:
        began = time.thread_time()
        with suppress(psutil.Error):
            keeper = psutil.Process(self._keeper)
            seconds = seconds_of_descendants(keeper)
            if self._first_seconds is None:
                self._first_seconds = seconds
            now = {"cpu_seconds": seconds - self._first_seconds, "peak_mb": _megabytes(keeper)}
            self.columns = {name: max(now[name], self.columns.get(name, 0)) for name in now}
        cost = time.thread_time() - began
        self.interval = max(_LEAST_SECONDS_BETWEEN_LOOKS, cost / _SHARE_FOR_LOOKS)

    def joined_with(self, told: dict[str, Any]) -> dict[str, float]:
        """A fit that ends knows its time exactly, but only the memory of single processes."""
        if "peak_mb" not in told:
            return {}
        peak = max(told["peak_mb"], self.columns.get("peak_mb", 0))
        return {"cpu_seconds": told["cpu_seconds"], "peak_mb": peak}


def _megabytes(keeper: psutil.Process) -> float:
    """Of its worker, and of all that the worker started, whose shared pages count once."""
    total = 0
    for place, process in enumerate(keeper.children(recursive=True)):
        with suppress(psutil.Error):
            memory = process.memory_full_info() if place else process.memory_info()
            total += getattr(memory, "pss", memory.rss)
    return total / MB
