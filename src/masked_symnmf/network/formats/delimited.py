"""Text files with commas, semicolons, tabs, bars or spaces between their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats import limits
from masked_symnmf.network.formats.cells import clean
from masked_symnmf.network.formats.layout import TITLE_ROWS, usual_width
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.formats.source import line_at
from masked_symnmf.network.formats.table import Row, Table
from masked_symnmf.network.vocabulary import end_columns
from masked_symnmf.network.wording import counted, shown

SPACES, WHOLE_LINE = " ", "\x1f"
_NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", SPACES: "space"}
_SAMPLE_ROWS, _SAMPLE_CELLS = 300, 20_000
_COMMENT = re.compile(r"[#%]+(?: |$)|[#%]{2}|// |```|sep=.$")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\{(?:\'.*)?\}$)|(?<=\s)(#(?: .*)?$)|([^ \t]+)')


class DelimitedTable(Table):
    """`known` holds the network's nodes, when this is a file about them."""

    def __init__(
        self, file: str, data: bytes, options: ReadOptions, known: Set[str] = frozenset()
    ) -> None:
        super().__init__(file, "")
        self.data, self.options, self._known = data, options, known
        self._check_size()
        self._use(self._stated_delimiter() or self._likeliest_delimiter())
        if self.delimiter != WHOLE_LINE:
            self.description = f"{_NAMES.get(self.delimiter, repr(self.delimiter))}-separated"

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        lines = _Lines(self, max(first_line, self.options.skip_rows + 1))
        records: Iterator[list[str]] = map(_words, lines)
        if self.delimiter != SPACES:
            records = csv.reader(lines, delimiter=self.delimiter or ",", skipinitialspace=True)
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

    def mentions(self, name: str, after_line: int) -> bool:
        text, edge = re.escape(name.encode()), rb'\s"' + re.escape((self.delimiter or "").encode())
        pattern = re.compile(b"%s(?<![^%s]%s)(?![^%s])" % (text, edge, text, edge))
        return pattern.search(self.data, self.offset_of(after_line + 1)) is not None

    def check_comments(self, names: Iterable[object]) -> None:
        doubtful = [row for row in self.comments.values() if not _COMMENT.match(row.cells[0])]
        if self.options.comments or not doubtful:
            return
        nodes, width = set(names), usual_width(self.head)
        self.notes.append(
            f"skipped {counted(len(doubtful), 'comment')} in {self.file}, "
            f"such as {shown(doubtful[0].cells[0])} on line {doubtful[0].line}"
        )
        for line, cells in doubtful:
            like_a_row = self.delimiter != SPACES and len(cells) == width and " " not in cells[0]
            names_a_fact = cells[0].endswith(":")  # as in `#Nodes: 60`
            if len(cells) > 1 and not names_a_fact and (cells[1] in nodes or like_a_row):
                raise self.error(
                    line,
                    f"{shown(cells[0])} may start a comment or be a node: "
                    "pass --comments yes or --comments no",
                )

    def offset_of(self, line: int) -> int:
        return sum(map(len, islice(io.BytesIO(self.data), line - 1)))

    def skips(self, text: str, line: int) -> bool:
        """Whether the line is a comment. `# this` is one; `#this` only if no node looks like it."""
        marked = text[0] in "#%"
        if marked and self.options.comments is not None:
            if not self.options.comments:
                return False
        elif not _COMMENT.match(text) and (not marked or self._names_start_with[text[0]]):
            return False
        if marked and (self.options.comments is None or len(self.comments) < _SAMPLE_ROWS):
            cells = _words(text) if self.delimiter == SPACES else text.split(self.delimiter)
            self.comments[line] = Row(line, list(map(clean, cells)))
        return True

    @cached_property
    def _names_start_with(self) -> dict[str, bool]:
        """Whether each mark starts a name where no comment could: in quotes, or in column 2."""
        gap = re.escape(" \t" if self.delimiter == SPACES else self.delimiter or "")
        start = rf'^(?:"|(?![#%]+ )[^{gap}\n]+[{gap}][ "]*)'
        return {
            mark: any(name.startswith(mark) for name in self._known)
            or bool(re.search(rf"(?m){start}{mark}[^\s#%{gap}]".encode(), self.data))
            for mark in "#%"
            if mark.encode() in self.data
        }

    def _swallowed_rows(self, cell: str) -> bool:
        """A stray quote makes one cell of many rows, each with its delimiters."""
        later_lines = cell.partition("\n")[2]
        return self.delimiter in later_lines.replace(f"{self.delimiter} ", "")

    def _use(self, delimiter: str) -> None:
        self.delimiter: str = delimiter
        self.comments.clear()
        self.__dict__.pop("_names_start_with", None)

    def _check_size(self) -> None:
        if len(self.data) > limits.MAX_LINES:
            limits.check_limit(self.file, self.data.count(b"\n"), limits.MAX_LINES, "lines")
        at = 0
        while at + limits.MAX_LINE_BYTES < len(self.data):
            end = self.data.rfind(b"\n", at, at + limits.MAX_LINE_BYTES + 1)
            if end < 0:
                raise self.error(
                    line_at(self.data, at),
                    f"longer than the limit, {limits.MAX_LINE_BYTES:,} bytes",
                )
            at = end + 1

    def _stated_delimiter(self) -> str | None:
        stated = self.options.delimiter
        if stated is None:
            for_excel = re.match(rb'"?sep=([\t -~])"?\n', self.data)
            return for_excel[1].decode() if for_excel else None
        stated = {name: mark for mark, name in _NAMES.items()}.get(stated, stated)
        stated = "\t" if stated == r"\t" else stated
        if len(stated) != 1 or stated in '"\r\n' or not stated.isascii():
            raise InputError(f"--delimiter takes one character, tab or space, got {shown(stated)}")
        return stated

    def _likeliest_delimiter(self) -> str:
        fits = {mark: self._fit(mark) for mark in [*_NAMES, WHOLE_LINE]}
        usable = [mark for mark in _NAMES if fits[mark].split >= 0.5]
        usable = [mark for mark in usable if fits[mark].titled][:1] or usable
        usable.sort(key=lambda mark: fits[mark].stray_quotes)
        best = usable[0] if usable else max(_NAMES, key=lambda mark: fits[mark].split)
        for mark in usable[1:]:  # names may hold punctuation, and weights a decimal comma
            old, new = fits[best], fits[mark]
            better = new.regular > old.regular or (new.regular == old.regular and not old.linked)
            if better and new.linked >= max(old.linked, 1):
                best = mark
        if self._known:
            return max(
                [WHOLE_LINE, best, *usable], key=lambda mark: fits[mark].known or -(mark != best)
            )
        return best

    def _fit(self, delimiter: str) -> "_Fit":
        self._use(delimiter)
        rows: list[list[str]] = []
        with suppress(InputError):  # the real reading reports it, if this delimiter is chosen
            for row in islice(self.rows(), _SAMPLE_ROWS):
                rows.append(row.cells)
                if len(rows) * len(row.cells) > _SAMPLE_CELLS and len(rows) > 20:
                    break
        known = sum(any(cell in self._known for cell in cells) for cells in rows)
        titled = any(
            end_columns(cells)
            for cells in rows[:TITLE_ROWS]
            if len(cells) < 30 and not any(mark in cell for mark in "\t;,|" for cell in cells)
        )
        rows = rows[min(len(rows) // 3, 20) :]  # past any title
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        columns = [{cells[at] for cells in rows if len(cells) > at} - {""} for at in range(3)]
        return _Fit(
            split=widths.total() / max(len(rows), 1),
            regular=max(widths.values(), default=0) / max(len(rows), 1),
            linked=len(columns[1] & (columns[0] | columns[2])),
            known=known,
            titled=titled,
            stray_quotes=any('"' in cell for cells in rows for cell in cells),
        )


class _Fit(NamedTuple):
    split: float  # share of rows with more than one cell
    regular: float  # share of rows with the commonest number of cells
    linked: int  # names found in two columns, as the ends of edges are
    known: int  # rows that name a node of the network
    titled: bool  # whether a row names the two ends of an edge
    stray_quotes: bool


class _Lines:
    """Feeds the parser, drops comments between records, and knows where a record began."""

    def __init__(self, table: DelimitedTable, first_line: int) -> None:
        self._table, self._first_line = table, first_line
        self.first = self.last = 0
        self.ran_out = False

    def __iter__(self) -> Iterator[str]:
        numbered = enumerate(io.BytesIO(self._table.data), 1)
        for line, raw in islice(numbered, self._first_line - 1, None):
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
    if text.isascii() and not ('"' in text or "{" in text or "#" in text):
        return text.split()
    return [
        quoted.replace('""', '"') or attributes or word
        for quoted, attributes, comment, word in _WORD.findall(text.replace("\xa0", " ").strip())
        if not comment
    ]
