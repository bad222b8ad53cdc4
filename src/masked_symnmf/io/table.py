"""Rows of text cells: what a delimited file, a sheet and a frame have in common."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import is_number
from masked_symnmf.io.source import Source
from masked_symnmf.io.vocabulary import TOTALS
from masked_symnmf.network.wording import counted, examples, shown

TITLE_ROWS = 20  # the most that may stand above a table
_HEAD_ROWS, _HEAD_CELLS = 50, 6000
_TELLING_ROWS = 10  # fewer rows may count upwards by chance


class Row(NamedTuple):
    line: int
    cells: list[str]  # cleaned, and not all blank

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last one that is filled."""
        return next(size for size in range(len(self.cells), 0, -1) if self.cells[size - 1])


class PairColumns(NamedTuple):
    source: int
    target: int
    weight: int | None = None


class Bulk(NamedTuple):
    """Many rows of pairs, read at once."""

    names: list[str]
    pairs: np.ndarray
    weights: np.ndarray | None
    rest: Iterable[Row]  # the last rows, where totals and footnotes stand


class Table:
    """A format gives `rows`. The other methods have plain defaults, which it may improve on."""

    delimiter: str | None = None
    line_word = "line"
    first_number = 1  # of a column
    has_header: bool | None = None  # a frame knows
    settled_line = 0  # comments up to here are known to be no rows

    def __init__(self, source: Source, description: str) -> None:
        self.source = source
        self.description = description
        self.comments: dict[int, Row] = {}  # those met so far that could be a header or a row

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        raise NotImplementedError

    def in_bulk(self, body: "Body", columns: PairColumns) -> Bulk | None:
        """A faster way through a long list of pairs. None if it is short, or irregular."""
        return None

    def nodes(self, texts: list[str]) -> list[Any]:
        """What the user calls the nodes with these texts."""
        return texts

    def mentions(self, name: str, after_line: int) -> bool:
        """Whether a later row holds this name."""
        return any(name in row.cells for row in self.rows(after_line + 1))

    def check_comments(self, names: Iterable[object]) -> None:
        """Stop if a line that was skipped as a comment could as well be about these nodes."""

    def place(self, line: int) -> str:
        return f"{self.source.name}, {self.line_word} {line}"

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.place(line)}: {problem}")

    @cached_property
    def head(self) -> list[Row]:
        """Enough rows to tell how the table is laid out."""
        head, cells = [], 0
        for row in self.rows():
            head.append(row)
            cells += len(row.cells)
            if len(head) >= _HEAD_ROWS and cells >= _HEAD_CELLS:
                break
        return head

    def note_title(self, first: Row) -> None:
        if above := [row for row in self.head if row.line < first.line]:
            text = shown(" ".join(filter(None, above[0].cells)))
            name = self.source.name
            self.source.say(f"skipped {counted(len(above), 'title line')} of {name}: {text}")


