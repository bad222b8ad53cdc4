"""Rows of text cells: what a delimited file, a sheet and a frame have in common."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import is_missing, is_number, is_whole
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.vocabulary import TOTALS, is_called
from masked_symnmf.network.wording import counted, examples, shown

SPACES = " "  # as a delimiter: any run of blanks
TITLE_ROWS = 20  # the most that may stand above a table
TELLING_ROWS = 10  # fewer may show any pattern by chance
_HEAD_ROWS, _HEAD_CELLS = 50, 6000

Coded = tuple[list[str], np.ndarray]  # a column's distinct texts, and each row's place among them


class Row(NamedTuple):
    line: int
    cells: list[str]  # cleaned, and not all blank

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last one that is filled."""
        return next(size for size in range(len(self.cells), 0, -1) if self.cells[size - 1])


class Bulk(NamedTuple):
    """Many rows of pairs, read at once."""

    names: list[str]
    pairs: np.ndarray
    numbers: np.ndarray | None  # of one column
    coded: dict[int, Coded]  # of others
    rest: Iterable[Row] = ()  # the last rows, where totals and footnotes stand


class Table:
    """Rows in memory. A format may make them as they are needed, and improve on the defaults."""

    delimiter: str | None = None
    line_word = "row"
    first_number = 1  # of a column
    has_header: bool | None = None  # a frame knows
    settled_line = 0  # comments up to here are known to be no rows

    def __init__(self, origin: Origin, rows: Sequence[Row] = ()) -> None:
        self.origin, self._rows = origin, rows
        self.comments: dict[int, Row] = {}  # those met so far that could be a header or a row
        self.passes: dict[Any, Any] = {}  # through all the rows, so that none is made twice

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return (row for row in self._rows if row.line >= first_line)

    def in_bulk(
        self, body: "Body", ends: Sequence[int], numbers: int | None, others: Sequence[int]
    ) -> Bulk | None:
        """A faster way through a long list of pairs. None if it is short, or irregular."""
        return None

    def nodes(self, texts: list[str], columns: Sequence[int]) -> list[Any]:
        """What the user calls the nodes that have these texts in these columns."""
        return texts

    def stated_order(self, column: int) -> list[str]:
        """The texts of a column from the least to the greatest, if the format ranks them."""
        return []

    def mentions(self, name: str, after_line: int) -> bool:
        """Whether a later row holds this name."""
        return any(name in row.cells for row in self.rows(after_line + 1))

    def check_comments(self, names: Iterable[object]) -> None:
        """Stop if a line that was skipped as a comment could as well be about these nodes."""

    def require_rows(self) -> None:
        if not self.head:
            raise InputError(f"{self.origin.name} is empty: it has only comments or blank cells")

    def place(self, line: int) -> str:
        return f"{self.origin.name}, {self.line_word} {line}"

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.place(line)}: {problem}")

    @property
    def stated_header(self) -> bool | None:
        """Whether there is a header, if the user or the format says."""
        stated = self.origin.options.header
        return self.has_header if stated is None else stated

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


