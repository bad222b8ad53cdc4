"""How far a long fit has come."""

import sys
from threading import Lock
from time import monotonic

_SECONDS_BETWEEN_LINES = 3


class Progress:
    """Counts finished pieces of work, and says so on standard error now and then."""

    def __init__(self, total: int, shown: bool) -> None:
        self._total, self._done, self._shown = total, 0, shown
        self._began = self._last_line = monotonic()
        self._lock = Lock()

    def finished(self, work: str) -> None:
        with self._lock:
            self._done += 1
            if self._shown and (now := monotonic()) - self._last_line >= _SECONDS_BETWEEN_LINES:
                self._last_line = now
                share, seconds = self._done / self._total, now - self._began
                print(f"  {share:4.0%} after {seconds:.0f} s: {work}", file=sys.stderr, flush=True)
