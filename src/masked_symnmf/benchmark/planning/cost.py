"""Rough needs of fits, which size the jobs. No result depends on them."""

import math
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from masked_symnmf.benchmark import designs
from masked_symnmf.benchmark.cell import ASKING, PERTURBED, Cell
from masked_symnmf.benchmark.checked import read_if_intact
from masked_symnmf.benchmark.datasets._source import Size
from masked_symnmf.benchmark.method import Method

MAX_THREADS = 8
SECONDS_PER_THREAD = 30  # a job's other cores idle while it starts, and in its last fit
_SLOWER_THAN_ESTIMATED = 5
_USUAL_ITERATIONS = 300
_SECONDS_PER_QUESTION = 5e-5  # in each round's fit
_SOLVER_FACTOR = {"anls": 4, "pgd": 2, "mu": 2}
_JOB_MB = 300
_INTERPRETER_MB = 600  # with the scientific stack and Numba's compiler


class Cost(NamedTuple):
    seconds: float
    memory_mb: float


class Needs(NamedTuple):
    """Of a batch."""

    seconds: float
    threads: int
    thread_mb: float
    time_limit: float

    @classmethod
    def of(cls, method: Method, cells: list[Cell], size: Size | None) -> "Needs":
        costs = [estimate(method, cell, size) for cell in cells]
        seconds = sum(cost.seconds for cost in costs)
        threads = min(math.ceil(seconds / SECONDS_PER_THREAD), MAX_THREADS, len(cells))
        limit = max(cell.time_limit for cell in cells)
        return cls(seconds, threads, max(cost.memory_mb for cost in costs), limit)

    def memory_mb(self, threads: int) -> int:
        return math.ceil(_JOB_MB + threads * self.thread_mb)

    def threads_within(self, memory_mb: int) -> int:
        return max(min(self.threads, int((memory_mb - _JOB_MB) / self.thread_mb)), 1)

    def minutes(self, threads: int) -> int:
        """With room for a slow machine, and for one fit to reach its time limit."""
        return 5 + math.ceil(
            (_SLOWER_THAN_ESTIMATED * self.seconds / threads + self.time_limit) / 60
        )


def estimate(method: Method, cell: Cell, size: Size | None) -> Cost:
    """`size` is None for a generated matrix."""
    nodes, edges, rank = size or (
        cell.values["size"],
        cell.values["size"] ** 2 / 2,
        cell.values["rank"],
    )
    rank = cell.count if isinstance(cell.count, int) else rank
    has_coins = cell.holdout or (
        cell.rate and getattr(designs.load(cell.design), "TOSSES_COINS", 0)
    )
    pairs = edges + (nodes**2 / 2 if has_coins else 0)

    if method.runner == "solver":
        touched = pairs if cell.masked else edges
        iteration = 2e-4 + 3e-10 * rank * (touched + 2 * nodes * rank)
        iterations = cell.values.get("max_iter", _USUAL_ITERATIONS)
        fit = iterations * iteration * _SOLVER_FACTOR.get(cell.method, 1)
    else:
        fit = method.seconds_per_edge * edges
    if cell.design == PERTURBED:
        fit *= 36 if method.family == "communities" else 6  # the copies, and our stability
    if cell.design == ASKING:
        fit = (
            cell.values["rounds"] * _SECONDS_PER_QUESTION * min(cell.values["questions"], nodes**2)
        )
    return Cost(
        seconds=0.02 + 2e-7 * pairs + min(fit, cell.time_limit),
        memory_mb=_INTERPRETER_MB + (200 * pairs + 100 * nodes * rank) / 1e6,
    )


def free_memory_mb() -> int:
    """Of this machine, or of the container that the run is in."""
    free = psutil.virtual_memory().available
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            free = min(free, int(Path("/sys/fs/cgroup", limit).read_text()))
    return int(free / 1e6)


def size_of(record: str | None, expected: Size | None) -> Size | None:
    """A dataset's size from its record, once it has one."""
    found = read_if_intact(Path(record)) if record else {}
    if found.get("available"):
        return Size(found["nodes"], found["edges"], found["count"])
    return expected or (Size(0, 0, 0) if record else None)
