"""The parent of a worker, which sees to it that nothing the worker starts outlives it."""

import ctypes
import multiprocessing
import os
import signal
import sys
import tempfile
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import psutil

from masked_symnmf.benchmark.jobs._reached import start_tracing
from masked_symnmf.benchmark.method import Method

_POLL_SECONDS = 0.2
_PR_SET_CHILD_SUBREAPER = 36


def keep(lifeline: Connection, cells: Connection, *task: Any) -> None:
    """Run a worker until it ends, or until `lifeline` closes, as it does however the job dies.

    If the worker ends by itself, its exit code is sent on `lifeline`.
    """
    os.setpgid(0, 0)  # a signal to the run's process group must leave us to clear up
    if sys.platform == "linux":  # orphans then stay our descendants, even in sessions of their own
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        fork = multiprocessing.get_context("fork")
        worker = fork.Process(target=_work, args=(lifeline, cells, scratch, *task))
        worker.start()
        cells.close()
        while worker.is_alive() and not lifeline.poll(_POLL_SECONDS):
            pass
        exit_code = worker.exitcode
        _kill_descendants()
    with suppress(OSError):
        lifeline.send(exit_code)
    os.killpg(0, signal.SIGKILL)  # where there are no subreapers, orphans are at least in the group


def _work(
    lifeline: Connection, cells: Connection, scratch: str, method: Method, *task: Any
) -> None:
    lifeline.close()
    tempfile.tempdir = scratch
    if method.family == "custom":
        start_tracing(notes := Path(scratch, "trace"))
        cells.send(("notes", notes))
    # By name: the job imports this file, and needs none of that code.
    with suppress(EOFError):
        import_module("masked_symnmf.benchmark.fitting.serve").serve(cells, method, *task)


def _kill_descendants() -> None:
    """Again and again, since one may start another as it is found."""
    killed: set[psutil.Process] = set()
    while found := set(psutil.Process().children(recursive=True)) - killed:
        for process in found:
            with suppress(psutil.Error):
                process.kill()
        killed |= found
