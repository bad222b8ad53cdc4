"""A process that fits cells, seen from the job that may have to end it."""

import multiprocessing
import signal
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.jobs._keeper import keep
from masked_symnmf.benchmark.method import Method, ending
from masked_symnmf.benchmark.store import FAILED, StoredFit

_FITTING = "masked_symnmf.benchmark.fitting"
_LONGEST_WAIT = 2e6  # seconds: the most that the system can wait for, which is 23 days
_LAST_WORDS_SECONDS = 60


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
        try:
            fit = self._await_fit(cell, columns)
        except (EOFError, OSError):
            columns |= {"status": FAILED, "message": self._cause_of_death()}
            self.close()
            return StoredFit(columns, {}, [])
        if fit is None:
            self.close()
        elif fit.columns["status"] != "ok" or fit.columns["seconds"] < cell.time_limit:
            return fit._replace(columns=columns | fit.columns)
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

    def _await_fit(self, cell: Cell, columns: dict[str, Any]) -> StoredFit | None:
        """None if its time runs out. What is known before the fit ends is added to `columns`."""
        seconds_left = None
        self._cells.send(cell)
        while wait([self._cells], seconds_left and min(seconds_left, _LONGEST_WAIT)):
            kind, content = self._cells.recv()
            if kind == "fit":
                return StoredFit(**content)
            if kind == "clock":
                seconds_left = content
            else:
                columns |= content
        return None

    def _cause_of_death(self) -> str:
        exit_code = -signal.SIGKILL  # unless the keeper lived to tell
        with suppress(EOFError, OSError):
            if not self._lifeline.poll(_LAST_WORDS_SECONDS):
                return "closed its connection to the job"
            exit_code = self._lifeline.recv()
        return ending(exit_code)
