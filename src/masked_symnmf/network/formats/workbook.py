"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Set
from datetime import date, time, timedelta
from typing import Any

import openpyxl

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats import limits
from masked_symnmf.network.formats.cells import clean
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.formats.table import Row, Table
from masked_symnmf.network.vocabulary import end_columns
from masked_symnmf.network.wording import counted, examples, shown

_MAX_ROWS = 2**20  # Excel's own


class SheetTable(Table):
    line_word = "row"

    def __init__(self, file: str, sheet: Any, formulas: Any, skip_rows: int) -> None:
        super().__init__(file, f"sheet {shown(sheet.title)}")
        self.title = sheet.title
        self._rows: list[Row] = []
        dates = []
        sheet.reset_dimensions()  # some programs write wrong ones
        formulas.reset_dimensions()
        for line, (cells, typed) in enumerate(zip(sheet.rows, formulas.rows, strict=True), 1):
            limits.check_limit(file, line, _MAX_ROWS, "rows")
            texts = list(map(_text, cells, typed))
            if line > skip_rows and any(texts) and not texts[0].startswith("# "):
                self._rows.append(Row(line, texts))
                dates += [cell.coordinate for cell in cells if isinstance(cell.value, date)]
        if dates:
            self.notes.append(
                f"{file} has {counted(len(dates), 'date')}, the first in {dates[0]}: "
                "check that Excel did not make dates of names"
            )
        self._trim()

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return (row for row in self._rows if row.line >= first_line)

    def _trim(self) -> None:
        """Make a rectangle, without the empty columns to its left and right."""
        right = max((row.width for row in self._rows), default=0)
        limits.check_limit(self.file, right * len(self._rows), limits.MAX_MATRIX_NODES**2, "cells")
        left = next((at for at in range(right) if any(row.cell(at) for row in self._rows)), 0)
        for row in self._rows:
            row.cells[:] = (row.cells + [""] * (right - len(row.cells)))[left:right]


def read_sheet(
    file: str, data: bytes, options: ReadOptions, known: Set[str], role: str
) -> SheetTable:
    """The sheet that was asked for, or is called after its `role`, or alone can be meant."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(f"{file} is a zip file but no xlsx: unpack it, or save it as xlsx")
        limits.check_expansion(file, size, len(data))
        limits.check_limit(file, size, limits.MAX_MARKUP_BYTES, "bytes unpacked")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            if options.sheet not in (None, *values.sheetnames):
                present = examples(values.sheetnames, 9)
                raise InputError(f"{file} has no sheet {shown(options.sheet)}, only {present}")
            tables = [
                SheetTable(file, sheet, formulas[sheet.title], options.skip_rows)
                for sheet in values.worksheets
                if sheet.title == options.sheet
                or (options.sheet is None and sheet.sheet_state == "visible")
            ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{file} is a damaged xlsx file: {error}") from error
    return _choose(file, [table for table in tables if table.head], known, role)


def _choose(file: str, tables: list[SheetTable], known: Set[str], role: str) -> SheetTable:
    def holds_data(table: SheetTable) -> bool:
        if known:
            return any(cell in known for row in table.head for cell in row.cells)
        return sum(row.width > 1 for row in table.head) > 1

    def has_edge_header(table: SheetTable) -> bool:
        return not known and any(end_columns(row.cells) for row in table.head[:10])

    if not tables:
        raise InputError(f"{file} is empty")
    likely = [table for table in tables if table.title.lower() == role] or tables
    likely = [table for table in likely if holds_data(table)] or likely
    likely = [table for table in likely if has_edge_header(table)] or likely
    if len(likely) > 1:
        remedy = f"call the one that is meant {role!r}" if known else "pass --sheet"
        raise InputError(
            f"{file} has tables in the sheets {examples(table.title for table in likely)}: {remedy}"
        )
    if others := [table.title for table in tables if table is not likely[0]]:
        likely[0].notes.append(f"ignored the other sheets of {file}: {examples(others)}")
    return likely[0]


def _text(cell: Any, typed: Any) -> str:
    """The cell as its author sees it, with numbers in full."""
    value = cell.value
    if value is None:  # a formula that was never calculated must not pass for a blank
        return str(typed.value) if typed.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, date | time | timedelta):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool | str):
        return clean(str(value))
    if value == int(value):
        padded = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return repr(value)
