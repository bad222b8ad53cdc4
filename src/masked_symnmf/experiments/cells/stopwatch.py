"""Timing a fit without its compilation, and stopping it at a limit."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

_RECHECK_SECONDS = 0.05


class TimeLimit(BaseException):
    """Not an Exception, so that a method's own `except Exception` lets it through."""


class Stopwatch(event.Listener):
    """Stands still while Numba compiles or reads its cache, and inside `paused`."""

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self._counted = 0.0
        self._since = 0.0
        self._pauses = 1

    @property
    def seconds(self) -> float:
        return self._counted + (0 if self._pauses else time.perf_counter() - self._since)

    @property
    def expired(self) -> bool:
        return self.seconds >= self.limit

    @contextmanager
    def running(self) -> Iterator[None]:
        """Time the block, and raise TimeLimit in it at the limit. For the main thread only."""
        previous = signal.signal(signal.SIGALRM, self._on_alarm)
        try:
            with event.install_listener("numba:compiler_lock", self):
                self.on_end()
                signal.setitimer(signal.ITIMER_REAL, self.limit, _RECHECK_SECONDS)
                try:
                    yield
                finally:
                    self.on_start()
        except Exception:
            if not self.expired:  # compiled code may report the interruption as an error of its own
                raise
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)
        if self.expired:
            raise TimeLimit

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.on_start()
        try:
            yield
        finally:
            self.on_end()

    def on_start(self, _: Any = None) -> None:
        """A pause begins. Numba calls this when it takes its compiler's lock."""
        self._counted, self._pauses = self.seconds, self._pauses + 1

    def on_end(self, _: Any = None) -> None:
        self._since, self._pauses = time.perf_counter(), self._pauses - 1

    def _on_alarm(self, *_: Any) -> None:
        if not self._pauses and self.expired:
            raise TimeLimit
