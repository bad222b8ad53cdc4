"""Rows of text cells: what a delimited file, a sheet and a frame have in common."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.source import Source
from masked_symnmf.network.wording import counted, shown

if TYPE_CHECKING:
    from masked_symnmf.io.body import Body

TITLE_ROWS = 20  # the most that may stand above a table
_HEAD_ROWS, _HEAD_CELLS = 50, 6000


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

    @property
    def stated_header(self) -> bool | None:
        """Whether there is a header, if the user or the format says."""
        stated = self.source.options.header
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

    def note_title(self, first: Row) -> None:
        if above := [row for row in self.head if row.line < first.line]:
            text = shown(" ".join(filter(None, above[0].cells)))
            name = self.source.name
            self.source.say(f"skipped {counted(len(above), 'title line')} of {name}: {text}")


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of cells, without the columns at the end that are blank throughout."""
    counts = Counter(len(row.cells) for row in rows)
    usual = max(counts, key=lambda width: (counts[width], width), default=0)
    return min(usual, max((row.width for row in rows), default=0))


def blank_margin(rows: Sequence[Row]) -> int:
    """The number of empty columns to the left, as when a sheet's table starts in column B."""
    return min((next(at for at, cell in enumerate(row.cells) if cell) for row in rows), default=0)
