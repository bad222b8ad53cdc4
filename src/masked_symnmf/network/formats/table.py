"""Rows of text cells, from a delimited file or a sheet."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from masked_symnmf.errors import InputError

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


class Table:
    delimiter: str | None = None
    line_word = "line"

    def __init__(self, file: str, description: str) -> None:
        self.file = file
        self.description = description
        self.notes: list[str] = []
        self.comments: dict[int, Row] = {}  # those met so far that could be a header or a row

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        raise NotImplementedError

    def mentions(self, name: str, after_line: int) -> bool:
        """Whether a later row holds this name."""
        return any(name in row.cells for row in self.rows(after_line + 1))

    def check_comments(self, names: Iterable[object]) -> None:
        """Stop if a line that was skipped as a comment could as well be about these nodes."""

    def accept_comments_above(self, header: Row) -> None:
        """No row of data stands above a header, so those comments are not in doubt."""
        self.comments = {line: row for line, row in self.comments.items() if line > header.line}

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

    def place(self, line: int) -> str:
        return f"{self.file}, {self.line_word} {line}"

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.place(line)}: {problem}")