class Body:
    """A table's rows of data, with the titles of their columns."""

    doubt: InputError | None = None  # about the first row; layouts may look before it is asked

    def __init__(self, table: Table, header: Row | None, sample: list[Row]) -> None:
        self.table, self.origin, self.header = table, table.origin, header
        self.options = table.origin.options
        self.sample = sample  # the first rows of data
        self.titles = header.cells if header else []
        self._margin, self._columns = blank_margin(sample), dict[int, list[str]]()
        self._folded = [title.casefold() for title in self.titles]
        self.width = header.width if header else usual_width(sample)

    @classmethod
    def of(cls, table: Table, rows: list[Row], has_header: bool) -> "Body":
        return cls(table, rows[0], rows[1:]) if has_header else cls(table, None, rows)

    @property
    def is_whole(self) -> bool:
        """Whether the sample has all the rows."""
        return not any(self.table.rows(self.table.head[-1].line + 1))

    def accept(self) -> "Body":
        """Once this is how the table is read: ask what is in doubt, and say what was skipped."""
        if self.doubt:
            raise self.doubt
        table, first = self.table, self.sample[0].line if self.sample else np.inf
        header_line = self.header.line if self.header else 0
        if above := [row for row in table.head if header_line != row.line < first]:
            text = shown(" ".join(filter(None, above[0].cells)))
            skipped = counted(len(above), "title line")
            self.origin.say(f"skipped {skipped} of {self.origin.name}: {text}")
        table.settled_line = header_line  # no row of data stands above it
        return self

    def title(self, at: int) -> str:
        return self.header.cell(at) if self.header else ""

    def has_title(self, title: object) -> bool:
        return str(title).casefold() in self._folded

    def is_called(self, at: int, vocabulary: frozenset[str]) -> bool:
        return is_called(self.title(at), vocabulary)

    def column(self, at: int) -> list[str]:
        if at not in self._columns:
            self._columns[at] = [row.cell(at) for row in self.sample]
        return self._columns[at]

    def values(self, *columns: int) -> set[str]:
        return set().union(*map(self.column, columns))

    def filled(self, at: int) -> list[str]:
        return [cell for cell in self.column(at) if not is_missing(cell)]

    def answers(self, at: int) -> set[str]:
        return set(map(str.casefold, self.filled(at)))

    def holds(self, at: int, kind: Callable[[str], object]) -> bool:
        """Whether the column has cells of this kind, and no others."""
        return bool(filled := self.filled(at)) and all(map(kind, filled))

    def others(self, *taken: int | None) -> list[int]:
        return [at for at in range(self._margin, self.width) if at not in (*taken, self.wave)]

    @cached_property
    def wave(self) -> int | None:
        """The column of waves is always stated, and is not there to be given another role."""
        wanted = self.options.wave
        return None if wanted is None or wanted == "none" else self.find(wanted, "wave")

    def counts_rows(self, at: int) -> bool:
        counting = ([str(start + row) for row in range(len(self.sample))] for start in (0, 1))
        return len(self.sample) >= TELLING_ROWS and self.column(at) in counting

    def key(self, at: int) -> str | int:
        """What an option takes to mean this column."""
        title = self.title(at)
        is_clear = title and "," not in title and self.find(title, "columns") == at
        return title if is_clear and title != "none" else at + self.table.first_number

    def names_of(self, *columns: int) -> str:
        return examples(map(self.key, columns), 9)

    def find(self, wanted: str | int, option: str) -> int:
        """The column with this title or number; -1 is the last."""
        text, titles = str(wanted).strip().casefold(), self._folded
        if isinstance(wanted, str) and text in titles:
            return titles.index(text)
        if text == "-1":
            return self.width - 1
        first = self.table.first_number
        last = first + max([self.width, *(len(row.cells) for row in self.sample)]) - 1
        if is_whole(text) and first <= int(text) <= last:
            return int(text) - first
        by_title = f"{examples(self.titles, 12)}, or " if titles else ""
        raise InputError(
            f"{self.origin.name} has no column {shown(wanted)} for {self.origin.option(option)}: "
            f"its columns are {by_title}the numbers {first} to {last}"
        )

    def stated(self, option: str) -> list[int]:
        """The columns that an option lists."""
        return [self.find(wanted, option) for wanted in getattr(self.options, option) or ()]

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
            self.origin.say(f"skipped the totals on {self.table.place(held.line)}")
        elif held:
            yield held

    def check_width(self, row: Row, least: int, most: int) -> None:
        option = self.origin.option
        if len(row.cells) < least:
            found = f"{len(row.cells)} ({examples(row.cells)})"
            problem = f"too short: expected {least} columns, found {found}"
            if row.line == self.table.head[0].line:
                problem += f". If it is a title, start it with '# ' or pass {option('skip_rows')}"
            raise self.table.error(row.line, problem)
        if len(row.cells) > most and any(row.cells[most:]):
            problem = f"{row.width} columns where the table has {most} ({examples(row.cells, 5)})"
            remedy = "Put quotes around a value that holds the separator"
            raise self.table.error(row.line, f"{problem}. {remedy}, or pass {option('delimiter')}")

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
    """The commonest number of cells, without the columns at the end that are blank throughout."""
    counts = Counter(len(row.cells) for row in rows)
    usual = max(counts, key=lambda width: (counts[width], width), default=0)
    return min(usual, max((row.width for row in rows), default=0))


def blank_margin(rows: Sequence[Row]) -> int:
    """The number of empty columns to the left, as when a sheet's table starts in column B."""
    if any(row.cells[0] for row in rows):
        return 0
    return min((next(at for at, cell in enumerate(row.cells) if cell) for row in rows), default=0)
