"""Excel workbooks."""

import io
import re
import zipfile
from datetime import date, time, timedelta
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import clean
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Row, Table
from masked_symnmf.io.vocabulary import end_columns
from masked_symnmf.network.wording import counted, examples, shown

_MAX_ROWS = 2**20  # Excel's own
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")  # how Excel stores a control character


class SheetTable(Table):
    def __init__(self, sheet: Any, formulas: Any, origin: Origin) -> None:
        super().__init__(origin)
        self.title = sheet.title
        self.dates: list[str] = []
        self._rows: list[Row] = []
        sheet.reset_dimensions()  # some programs write wrong ones
        formulas.reset_dimensions()
        for line, (cells, typed) in enumerate(zip(sheet.rows, formulas.rows, strict=True), 1):
            limits.check_limit(origin.name, line, _MAX_ROWS, "rows")
            texts = list(map(_text, cells, typed))
            if line > origin.options.skip_rows and any(texts) and not texts[0].startswith("# "):
                self._rows.append(Row(line, texts))
                self.dates += [cell.coordinate for cell in cells if isinstance(cell.value, date)]
        self._trim()

    def _trim(self) -> None:
        """Make a rectangle, without the empty columns to its left and right."""
        right, most = max((row.width for row in self._rows), default=0), limits.MAX_MATRIX_NODES**2
        limits.check_limit(self.origin.name, right * len(self._rows), most, "cells")
        left = next((at for at in range(right) if any(row.cell(at) for row in self._rows)), 0)
        for row in self._rows:
            row.cells[:] = (row.cells + [""] * (right - len(row.cells)))[left:right]


def read(data: bytes, origin: Origin) -> SheetTable:
    """The sheet that was asked for, or is called after its role, or alone can be meant."""
    import openpyxl

    wanted = origin.options.sheet
    with parsing("xlsx", origin):
        data = _transitional(data, origin.name)
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
            for data_only in (True, False)
        )
        if wanted not in (None, *values.sheetnames):
            present = examples(values.sheetnames, 9)
            raise InputError(f"{origin.name} has no sheet {shown(wanted)}, only {present}")
        tables = [
            SheetTable(sheet, formulas[sheet.title], origin)
            for sheet in values.worksheets
            if sheet.title == wanted or (wanted is None and sheet.sheet_state == "visible")
        ]
    table = _choose([table for table in tables if table.head], origin)
    origin.found["sheet"] = table.title
    if table.dates:
        found = f"{counted(len(table.dates), 'date')}, the first in {table.dates[0]}"
        origin.say(f"{origin.name} has {found}: check that Excel did not make dates of names")
    return table


def _transitional(data: bytes, file: str) -> bytes:
    """Checked for size, and with the usual namespaces: openpyxl cannot read the strict ones."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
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


def _choose(tables: list[SheetTable], origin: Origin) -> SheetTable:
    def holds_data(table: SheetTable) -> bool:
        if origin.known:
            return any(cell in origin.known for row in table.head for cell in row.cells)
        return sum(row.width > 1 for row in table.head) > 1

    def has_edge_header(table: SheetTable) -> bool:
        return not origin.known and any(end_columns(row.cells) for row in table.head[:10])

    if not tables:
        raise InputError(f"{origin.name} is empty")
    likely = [table for table in tables if table.title.lower() == origin.role] or tables
    likely = [table for table in likely if holds_data(table)] or likely
    likely = [table for table in likely if has_edge_header(table)] or likely
    if len(likely) > 1:
        remedy = f"call the one that is meant {origin.role!r}"
        remedy = f"pass {origin.option('sheet')}" if origin.role == "edges" else remedy
        sheets = examples(table.title for table in likely)
        raise InputError(f"{origin.name} has tables in the sheets {sheets}: {remedy}")
    if others := [table.title for table in tables if table is not likely[0]]:
        origin.say(f"ignored the other sheets of {origin.name}: {examples(others)}")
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
