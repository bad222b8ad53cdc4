"""A process that fits cells, seen from the job that may have to end it."""

import math
import multiprocessing
import multiprocessing.util
import os
import signal
import tempfile
import time
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.jobs._keeper import keep
from masked_symnmf.benchmark.jobs._meter import Meter
from masked_symnmf.benchmark.jobs._reached import Reached
from masked_symnmf.benchmark.method import Method, ending
from masked_symnmf.benchmark.store import FAILED, TIME_LIMIT, StoredFit

_FITTING = "masked_symnmf.benchmark.fitting"
_LAST_WORDS_SECONDS = 60
_LONGEST_SOCKET_FOLDER = 60  # bytes: a socket's whole path must fit in 104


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
        self._reached: Reached | None = None
        _choose_short_socket_path()

    def fit(self, cell: Cell) -> StoredFit:
        if self._keeper is None or self._lifeline.poll():  # it may have died after its last fit
            self._start()
        columns: dict[str, Any] = {}
        meter, began = Meter(self._keeper.pid if self._keeper else None), time.time()
        try:
            fit = self._await_fit(cell, columns, meter)
        except (EOFError, OSError):
            columns |= meter.columns | {"status": FAILED, "message": self._cause_of_death()}
            self.close()
            return StoredFit(columns, {}, [])
        reached = self._reached.since(began) if self._reached else {}
        if fit is None:
            self.close()
        elif fit.columns["status"] != "ok" or fit.columns["seconds"] < cell.time_limit:
            columns |= fit.columns | meter.joined_with(fit.columns)
            return fit._replace(columns=columns, reached=reached)
        columns |= meter.joined_with(fit.columns) if fit else meter.columns
        columns |= {"status": TIME_LIMIT, "stop_reason": TIME_LIMIT}
        columns["seconds"] = cell.time_limit
        columns["message"] = f"stopped at the limit of {cell.time_limit:g} s"
        return StoredFit(columns, {}, [], reached=reached)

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

    def _await_fit(self, cell: Cell, columns: dict[str, Any], meter: Meter) -> StoredFit | None:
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
                is_fitting = of_fit and seconds_left is not None
            elif kind == "notes":
                self._reached = Reached(content, is_cumulative=self._task[0].runner != "command")
            else:
                columns |= content

    def _cause_of_death(self) -> str:
        exit_code = -signal.SIGKILL  # unless the keeper lived to tell
        with suppress(EOFError, OSError):
            if not self._lifeline.poll(_LAST_WORDS_SECONDS):
                return "closed its connection to the job"
            exit_code = self._lifeline.recv()
        return ending(exit_code)


def _choose_short_socket_path() -> None:
    """The fork server's socket lies in a folder that multiprocessing makes once, under TMPDIR."""
    usual = tempfile.gettempdir()
    if len(os.fsencode(usual)) > _LONGEST_SOCKET_FOLDER:
        tempfile.tempdir = "/tmp"
        try:
            multiprocessing.util.get_temp_dir()
        finally:
            tempfile.tempdir = usual
