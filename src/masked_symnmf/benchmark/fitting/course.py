"""The course of a fit, as rows of curves.csv."""

from typing import Any

import numpy as np

from masked_symnmf.benchmark.fitting.stopwatch import Stopwatch
from masked_symnmf.errors import InputError

SPACED_ITERATIONS = {0, *np.geomspace(1, 1e8, 8 * 40 + 1).round().astype(int).tolist()}
_ALL_KEPT = 1000  # calls; later ones are spaced as a solver's iterations are


class Recorder:
    """What a function gets as `record`."""

    def __init__(self, watch: Stopwatch) -> None:
        self.points: list[dict[str, float]] = []
        self._watch = watch
        self._calls = 0
        self._keeps_last = True

    def __call__(self, iteration: int, **numbers: Any) -> None:
        if ours := numbers.keys() & {"cell", "seconds"}:
            raise InputError(f"record: the benchmark fills the column {ours.pop()!r} itself")
        point = {"seconds": self._watch.seconds}
        for name, value in {"iteration": iteration, **numbers}.items():
            try:
                point[name] = int(value) if isinstance(value, int | np.integer) else float(value)
            except (TypeError, ValueError):
                raise InputError(f"record: {name} must be one number, got {value!r}") from None
        if not self._keeps_last:
            self.points.pop()
        self.points.append(point)
        self._keeps_last = self._calls <= _ALL_KEPT or self._calls in SPACED_ITERATIONS
        self._calls += 1
