"""Text files with commas, semicolons, tabs, bars or spaces between their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import clean
from masked_symnmf.io.formats.bulk import read_bulk
from masked_symnmf.io.formats.text import line_at
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import SPACES, TITLE_ROWS, Body, Bulk, Row, Table, usual_width
from masked_symnmf.io.vocabulary import end_columns
from masked_symnmf.network.wording import counted, shown

BULK_BYTES = 2**21  # a shorter file is quick enough row by row
_LAST_LINES = 5  # of a long file, read one by one: totals and footnotes stand there
_SAMPLE_ROWS, _SAMPLE_CELLS = 300, 20_000
_COMMENT = re.compile(r"[#%]+(?: |$)|[#%]{2}|// |```|sep=.$")
_WORD = re.compile(
    r'"((?:[^"]|"")*)"(?!\S)|(\{(?:\'.*)?\}$)|(?<=\s)(#(?: .*)?$)|(\([^()]*\)(?!\S)|[^ \t]+)'
)
WHOLE_LINE = "\x1f"
NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", SPACES: "space"}
_NAME_THEN_COLON = re.compile(rb"(?:[^\n,;\t:#%{]+:(?: [^\n:]*)?(?:\n+|\Z)){3,50}")
_TUPLES = re.compile(rb"\([^()\n]*\) \([^()\n]*\)[ \n]")  # as NetworkX writes such nodes

Sample = list[list[str]]


class DelimitedTable(Table):
    delimiter: str
    line_word = "line"

    def __init__(self, data: bytes, origin: Origin, delimiter: str | None = None) -> None:
        super().__init__(origin)
        self.data = data
        if delimiter is None:
            self._check_size()
            delimiter = _plain_delimiter(data, origin)
            delimiter = delimiter or _likeliest_delimiter(self._cut_at, origin.known)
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
        start, end = self._offset_of(body.sample[0].line), len(self.data)
        for _ in range(_LAST_LINES):
            end = self.data.rfind(b"\n", 0, max(end - 1, 0)) + 1
        if start >= end:
            return None
        found = read_bulk(self.data[start:end], body, ends, numbers, others)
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

    def _skips(self, text: str, line: int) -> bool:
        """Whether the line is a comment. `# this` is one; `#this` only if no node looks like it."""
        if text[0] not in "#%":
            return bool(_COMMENT.match(text))
        if (is_comment := (stated := self.origin.options.comments)) is None:
            is_comment = bool(_COMMENT.match(text)) or text[0] not in self._name_marks
        if is_comment and (stated is None or len(self.comments) < _SAMPLE_ROWS):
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

    def _rows_from(self, offset: int, first_line: int) -> Iterator[Row]:
        (stream := io.BytesIO(self.data)).seek(offset)
        taken: list[int] = []  # the lines of the record in hand, and 0 for the end of the file

        def lines() -> Iterator[str]:
            """Without the blanks and comments between records."""
            for line, text in enumerate(map(bytes.decode, stream), first_line):
                bare = text.strip()
                if taken or (bare and not (bare[0] in "#%/`s" and self._skips(bare, line))):
                    taken.append(line)
                    yield text
            taken.append(0)

        records: Iterator[list[str]] = map(_words, lines())
        if self.delimiter != SPACES:
            records = csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True)
        try:
            for record in records:
                if not taken[-1]:
                    raise csv.Error("a quote that is never closed")
                if len(taken) > 1 and any(map(self._swallowed_rows, record)):
                    raise csv.Error("a quote that is closed only some rows later")
                if any(cells := list(map(clean, record))):
                    yield Row(taken[0], cells)
                taken.clear()
        except csv.Error as error:
            problem = "a quote that is never closed" if "field limit" in str(error) else str(error)
            raise self.error(taken[0], problem) from error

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


def _words(text: str) -> list[str]:
    if text.isascii() and not ('"' in text or "{" in text or "#" in text or "(" in text):
        return text.split()
    return [
        quoted.replace('""', '"') or attributes or word
        for quoted, attributes, comment, word in _WORD.findall(text.replace("\xa0", " ").strip())
        if not comment
    ]


class _Trial(NamedTuple):
    """How the first rows look when they are cut at one character."""

    split: float  # share of rows with more than one cell
    regular: float  # share of rows with the commonest number of cells
    linked: int  # names found in two columns, as the ends of edges are
    listed: list[float]  # for the first columns: share of names that later cells hold or list
    known: int  # rows that name a node of the network
    titled: bool  # whether a row names the two ends of an edge
    stray_quotes: bool
    is_sif: bool  # whether each row is a lone name, or has one of a few kinds second

    def beats(self, other: "_Trial") -> bool:
        """For a character that is less usual: names hold punctuation, and weights commas."""
        is_telling = max(self.listed) >= (0.5 if other.regular == 1 else 0.05)
        if is_telling and not other.listed[0] and self.regular >= other.regular:
            return True  # the other only parts the lists in `Ann,Bo; Cy`
        as_regular = self.regular == other.regular and not other.linked
        return (self.regular > other.regular or as_regular) and self.linked >= max(other.linked, 1)


def _plain_delimiter(data: bytes, origin: Origin) -> str | None:
    """By the user, by Excel's `sep=;`, or by a form of line that leaves no doubt."""
    stated = origin.options.delimiter
    if stated is None:
        if for_excel := re.match(rb'"?sep=([\t -~])"?\n', data):
            return for_excel[1].decode()
        if _TUPLES.match(data):
            return SPACES
        is_sif = origin.suffix == ".sif" or origin.options.layout == "sif"
        if is_sif and (b"\t" in data or re.search(rb"(?m)^\S+ +[\w-]+ +\S+(?: +[^\s,;]+)*$", data)):
            return "\t" if b"\t" in data else SPACES  # as Cytoscape has it
        lists = _NAME_THEN_COLON.match(data)
        is_all = lists and (lists.end() == len(data) or lists[0].count(b":") == 50)
        return ":" if is_all else None
    stated = {name: mark for mark, name in NAMES.items()}.get(stated, stated)
    stated = "\t" if stated == r"\t" else stated
    if len(stated) != 1 or stated in '"\r\n\0' or not stated.isascii():
        option = origin.option("delimiter")
        raise InputError(f"{option} takes one character, tab or space, got {shown(stated)}")
    return stated


