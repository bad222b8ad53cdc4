"""Threads for kernels that work on a range of rows."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

Spans = list[tuple[int, int]]

# In multiply-adds. Below the first a thread costs more than it saves; the second keeps every
# compiled call to a fraction of a second, since Ctrl-C is only heard between calls.
_LEAST_WORK = 1e6
_MOST_WORK = 2e8


class Workers:
    """Runs a task over spans of rows. Tasks write by row, so the split never affects a result."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._pool = ThreadPoolExecutor(max(count - 1, 1))  # the calling thread works too

    def close(self) -> None:
        self._pool.shutdown()

    def split(self, work: np.ndarray, longest: int | None = None) -> Spans:
        """Consecutive spans of at most `longest` rows, given an estimate of each row's work.

        For several threads they shrink towards the end, so that all finish together even where
        the estimate is wrong.
        """
        done = np.concatenate([[0.0], np.cumsum(work, dtype=np.float64)])
        share = 1 if self.count == 1 else 1 / (2 * self.count)
        ends = [0.0]
        while (left := done[-1] - ends[-1]) >= 2 * _LEAST_WORK:
            ends.append(ends[-1] + float(np.clip(share * left, _LEAST_WORK, _MOST_WORK)))
        spans = pairwise(sorted({*np.searchsorted(done, ends).tolist(), len(work)}))
        cuts = [cut for start, stop in spans for cut in range(start, stop, longest or stop)]
        return list(pairwise([*cuts, len(work)]))

    def run(self, task: Callable[[int, int, int], None], spans: Spans) -> None:
        """Call `task(worker, start, stop)` for every span."""
        waiting = spans[::-1]

        def work(worker: int) -> None:
            while True:
                try:
                    span = waiting.pop()
                except IndexError:
                    return
                task(worker, *span)

        others = [self._pool.submit(work, w) for w in range(1, min(self.count, len(spans)))]
        try:
            work(0)
        finally:
            waiting.clear()
        for other in others:
            other.result()
