"""A process that fits cells, seen from the job that may have to end it."""

import multiprocessing
import os
import signal
import subprocess
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import psutil

from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.method import Method
from masked_symnmf.benchmark.store import FAILED, Fit

_FITTING = "masked_symnmf.benchmark.fitting"
_POLL_SECONDS = 0.5


class Worker:
    """One process serves cell after cell. After a crash or a time limit the next is forked from
    a server that has the libraries loaded, so that no cell pays for an interpreter."""

    def __init__(self, method: Method, arrays: Path | None) -> None:
        self._task = method, arrays
        self._context = multiprocessing.get_context("forkserver")
        modules = ["__main__", __name__, f"{_FITTING}.serve", f"{_FITTING}.{method.runner}"]
        if method.runner == "function":  # a user's module could crash the server
            modules.append(
                "numba" if method.family == "custom" else method.target.partition(":")[0]
            )
        self._context.set_forkserver_preload(modules)
        self._process: Any = None

    def fit(self, cell: Cell) -> Fit:
        if self._process is not None and not self._process.is_alive():
            self.close()
        if self._process is None:
            self._start()
        columns: dict[str, Any] = {}
        seconds_left = None
        try:
            self._connection.send(cell)
            while self._has_message(seconds_left):
                kind, content = self._connection.recv()
                if kind == "clock":
                    seconds_left = content
                elif kind == "columns":
                    columns |= content
                elif (
                    content["columns"].get("seconds", 0) < cell.time_limit
                    or content["columns"]["status"] != "ok"
                ):
                    return Fit(columns | content["columns"], content["arrays"], content["curve"])
                else:
                    return _past_the_limit(cell, columns)
        except (EOFError, OSError):
            self._process.join(5)
            cause = _cause_of_death(self._process.exitcode)
            self.close()
            return Fit(columns | {"status": FAILED, "message": cause}, {}, [])
        self.close()
        return _past_the_limit(cell, columns)

    def close(self) -> None:
        """End the process, and all that it started."""
        if self._process is None:
            return
        with suppress(psutil.Error):  # some may have left the group
            for descendant in psutil.Process(self._process.pid).children(recursive=True):
                with suppress(psutil.Error):
                    descendant.kill()
        os.killpg(self._guard.pid, signal.SIGKILL)
        self._process.kill()
        self._process.join()
        self._guard.communicate()
        self._connection.close()
        self._scratch.cleanup()
        self._process = None

    def _start(self) -> None:
        # It leads the worker's process group, and ends the group if this job dies, however it dies.
        guard = ["/bin/sh", "-c", "read _; kill -s KILL 0"]
        self._guard = subprocess.Popen(guard, stdin=subprocess.PIPE, process_group=0)
        self._scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._connection, theirs = self._context.Pipe()
        arguments = theirs, self._guard.pid, self._scratch.name, *self._task
        process = self._context.Process(target=_serve, args=arguments)
        process.start()
        theirs.close()
        self._process = process

    def _has_message(self, seconds: float | None) -> bool:
        """False if the time ran out. A child of a dead worker may hold the connection open."""
        while True:
            wait = _POLL_SECONDS if seconds is None else min(max(seconds, 0), _POLL_SECONDS)
            if self._connection.poll(wait):
                return True
            if not self._process.is_alive():
                raise EOFError
            if seconds is not None and (seconds := seconds - wait) <= 0:
                return False


def _serve(*arguments: Any) -> None:
    import_module(f"{_FITTING}.serve").serve(*arguments)  # the job itself needs none of that code


def _past_the_limit(cell: Cell, columns: dict[str, Any]) -> Fit:
    ending = {"status": "time_limit", "stop_reason": "time_limit", "seconds": cell.time_limit}
    message = f"stopped at the limit of {cell.time_limit:g} s"
    return Fit(columns | ending | {"message": message}, {}, [])


def _cause_of_death(status: int | None) -> str:
    if status == -signal.SIGKILL:
        return "killed (SIGKILL), as happens when memory runs out"
    if status is not None and status < 0:
        return f"crashed ({signal.Signals(-status).name}: {signal.strsignal(-status)})"
    return f"ended its process, with status {status}"
