"""Text files with commas, semicolons, tabs, bars or spaces between their cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import clean
from masked_symnmf.io.formats import separators
from masked_symnmf.io.formats.separators import SPACES, Sample
from masked_symnmf.io.formats.text import line_at
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Body, Bulk, Row, Table, usual_width
from masked_symnmf.network.wording import counted, shown

BULK_BYTES = 2**21  # below this, importing pandas costs more than it saves
_LAST_LINES = 5  # of a long file, read one by one: totals and footnotes stand there
_SAMPLE_ROWS, _SAMPLE_CELLS = 300, 20_000
_COMMENT = re.compile(r"[#%]+(?: |$)|[#%]{2}|// |```|sep=.$")
_WORD = re.compile(
    r'"((?:[^"]|"")*)"(?!\S)|(\{(?:\'.*)?\}$)|(?<=\s)(#(?: .*)?$)|(\([^()]*\)(?!\S)|[^ \t]+)'
)


class DelimitedTable(Table):
    delimiter: str
    line_word = "line"

    def __init__(self, data: bytes, origin: Origin, delimiter: str | None = None) -> None:
        super().__init__(origin)
        self.data = data
        if delimiter is None:
            self._check_size()
            delimiter = separators.plain_delimiter(data, origin)
            delimiter = delimiter or separators.likeliest_delimiter(self._cut_at, origin.known)
            origin.found["delimiter"] = {"\t": "tab", SPACES: "space"}.get(delimiter, delimiter)
        self.delimiter = delimiter

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        first_line = max(first_line, self.origin.options.skip_rows + 1)
        return self._rows_from(self._offset_of(first_line), first_line)

    def in_bulk(
        self, body: Body, ends: Sequence[int], numbers: int | None, others: Sequence[int]
    ) -> Bulk | None:
        if len(self.data) <= BULK_BYTES:
            return None
        from masked_symnmf.io.formats.bulk import read_bulk

        start, end = self._offset_of(body.sample[0].line), len(self.data)
        for _ in range(_LAST_LINES):
            end = self.data.rfind(b"\n", 0, max(end - 1, 0)) + 1
        found = (
            read_bulk(self.data[start:end], body, ends, numbers, others) if start < end else None
        )
        return found and found._replace(rest=self._rows_from(end, line_at(self.data, end)))

    def mentions(self, name: str, after_line: int) -> bool:
        text, edge = re.escape(name.encode()), rb'\s"' + re.escape(self.delimiter.encode())
        pattern = re.compile(b"%s(?<![^%s]%s)(?![^%s])" % (text, edge, text, edge))
        return pattern.search(self.data, self._offset_of(after_line + 1)) is not None

    def check_comments(self, names: Iterable[object]) -> None:
        unsettled = (row for row in self.comments.values() if row.line > self.settled_line)
        doubtful = [row for row in unsettled if not _COMMENT.match(row.cells[0])]
        if self.origin.options.comments or not doubtful:
            return
        nodes, width = set(names), usual_width(self.head)
        self.origin.say(
            f"skipped {counted(len(doubtful), 'comment')} in {self.origin.name}, "
            f"such as {shown(doubtful[0].cells[0])} on line {doubtful[0].line}"
        )
        for line, cells in doubtful:
            like_a_row = self.delimiter != SPACES and len(cells) == width and " " not in cells[0]
            names_a_fact = cells[0].endswith(":")  # as in `#Nodes: 60`
            if len(cells) > 1 and not names_a_fact and (cells[1] in nodes or like_a_row):
                either = self.origin.option("comments", True, False)
                problem = f"{shown(cells[0])} may start a comment or be a node: pass {either}"
                raise self.error(line, problem)

    def skips(self, text: str, line: int) -> bool:
        """Whether the line is a comment. `# this` is one; `#this` only if no node looks like it."""
        marked, stated = text[0] in "#%", self.origin.options.comments
        if marked and stated is not None:
            is_comment = stated
        else:
            is_comment = bool(_COMMENT.match(text)) or (marked and text[0] not in self._name_marks)
        if is_comment and marked and (stated is None or len(self.comments) < _SAMPLE_ROWS):
            cells = _words(text) if self.delimiter == SPACES else text.split(self.delimiter)
            self.comments[line] = Row(line, list(map(clean, cells)))
        return is_comment

    @cached_property
    def _name_marks(self) -> set[str]:
        """Those that start a name where no comment could: in quotes, or in column 2."""
        gap = re.escape(" \t" if self.delimiter == SPACES else self.delimiter)
        start = rf'^(?:"|(?![#%]+ )[^{gap}\n]+[{gap}][ "]*)'
        return {
            mark
            for mark in "#%"
            if mark.encode() in self.data
            if any(name.startswith(mark) for name in self.origin.known)
            or re.search(rf"(?m){start}{mark}[^\s#%{gap}]".encode(), self.data)
        }

    def _rows_from(self, offset: int, line: int) -> Iterator[Row]:
        lines = _Lines(self, offset, line)
        records: Iterator[list[str]] = map(_words, lines)
        if self.delimiter != SPACES:
            records = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        try:
            for record in records:
                if lines.ran_out:
                    raise csv.Error("a quote that is never closed")
                if lines.last > lines.first and any(map(self._swallowed_rows, record)):
                    raise csv.Error("a quote that is closed only some rows later")
                cells = list(map(clean, record))
                if any(cells):
                    yield Row(lines.first, cells)
                lines.first = 0
        except csv.Error as error:
            problem = "a quote that is never closed" if "field limit" in str(error) else str(error)
            raise self.error(lines.first, problem) from error

    def _swallowed_rows(self, cell: str) -> bool:
        """A stray quote makes one cell of many rows, each with its delimiters."""
        later_lines = cell.partition("\n")[2]
        return self.delimiter in later_lines.replace(f"{self.delimiter} ", "")

    def _offset_of(self, line: int) -> int:
        return sum(map(len, islice(io.BytesIO(self.data), line - 1)))

    def _cut_at(self, delimiter: str) -> Sample:
        rows: Sample = []
        trial = DelimitedTable(self.data, self.origin, delimiter)
        with suppress(InputError):  # the real reading reports it, if this delimiter is chosen
            for row in islice(trial.rows(), _SAMPLE_ROWS):
                rows.append(row.cells)
                if len(rows) * len(row.cells) > _SAMPLE_CELLS and len(rows) > 20:
                    break
        return rows

    def _check_size(self) -> None:
        if len(self.data) > limits.MAX_LINES:
            limits.check_limit(self.origin.name, self.data.count(b"\n"), limits.MAX_LINES, "lines")
        at, most = 0, limits.MAX_LINE_BYTES
        while at + most < len(self.data):
            end = self.data.rfind(b"\n", at, at + most + 1)
            if end < 0:
                raise self.error(line_at(self.data, at), f"longer than the limit, {most:,} bytes")
            at = end + 1


class _Lines:
    """Feeds the parser, drops comments between records, and knows where a record began."""

    def __init__(self, table: DelimitedTable, offset: int, line: int) -> None:
        self._table, self._stream, self._first_line = table, io.BytesIO(table.data), line
        self._stream.seek(offset)
        self.first = self.last = 0
        self.ran_out = False

    def __iter__(self) -> Iterator[str]:
        for line, raw in enumerate(self._stream, self._first_line):
            text = raw.decode()
            if not self.first:
                bare = text.strip()
                if not bare or (bare[0] in "#%/`s" and self._table.skips(bare, line)):
                    continue
                self.first = line
            self.last = line
            yield text
        self.ran_out = True


def _words(text: str) -> list[str]:
    if text.isascii() and not ('"' in text or "{" in text or "#" in text or "(" in text):
        return text.split()
    return [
        quoted.replace('""', '"') or attributes or word
        for quoted, attributes, comment, word in _WORD.findall(text.replace("\xa0", " ").strip())
        if not comment
    ]
