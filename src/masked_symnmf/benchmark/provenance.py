"""What a run was made with."""

import os
import platform
import shlex
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

COMMAND_VARIABLE = (
    "MASKED_SYMNMF_COMMAND"  # no part of a recipe, where a flag would redo the tables
)
_CHECKOUT = Path(__file__).parents[3]


def note_command(*words: str) -> None:
    os.environ[COMMAND_VARIABLE] = shlex.join(words)


def command() -> str | None:
    return os.environ.get(COMMAND_VARIABLE)


def code() -> dict[str, Any]:
    """The release, and for a git checkout its commit and whether tracked files differ from it."""
    version = commit = modified = None
    with suppress(metadata.PackageNotFoundError):
        version = metadata.version("masked-symnmf")
    if (_CHECKOUT / ".git").exists() and (_CHECKOUT / "Snakefile").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            commit = _git("rev-parse", "HEAD")
            modified = bool(_git("status", "--porcelain", "--untracked-files=no"))
    return {"version": version, "commit": commit, "modified": modified}


def packages() -> dict[str, str]:
    # Reversed, so that the copy that comes first on the path is the one kept.
    found = [distribution.metadata for distribution in metadata.distributions()][::-1]
    return dict(
        sorted({about["Name"]: about["Version"] for about in found if "Name" in about}.items())
    )


def hardware() -> dict[str, Any]:
    return {
        "processor": processor(),
        "cores": os.cpu_count(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30, 1),
        "system": platform.platform(),
        "python": platform.python_version(),
    }


@cache
def processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(_CHECKOUT), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