class Body(NamedTuple):
    """Where a table's data begins, and what its columns are called."""

    table: Table
    header: Row | None
    sample: list[Row]  # the first rows of data

    @property
    def titles(self) -> list[str]:
        return self.header.cells if self.header else []

    @property
    def description(self) -> str:
        table = self.table
        if table.has_header is not None:
            return table.description
        header = f"header on {table.line_word} {self.header.line}" if self.header else "no header"
        return f"{table.description}, {header}"

    @property
    def width(self) -> int:
        return self.header.width if self.header else usual_width(self.sample)

    def announce(self) -> None:
        """Once this is how the table is read: say what was skipped above."""
        self.table.note_title(self.header or self.sample[0])
        if self.header:  # no row of data stands above it, so those comments are not in doubt
            self.table.settled_line = self.header.line

    def title(self, at: int) -> str:
        return self.header.cell(at) if self.header else ""

    def column(self, at: int) -> list[str]:
        return [row.cell(at) for row in self.sample]

    def counts_rows(self, at: int) -> bool:
        counting = ([str(start + row) for row in range(len(self.sample))] for start in (0, 1))
        return len(self.sample) >= _TELLING_ROWS and self.column(at) in counting

    def key(self, at: int) -> str | int:
        """What an option takes to mean this column."""
        is_clear = self.title(at) and self.titles.count(self.title(at)) == 1
        return self.title(at) if is_clear else at + self.table.first_number

    def name_of(self, at: int) -> str:
        return shown(self.key(at))

    def find(self, wanted: str | int, option: str) -> int:
        """The column with this title or number; -1 is the last."""
        titles, first = [title.casefold() for title in self.titles], self.table.first_number
        text = str(wanted).strip().casefold()
        if isinstance(wanted, str) and text in titles:
            return titles.index(text)
        width = max([self.width, *(len(row.cells) for row in self.sample)])
        if text == "-1":
            return self.width - 1
        if text.isdecimal() and len(text) < 9 and 0 <= int(text) - first < width:
            return int(text) - first
        source, named = self.table.source, f"{examples(self.titles, 12)}, or " if titles else ""
        raise InputError(
            f"{source.name} has no column {shown(wanted)} for {source.option(option)}: "
            f"its columns are {named}the numbers {first} to {width + first - 1}"
        )

    def rows(self, rest: Iterable[Row] | None = None) -> Iterator[Row]:
        """All the rows of data, or those among `rest`: no repeated header, and no totals."""
        if rest is None:
            rest = self.table.rows(self.sample[0].line) if self.sample else ()
        titles, held = self.titles, None  # one row behind, to know the last
        for row in rest:
            if held:
                yield held
            held = None if row.cells == titles else row
        if held and self._holds_totals(held):
            self.table.source.say(f"skipped the totals on {self.table.place(held.line)}")
        elif held:
            yield held

    def check_width(self, row: Row, least: int, most: int) -> None:
        option = self.table.source.option
        if len(row.cells) < least:
            problem = f"too short: expected {least} columns, found {len(row.cells)}"
            hint = f". If it is a title, start it with '# ' or pass {option('skip_rows')}"
            is_first = row.line == self.table.head[0].line
            raise self.table.error(row.line, f"{problem} ({examples(row.cells)}){hint * is_first}")
        if len(row.cells) > most and any(row.cells[most:]):
            raise self.table.error(
                row.line,
                f"{row.width} columns where the table has {most} ({examples(row.cells, 5)}). Put "
                f"quotes around a value that holds the separator, or pass {option('delimiter')}",
            )

    def note_ignored(self, used: Iterable[int | None], hint: str = "") -> None:
        skipped = sorted(set(range(blank_margin(self.sample), self.width)).difference(used))
        if unused := list(map(self.name_of, skipped)):
            listed = ", ".join(unused[:9]) + ", ..." * (len(unused) > 9)
            self.table.source.say(f"ignored {counted(len(unused), 'column')}: {listed}{hint}")

    def place_of(self, text: str, at: int | None = None) -> str:
        """Of the first row with this text, in the column if one is given."""
        rows = self.table.rows(self.sample[0].line)
        found = (row for row in rows if text in (row.cells if at is None else [row.cell(at)]))
        return self.table.place(next(found, self.sample[0]).line)

    def _holds_totals(self, last: Row) -> bool:
        if last.cells[0].lower().rstrip(":") not in TOTALS:
            return False
        names_another = last.cell(1) and not is_number(last.cell(1))
        comes_twice = any(last.cells[0] in row.cells for row in self.sample if row != last)
        return not (names_another or comes_twice)


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of cells, less the columns at the end that are blank throughout."""
    counts = Counter(len(row.cells) for row in rows)
    usual = max(counts, key=lambda width: (counts[width], width), default=0)
    return min(usual, max((row.width for row in rows), default=0))


def blank_margin(rows: Sequence[Row]) -> int:
    """The number of empty columns to the left, as when a sheet's table starts in column B."""
    return min((next(at for at, cell in enumerate(row.cells) if cell) for row in rows), default=0)
