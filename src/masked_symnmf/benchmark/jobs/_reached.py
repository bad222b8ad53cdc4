"""The user's code that a fit or a score really ran.

Sources do not show what is found through `sys.path`, loaded by a computed name, or run by another
program.
"""

import os
import time
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from masked_symnmf.benchmark.fingerprint import file_of
from masked_symnmf.benchmark.hashing import short_checksum
from masked_symnmf.benchmark.jobs._traced import sitecustomize
from masked_symnmf.benchmark.jobs._traced.sitecustomize import RAN, SAID, WROTE
from masked_symnmf.benchmark.own_files import CODE_SUFFIXES, is_own, portable, scripts_among


def start_tracing(notes: Path) -> None:
    """In this process, and in every Python that it starts."""
    notes.touch()
    search_path = [str(Path(sitecustomize.__file__).parent), os.environ.get("PYTHONPATH")]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, search_path))
    os.environ[sitecustomize.VARIABLE] = str(notes)
    sitecustomize.trace(str(notes))


class Reached:
    """Reads the notes of one worker. They add up if a loaded module serves later fits too."""

    def __init__(self, notes: Path, is_cumulative: bool = True) -> None:
        self._notes, self._is_cumulative = notes, is_cumulative
        self._written: set[str] = set()
        self._checksums: dict[str, str] = {}

    def since(self, began: float) -> dict[str, str]:
        """The checksum of each file. One edited since `began` gets none that can match."""
        notes = os.fsdecode(self._notes.read_bytes()).split("\0")
        self._notes.write_bytes(b"")
        ran, said, written = (
            {n[1:] for n in notes if n[:1] == kind} for kind in (RAN, SAID, WROTE)
        )
        self._written |= set(map(portable, written))
        if not self._is_cumulative:
            self._checksums = {}
        waiting = [*ran, *scripts_among(said)]
        while waiting:
            name = portable(waiting.pop())
            is_made = name in self._written or self._notes.parent in Path(name).absolute().parents
            if name not in self._checksums and not is_made and is_own(name):
                is_edited = began < Path(name).stat().st_mtime <= time.time()
                self._checksums[name] = "edited" if is_edited else short_checksum(name)
                waiting += _named_in(Path(name))
        return dict(sorted(self._checksums.items()))


def unplanned(reached: Mapping[str, str], sources: Iterable[str]) -> dict[str, str]:
    """Without the files that a fingerprint holds already, perhaps only in part."""
    planned = {portable(file_of(name) or name) for name in sources if reached}
    return {file: value for file, value in reached.items() if file not in planned}


def _named_in(script: Path) -> Iterator[str]:
    """Other languages are not traced, so a script is taken to run each script that it names."""
    if script.suffix[1:].lower() in {*CODE_SUFFIXES} - {"py", "jar"}:
        lines = script.read_text(errors="replace").replace(",", " ").split()
        words = [*lines, *(word.rpartition("/")[2] for word in lines)]
        for folder in (Path(), script.parent):
            found = scripts_among(words, folder)
            yield from (file for file in found if Path(file).suffix[1:].lower() in CODE_SUFFIXES)
