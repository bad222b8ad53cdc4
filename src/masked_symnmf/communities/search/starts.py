"""Independent runs of a step. Each has its own random numbers, so threads change nothing."""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from time import monotonic
from typing import Any, TypeVar

from masked_symnmf.communities.model.base import Model
from masked_symnmf.communities.request import Request
from masked_symnmf.communities.tuning import TUNING

Result = TypeVar("Result")

_STEPS, _SECONDS_BETWEEN_LINES = 5, 3


class Starts:
    def __init__(self, model: Model, request: Request) -> None:
        affordable = TUNING.edges_of_all_starts // max(len(model.relation.edges.value) // 2, 1)
        self.count = min(max(affordable, TUNING.fewest_starts), TUNING.most_starts)
        self._request, self._done = request, 0
        self._began = self._last_line = monotonic()
        self.renew()

    def renew(self) -> None:
        runs = self.count if self._request.uses("consensus") else 1
        self._streams = self._request.rng.spawn(runs)

    def each(self, work: Callable[..., Result], given: Iterable[Any]) -> list[Result]:
        """`work(value, rng)` for each start, with one of the values."""
        with ThreadPoolExecutor(self._request.threads) as pool:
            run = map if self._request.threads == 1 else pool.map
            return list(map(self._reported, run(work, given, self._streams)))

    def _reported(self, result: Result) -> Result:
        self._done, now = self._done + 1, monotonic()
        if self._request.verbose and now - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line, share = now, self._done / _STEPS / len(self._streams)
            print(f"  {share:4.0%} after {now - self._began:.0f} s", file=sys.stderr, flush=True)
        return result
