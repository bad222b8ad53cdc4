"""Excel workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import clean
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.source import Source
from masked_symnmf.io.table import Row, Table
from masked_symnmf.io.vocabulary import end_columns
from masked_symnmf.network.wording import counted, examples, shown

_MAX_ROWS = 2**20  # Excel's own
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")  # how Excel stores a control character


class SheetTable(Table):
    line_word = "row"

    def __init__(self, sheet: Any, formulas: Any, source: Source) -> None:
        super().__init__(source, f"sheet {shown(sheet.title)}")
        self.title = sheet.title
        self.dates: list[str] = []
        self._rows: list[Row] = []
        sheet.reset_dimensions()  # some programs write wrong ones
        formulas.reset_dimensions()
        for line, (cells, typed) in enumerate(zip(sheet.rows, formulas.rows, strict=True), 1):
            limits.check_limit(source.name, line, _MAX_ROWS, "rows")
            texts = list(map(_text, cells, typed))
            if line > source.options.skip_rows and any(texts) and not texts[0].startswith("# "):
                self._rows.append(Row(line, texts))
                self.dates += [cell.coordinate for cell in cells if isinstance(cell.value, date)]
        self._trim()

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return (row for row in self._rows if row.line >= first_line)

    def _trim(self) -> None:
        """Make a rectangle, without the empty columns to its left and right."""
        right, most = max((row.width for row in self._rows), default=0), limits.MAX_MATRIX_NODES**2
        limits.check_limit(self.source.name, right * len(self._rows), most, "cells")
        left = next((at for at in range(right) if any(row.cell(at) for row in self._rows)), 0)
        for row in self._rows:
            row.cells[:] = (row.cells + [""] * (right - len(row.cells)))[left:right]


def opens(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read(data: bytes, source: Source) -> SheetTable:
    """The sheet that was asked for, or is called after its role, or alone can be meant."""
    import openpyxl

    wanted = source.options.sheet
    with parsing("xlsx", source):
        data = _transitional(data, source.name)
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
            for data_only in (True, False)
        )
        if wanted not in (None, *values.sheetnames):
            present = examples(values.sheetnames, 9)
            raise InputError(f"{source.name} has no sheet {shown(wanted)}, only {present}")
        tables = [
            SheetTable(sheet, formulas[sheet.title], source)
            for sheet in values.worksheets
            if sheet.title == wanted or (wanted is None and sheet.sheet_state == "visible")
        ]
    table = _choose([table for table in tables if table.head], source)
    if table.dates:
        source.say(
            f"{source.name} has {counted(len(table.dates), 'date')}, the first in "
            f"{table.dates[0]}: check that Excel did not make dates of names"
        )
    return table


def _transitional(data: bytes, file: str) -> bytes:
    """Checked for size, and with the usual namespaces: openpyxl cannot read the strict ones."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{file} is a zip file but no xlsx: unpack it, or save it as xlsx")
        size = sum(member.file_size for member in archive.infolist())
        limits.check_expansion(file, size, len(data))
        limits.check_limit(file, size, limits.MAX_MARKUP_BYTES, "bytes unpacked")
        if not _STRICT.search(archive.read("xl/workbook.xml")):
            return data
        with zipfile.ZipFile(rewritten := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                usual = rb"http://schemas.openxmlformats.org/\1/2006/"
                copy.writestr(name, _STRICT.sub(usual, archive.read(name)))
    return rewritten.getvalue()


def _choose(tables: list[SheetTable], source: Source) -> SheetTable:
    def holds_data(table: SheetTable) -> bool:
        if source.known:
            return any(cell in source.known for row in table.head for cell in row.cells)
        return sum(row.width > 1 for row in table.head) > 1

    def has_edge_header(table: SheetTable) -> bool:
        return not source.known and any(end_columns(row.cells) for row in table.head[:10])

    if not tables:
        raise InputError(f"{source.name} is empty")
    likely = [table for table in tables if table.title.lower() == source.role] or tables
    likely = [table for table in likely if holds_data(table)] or likely
    likely = [table for table in likely if has_edge_header(table)] or likely
    if len(likely) > 1:
        remedy = f"call the one that is meant {source.role!r}"
        remedy = f"pass {source.option('sheet')}" if source.role == "edges" else remedy
        sheets = examples(table.title for table in likely)
        raise InputError(f"{source.name} has tables in the sheets {sheets}: {remedy}")
    if others := [table.title for table in tables if table is not likely[0]]:
        source.say(f"ignored the other sheets of {source.name}: {examples(others)}")
    return likely[0]


def _text(cell: Any, typed: Any) -> str:
    """The cell as its author sees it, with numbers in full."""
    value = cell.value
    if value is None:  # a formula that was never calculated must not pass for a blank
        return str(typed.value) if typed.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, date | time | timedelta):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool | str):
        return clean(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), str(value)))
    if value == int(value):
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return repr(value)
