"""A method as jobs know it: which code to run, and what that code declares."""

import re
import shlex
import signal
from dataclasses import dataclass
from string import Formatter

from masked_symnmf.errors import InputError

COMMAND_FIELDS = ("edges", "unknown", "nodes", "count", "seed", "out")
# Data for a method that names it as an argument or a field, unless `params` gives that a value.
ON_REQUEST = ("answers", "among", "found", "waves")
IN_FILES = ("answers", "among", "waves")  # those that a command can have
MAX_MESSAGE = 500  # characters in a table; the log has them all


@dataclass(frozen=True)
class Method:
    name: str
    family: str
    runner: str  # the module of `fitting` that calls it: solver, function or command
    target: str  # the solver's name, `module:function`, or the command line
    parameters: list[str]
    takes_any: bool = False  # parameter, as a function with **kwargs does
    count: str = "either"  # "given", "chosen" or "either"
    seconds_per_edge: float = 2e-4  # rough; it sizes the jobs
    conda: str | None = None  # the file of its own environment
    title: str | None = None
    credit: str | None = None

    def takes(self, parameter: str) -> bool:
        return self.takes_any or parameter in self.parameters

    @property
    def records(self) -> bool:
        """Whether it is a function that can report its course."""
        return self.runner == "function" and "record" in self.parameters


class Skipped(Exception):
    """A method cannot run here, or on a network this large. The message gives the remedy."""


def folder_name(method: str) -> str:
    return re.sub(r"[:/]", ".", method)


def fields_of(command: str) -> list[str]:
    """The names in braces in a command line."""
    parts = (part for word in shlex.split(command) for part in Formatter().parse(word))
    return list(dict.fromkeys(name for _, name, _, _ in parts if name is not None))


def cause_of(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return shortened(f"out of memory (MemoryError) {error}".strip())
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return shortened(f"{kind}{error}")


def shortened(message: str) -> str:
    if (over := len(message) - MAX_MESSAGE) <= 0:
        return message
    return f"{message[:MAX_MESSAGE]}... ({over:,} more characters)"


def ending(exit_code: int) -> str:
    """How a method's process ended, in words."""
    if exit_code >= 0:
        return f"exited with status {exit_code}"
    if exit_code == -signal.SIGKILL:
        return "was killed (SIGKILL), as happens when memory runs out"
    name = {number.value: number.name for number in signal.Signals}.get(-exit_code, "signal")
    return f"crashed ({name}: {signal.strsignal(-exit_code)})"
