"""Measuring a fit without its compilation."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from masked_symnmf.benchmark import usage


class Stopwatch:
    """Stands still while Numba compiles or reads its cache, and inside `paused`.

    It cannot interrupt a fit, but tells whoever can: `tell` gets the seconds on the watch whenever
    it starts, and None whenever it stops.
    """

    def __init__(self, tell: Callable[[float | None], None] = lambda seconds: None) -> None:
        self._tell = tell
        self._counted = 0.0
        self._since = 0.0
        self._pauses = 1
        self._cpu_counted = 0.0
        self._cpu_since = 0.0
        self._peak_mb = 0.0

    @property
    def seconds(self) -> float:
        return self._counted + (0 if self._pauses else time.perf_counter() - self._since)

    @property
    def columns(self) -> dict[str, float]:
        """Of runs.csv, once it has stopped."""
        return {"seconds": self.seconds, "cpu_seconds": self._cpu_counted, "peak_mb": self._peak_mb}

    def note_memory(self, megabytes: float) -> None:
        self._peak_mb = max(self._peak_mb, megabytes)

    @contextmanager
    def running(self) -> Iterator[None]:
        children_before, knows_peak = usage.seconds_of_children(), usage.forget_peak()
        with self._heeding_numba():
            self._resume()
            try:
                yield
            finally:
                self._pause()
                self._cpu_counted += max(usage.seconds_of_children() - children_before, 0)
                self.note_memory(usage.own_megabytes(at_peak=knows_peak))

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._pause()
        try:
            yield
        finally:
            self._resume()

    def _pause(self, _: Any = None) -> None:
        self._counted, self._pauses = self.seconds, self._pauses + 1
        if self._pauses == 1:
            self._cpu_counted += time.process_time() - self._cpu_since
            self._tell(None)

    def _resume(self, _: Any = None) -> None:
        if self._pauses == 1:
            self._tell(self._counted)
            self._cpu_since = time.process_time()
        self._since, self._pauses = time.perf_counter(), self._pauses - 1

    def _heeding_numba(self) -> AbstractContextManager[Any]:
        """Numba is slow to import, so a method that does not use it does not wait for it."""
        if (event := sys.modules.get("numba.core.event")) is None:
            return nullcontext()
        handlers = {"on_start": self._pause, "on_end": self._resume}
        listener = type("Listener", (event.Listener,), handlers)()
        return event.install_listener("numba:compiler_lock", listener)