def _likeliest_delimiter(cut_at: Callable[[str], Sample], known: Set[str]) -> str:
    """`known` holds the network's nodes, when this is a file about them."""
    trials = {mark: _trial(mark, cut_at(mark), known) for mark in [*NAMES, WHOLE_LINE]}
    if trials["\t"].is_sif and not known:
        return "\t"
    usable = [mark for mark in NAMES if trials[mark].split >= 0.5]
    usable = [mark for mark in usable if trials[mark].titled][:1] or usable
    usable.sort(key=lambda mark: trials[mark].stray_quotes)
    best = usable[0] if usable else max(NAMES, key=lambda mark: trials[mark].split)
    for mark in usable[1:]:
        best = mark if trials[mark].beats(trials[best]) else best
    if not known:
        return best
    return max([WHOLE_LINE, best, *usable], key=lambda mark: trials[mark].known or -(mark != best))


def _trial(mark: str, rows: Sample, known: Set[str]) -> _Trial:
    titled = any(
        end_columns(cells)
        for cells in rows[:TITLE_ROWS]
        if len(cells) < 30 and not re.search("[\t;,|]", "".join(cells))
    )
    later = rows[min(len(rows) // 3, TITLE_ROWS) :]  # past any title
    widths = Counter(len(cells) for cells in later if len(cells) > 1)
    columns = [{cells[at] for cells in later if len(cells) > at} - {""} for at in range(3)]
    return _Trial(
        split=widths.total() / max(len(later), 1),
        regular=max(widths.values(), default=0) / max(len(later), 1),
        linked=len(columns[1] & (columns[0] | columns[2])),
        listed=[_listed(later, at) if mark != SPACES else 0 for at in range(4)],
        known=sum(any(cell in known for cell in cells) for cells in rows),
        titled=titled,
        is_sif=min(widths, default=0) > 2 and 3 * len(columns[1]) <= widths.total(),
        stray_quotes=any('"' in cell for cells in later for cell in cells),
    )


def _listed(rows: Sample, at: int) -> float:
    later = {cell for cells in rows for cell in cells[at + 1 :]}
    pieces = {piece.strip() for cell in later for piece in re.split(r"[;,|\n]", cell)}
    names = {cells[at] for cells in rows if cells[at:] and cells[at]}
    return len(names & (later | pieces)) / max(len(names), 3)
