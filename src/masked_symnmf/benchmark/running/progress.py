"""One progress bar for a whole run, from the files that its jobs leave."""

import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from masked_symnmf.benchmark.planning.plan import Plan

# Rough processor seconds of the work other than fitting.
_DATASET, _COMPILING, _JOB_START, _SCORING_A_FIT = 1, 12, 2, 0.04
_REPORT = "drawing the report", 15
_REFRESH_SECONDS, _SECONDS_BETWEEN_LINES = 0.5, 20
_FORMAT = "{desc:<20}{percentage:3.0f}%|{bar}| {elapsed}{postfix}"


@dataclass
class _Step:
    stage: str
    seconds: float
    output: Path
    fits: int = 0
    share_done: float = 0

    def __post_init__(self) -> None:
        self._marks_before = self._marks()  # of a run that was killed
        self._is_over = False

    def update(self) -> None:
        if self._is_over:
            return
        self._is_over = self.output.exists()
        fitted = min(self._marks() - self._marks_before, self.fits)
        if self._is_over and fitted < self.fits:  # its dataset turned out to be absent
            self.seconds, self.fits = self.seconds * fitted / self.fits, fitted
        self.share_done = 1 if self._is_over else fitted / max(self.fits, 1)

    def _marks(self) -> int:
        """A fit job adds a byte to this file for each cell."""
        tally = self.output.with_suffix(".progress")
        return tally.stat().st_size if self.fits and tally.exists() else 0


class Progress(threading.Thread):
    """A bar on a terminal that nothing else writes to, and otherwise a line now and then."""

    def __init__(self, plan: Plan, as_bar: bool) -> None:
        super().__init__(daemon=True)
        self._steps = _steps(plan)
        self._last = ("writing the tables", 1) if plan.request.tables_only else _REPORT
        self._stopped = threading.Event()
        self._bar = tqdm(total=1, bar_format=_FORMAT, leave=False, ncols=None) if as_bar else None

    def run(self) -> None:
        began = shown = time.monotonic()
        while not self._stopped.wait(_REFRESH_SECONDS):
            stage, share, fits = self.state()
            now = time.monotonic()
            left = (
                f", about {_duration((now - began) * (1 - share) / share)} left"
                if share > 0.1
                else ""
            )
            if self._bar is not None:
                self._bar.n = share
                self._bar.set_description_str(stage, refresh=False)
                self._bar.set_postfix_str(fits + left)
            elif now - shown >= max(_SECONDS_BETWEEN_LINES, (now - began) / 10):
                print(f"{share:4.0%} {stage}: {fits}{left}", file=sys.stderr)
                shown = now

    def state(self) -> tuple[str, float, str]:
        """The earliest unfinished stage, the share of all work done, and a count of fits."""
        for step in self._steps:
            step.update()
        last_stage, last_seconds = self._last
        stage = next((step.stage for step in self._steps if step.share_done < 1), last_stage)
        share = sum(s.seconds * s.share_done for s in self._steps)
        share /= last_seconds + sum(s.seconds for s in self._steps)
        done, fits = (
            sum(s.fits * s.share_done for s in self._steps),
            sum(s.fits for s in self._steps),
        )
        return stage, share, f"{done:,.0f} of {fits:,} fits"

    def stop(self) -> None:
        self._stopped.set()
        self.join()
        if self._bar is not None:
            self._bar.close()


def _steps(plan: Plan) -> list[_Step]:
    steps = [
        _Step("preparing datasets", _DATASET, d.path)
        for d in plan.datasets.values()
        if not d.record
    ]
    steps += [_Step("compiling", _COMPILING, path) for path in plan.to_compile]
    scoring = []
    for planned in plan.batches.values():
        if fits := len(planned.pending):
            steps.append(_Step("fitting", _JOB_START + planned.seconds, planned.done, fits))
        if not planned.scores.exists():
            seconds = _SCORING_A_FIT * (10 + len(planned.cells))
            scoring.append(_Step("scoring", seconds, planned.scores))
    return steps + scoring


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds / 5), 1) * 5} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
