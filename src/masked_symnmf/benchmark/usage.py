"""The processor time and the memory that a fit takes, with all the processes that it starts."""

import os
import re
import resource
import sys
from contextlib import suppress
from pathlib import Path

import psutil

MB = 1e6
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


def seconds_of_descendants(process: psutil.Process) -> float:
    """Of those that still run, and of all that they have waited for."""
    seconds = 0.0
    for descendant in process.children(recursive=True):
        with suppress(psutil.Error):
            seconds += sum(descendant.cpu_times()[:4])
    return seconds


def seconds_of_children() -> float:
    """Of this process's, ended or not."""
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    running = seconds_of_descendants(psutil.Process()) if _may_have_children() else 0
    return ended.ru_utime + ended.ru_stime + running


def _may_have_children() -> bool:
    """Listing them reads the state of every process, which takes longer than a small fit."""
    try:
        if hasattr(os, "waitid"):
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def forget_peak() -> bool:
    """Whether the system could start this process's record of its most memory anew."""
    try:
        Path("/proc/self/clear_refs").write_text("5")
    except OSError:
        return False
    return True


def own_megabytes(at_peak: bool) -> float:
    status = Path("/proc/self/status").read_text() if at_peak else ""
    peak = re.search(r"VmHWM:\s*(\d+)", status)
    return (1024 * int(peak[1]) if peak else psutil.Process().memory_info().rss) / MB
