"""The user's own files, as against ours and installed ones."""

import os
import re
import sys
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

CODE_SUFFIXES = (
    *("py", "r", "rmd", "jl", "m", "sh", "bash", "pl", "rb", "js", "lua", "awk", "do", "jar"),
    *("java", "go", "ipynb"),
)
_SCRIPT_SUFFIXES = (*CODE_SUFFIXES, "yaml", "yml", "toml", "ini", "cfg")
_PACKAGE = Path(__file__).resolve().parents[1]


def load_own(target: str) -> Any:
    """`module:name`. An installed module wins over one in the working folder."""
    module, _, name = target.partition(":")
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    return getattr(import_module(module), name)


def is_installed(path: Path) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(path.parts)


def is_own(file: str | Path) -> bool:
    """A file that the user may edit: no part of a library, and no program on PATH."""
    if not is_file(file):
        return False
    path = Path(file).absolute()
    is_program = str(path.parent) in os.get_exec_path() or path.resolve() == _python()
    is_ours = path.resolve().is_relative_to(_PACKAGE)
    return not (is_ours or is_installed(path) or (is_program and not path.suffix[1:].isalpha()))


def portable(file: str | Path) -> str:
    """From the working folder if it lies there, so that a copy of that folder means its own."""
    path = Path(os.path.normpath(Path(file).absolute()))
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def scripts_among(words: Iterable[str], folder: Path = Path()) -> list[str]:
    """The files of code or settings that these words name, as `--script=sbm.R` does.

    Any other file may be one that the command writes, such as a log.
    """
    names = (name for word in words for name in (word, *re.split(r"[\s=;&|<>()'\"]+", word)))
    paths = (str(folder / name) for name in dict.fromkeys(names))
    return [
        path
        for path in dict.fromkeys(filter(is_file, paths))
        if Path(path).suffix[1:].lower() in _SCRIPT_SUFFIXES or os.access(path, os.X_OK)
    ]


def is_file(word: str | Path) -> bool:
    return os.path.isfile(word)  # noqa: PTH113 (pathlib raises for a word too long to be a name)


def _python() -> Path:
    return Path(sys.executable).resolve()
