"""The files that `detect` writes. Either all of them are replaced, or none."""

import csv
import gzip
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO, cast

from masked_symnmf.atomic import atomic_path
from masked_symnmf.errors import InputError
from masked_symnmf.network.wording import shown

Writer = Callable[[BinaryIO], object]

_FORMULA = re.compile(r"'*[=+\-@\t\r＝＋－＠]")
_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEET_ROWS = 2**20 - 1


def check_targets(targets: dict[str, Path], inputs: Iterable[Path]) -> None:
    """Find now what would otherwise fail after the fit, or destroy a file."""
    taken = dict.fromkeys(inputs, "an input")
    for option, path in targets.items():
        if _is_stream(path):
            continue
        for other, use in taken.items():
            exist = path.exists() and other.exists()
            if path.samefile(other) if exist else os.path.realpath(path) == os.path.realpath(other):
                raise InputError(f"{option} {path} would overwrite {use}: choose another name")
        taken[path] = f"the file of {option}"
        if path.is_dir():
            raise InputError(f"{option} {path} is a folder: give the name of a file")
        folder = next(parent for parent in Path(os.path.realpath(path)).parents if parent.exists())
        if not folder.is_dir():
            raise InputError(f"cannot write {path}: {folder} is not a folder")
        if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
            raise InputError(f"cannot write {path}: permission denied")


def check_names(names: Sequence[str], targets: dict[str, Path]) -> None:
    for option, path in targets.items():
        sheet = suffix(path) == ".xlsx"
        if sheet and len(names) > _SHEET_ROWS:
            raise InputError(f"{path}: a sheet holds at most {_SHEET_ROWS:,} nodes; write CSV")
        if (sheet or option == "--graphml") and (bad := next(filter(_NOT_XML.search, names), None)):
            raise InputError(f"{path} cannot hold the control character in the name {shown(bad)}")


def write_all(writers: Sequence[tuple[Path | None, Writer]]) -> None:
    """None is standard output."""
    with _tidy_when_terminated(), ExitStack() as scratch_files:
        for path, write in writers:
            if path is not None and not _is_stream(path):
                with _opened(scratch_files.enter_context(atomic_path(path))) as file:
                    write(file)
    for path, write in writers:
        if path is None or str(path) == "-":
            write(sys.stdout.buffer)
            sys.stdout.buffer.flush()
        elif _is_stream(path):
            with path.open("ab") as file:
                write(file)


def as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running the name. `-1` is harmless as it is."""
    return f"'{name}" if _FORMULA.match(name) and not _NUMBER.fullmatch(name) else name


def legal(text: str) -> str:
    """Without what XML cannot hold. The names of nodes are refused instead: see `check_names`."""
    return _NOT_XML.sub("\ufffd", text)


def table(path: Path | None, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Writer:
    """CSV, or what the name asks for: .tsv or .xlsx. None is a blank cell."""

    def write_text(file: BinaryIO) -> None:
        with as_utf8(file) as text:
            delimiter = "\t" if suffix(path) == ".tsv" else ","
            plain, quoted = (
                csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting)
                for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
            )
            for row in chain([header], rows):
                cells = [as_text(cell) if isinstance(cell, str) else cell for cell in row]
                # Some spreadsheets split at ; and tab, and some readers skip lines with a #.
                risky = any(
                    isinstance(cell, str) and re.search("^[#%]|[;\t]", cell) for cell in row
                )
                (quoted if risky else plain).writerow(cells)

    def write_sheet(file: BinaryIO) -> None:
        import openpyxl
        from openpyxl.cell import WriteOnlyCell

        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in chain([header], rows):
            cells = [WriteOnlyCell(sheet, legal(v) if isinstance(v, str) else v) for v in row]
            for cell in cells:
                if isinstance(cell.value, str):
                    cell.data_type, cell.quotePrefix = "s", True
            sheet.append(cells)
        book.save(file)

    return write_sheet if suffix(path) == ".xlsx" else write_text


@contextmanager
def _tidy_when_terminated() -> Iterator[None]:
    """SIGTERM would otherwise end the process where it stands, and leave partial files."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which must be written to and not replaced."""
    special = path.exists() and not path.is_file() and not path.is_dir()
    return special or str(path) in ("-", "/dev/stdout", "/dev/stderr")


def suffix(path: Path | None) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix if path else ""


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    with path.open("wb") as file:
        if path.suffix.lower() != ".gz":
            yield file
        else:
            with gzip.GzipFile("", "wb", fileobj=file, mtime=0) as packed:
                yield cast(BinaryIO, packed)


@contextmanager
def as_utf8(file: BinaryIO) -> Iterator[io.TextIOWrapper]:
    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    try:
        yield text
    finally:
        text.detach()
