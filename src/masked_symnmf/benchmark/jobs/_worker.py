"""A process that fits cells, seen from the job that may have to end it."""

import math
import multiprocessing
import signal
import time
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

import psutil

from masked_symnmf.benchmark import usage
from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.jobs._keeper import keep
from masked_symnmf.benchmark.method import Method, ending
from masked_symnmf.benchmark.store import FAILED, StoredFit

_FITTING = "masked_symnmf.benchmark.fitting"
_LAST_WORDS_SECONDS = 60
_LEAST_SECONDS_BETWEEN_LOOKS, _SHARE_FOR_LOOKS = 0.05, 0.02


class _Meter:
    """Looks at a running fit now and then. Only this sees its processes side by side, or a fit
    that does not live to tell what it used."""

    def __init__(self, keeper: int | None) -> None:
        self._keeper = keeper
        self._first_seconds: float | None = None
        self.columns: dict[str, float] = {}
        self.interval = _LEAST_SECONDS_BETWEEN_LOOKS

    def begin(self) -> None:
        if self._first_seconds is None:
            self.look()

    def look(self) -> None:
        began = time.thread_time()
        with suppress(psutil.Error):
            keeper = psutil.Process(self._keeper)
            seconds = usage.seconds_of_descendants(keeper)
            if self._first_seconds is None:
                self._first_seconds = seconds
            now = {"cpu_seconds": seconds - self._first_seconds}
            now["peak_mb"] = usage.megabytes_under(keeper)
            self.columns = {name: max(now[name], self.columns.get(name, 0)) for name in now}
        cost = time.thread_time() - began
        self.interval = max(_LEAST_SECONDS_BETWEEN_LOOKS, cost / _SHARE_FOR_LOOKS)


class Worker:
    """One process serves cell after cell. After a crash or a time limit the next is forked from
    a server that has the libraries loaded, so that no cell pays for an interpreter."""

    def __init__(self, method: Method, arrays: Path | None) -> None:
        self._task = method, arrays
        self._context = multiprocessing.get_context("forkserver")
        modules = [keep.__module__, f"{_FITTING}.serve", f"{_FITTING}.{method.runner}"]
        if method.runner == "function":  # but never the user's module, which could crash the server
            is_ours = method.family != "custom"
            modules.append(method.target.partition(":")[0] if is_ours else "numba")
        self._context.set_forkserver_preload(modules)
        self._keeper: BaseProcess | None = None

    def fit(self, cell: Cell) -> StoredFit:
        if self._keeper is None or self._lifeline.poll():  # it may have died after its last fit
            self._start()
        columns: dict[str, Any] = {}
        meter = _Meter(self._keeper.pid if self._keeper else None)
        try:
            fit = self._await_fit(cell, columns, meter)
        except (EOFError, OSError):
            columns |= meter.columns | {"status": FAILED, "message": self._cause_of_death()}
            self.close()
            return StoredFit(columns, {}, [])
        if fit is None:
            self.close()
        elif fit.columns["status"] != "ok" or fit.columns["seconds"] < cell.time_limit:
            if "peak_mb" in fit.columns:
                peak = max(fit.columns["peak_mb"], meter.columns.get("peak_mb", 0))
                fit.columns["peak_mb"] = peak
            return fit._replace(columns=columns | fit.columns)
        columns |= meter.columns
        columns |= {"status": "time_limit", "stop_reason": "time_limit", "seconds": cell.time_limit}
        return StoredFit(
            columns | {"message": f"stopped at the limit of {cell.time_limit:g} s"}, {}, []
        )

    def close(self) -> None:
        """End the process, and all that it started."""
        if self._keeper is not None:
            self._lifeline.close()
            self._keeper.join()
            self._cells.close()
            self._keeper = None

    def _start(self) -> None:
        self.close()
        self._lifeline, their_lifeline = self._context.Pipe()
        self._cells, their_cells = self._context.Pipe()
        with their_lifeline, their_cells:
            keeper = self._context.Process(
                target=keep, args=(their_lifeline, their_cells, *self._task)
            )
            keeper.start()
        self._keeper = keeper

    def _await_fit(self, cell: Cell, columns: dict[str, Any], meter: _Meter) -> StoredFit | None:
        """None if its time runs out. What is known before the fit ends is added to `columns`."""
        deadline, is_fitting = math.inf, False
        self._cells.send(cell)
        while True:
            if not wait([self._cells], min(deadline - time.monotonic(), meter.interval)):
                if is_fitting:
                    meter.look()
                if time.monotonic() >= deadline:
                    return None
                continue
            kind, content = self._cells.recv()
            if kind == "fit":
                return StoredFit(**content)
            if kind == "clock":
                seconds_left, of_fit = content
                deadline = math.inf if seconds_left is None else time.monotonic() + seconds_left
                if is_fitting := of_fit and seconds_left is not None:
                    meter.begin()
            else:
                columns |= content

    def _cause_of_death(self) -> str:
        exit_code = -signal.SIGKILL  # unless the keeper lived to tell
        with suppress(EOFError, OSError):
            if not self._lifeline.poll(_LAST_WORDS_SECONDS):
                return "closed its connection to the job"
            exit_code = self._lifeline.recv()
        return ending(exit_code)
