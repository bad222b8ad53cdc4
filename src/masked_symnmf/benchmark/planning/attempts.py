"""Asking Snakemake for a job again, by a new path.

A hash in a path tells Snakemake that code, data or config changed. It cannot tell that a file was
damaged, a fit failed or a download came to nothing. So a path also has the number of its attempt,
and an attempt that left something wanting is followed by the next. Nothing is deleted for this.
"""

from collections.abc import Callable
from pathlib import Path


def attempt(stem: Path, is_sound: Callable[[Path], bool]) -> Path:
    """`<stem>-<n>.json`: the last that exists, if it is sound, and otherwise the one after it."""
    numbers = (path.stem.rpartition("-")[2] for path in stem.parent.glob(f"{stem.name}-*.json"))
    last = max((int(number) for number in numbers if number.isdecimal()), default=0)

    def path(number: int) -> Path:
        return stem.with_name(f"{stem.name}-{number}.json")

    return path(last) if last and is_sound(path(last)) else path(last + 1)
