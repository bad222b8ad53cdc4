"""The error for faults that the user can mend, and the warning for what they should doubt."""

import sys
import warnings
from pathlib import Path


class InputError(ValueError):
    """Bad input. The message names the cause, and the command shows it without a traceback."""


def warn(message: str) -> None:
    """A UserWarning that points at the line which called the package."""
    package, level = str(Path(__file__).parent), 1
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
