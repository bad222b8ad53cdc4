"""A table's rows of data, with the titles of their columns."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import is_number, is_whole
from masked_symnmf.io.source import Source
from masked_symnmf.io.table import Row, Table, blank_margin, usual_width
from masked_symnmf.io.vocabulary import TOTALS
from masked_symnmf.network.wording import counted, examples, shown

_TELLING_ROWS = 10  # fewer rows may count upwards by chance


class Body(NamedTuple):
    table: Table
    header: Row | None
    sample: list[Row]  # the first rows of data

    @classmethod
    def of(cls, table: Table, rows: list[Row], has_header: bool) -> "Body":
        return cls(table, rows[0], rows[1:]) if has_header else cls(table, None, rows)

    @property
    def source(self) -> Source:
        return self.table.source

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

    def has_title(self, title: str) -> bool:
        return title.casefold() in map(str.casefold, self.titles)

    def column(self, at: int) -> list[str]:
        return [row.cell(at) for row in self.sample]

    def values(self, at: int) -> set[str]:
        return set(self.column(at))

    def counts_rows(self, at: int) -> bool:
        counting = ([str(start + row) for row in range(len(self.sample))] for start in (0, 1))
        return len(self.sample) >= _TELLING_ROWS and self.column(at) in counting

    def key(self, at: int) -> str | int:
        """What an option takes to mean this column."""
        is_clear = self.title(at) and self.titles.count(self.title(at)) == 1
        return self.title(at) if is_clear else at + self.table.first_number

    def name_of(self, at: int) -> str:
        return shown(self.key(at))

    def names_of(self, columns: Iterable[int]) -> str:
        return examples(map(self.key, columns), 9)

    def find(self, wanted: str | int, option: str) -> int:
        """The column with this title or number; -1 is the last."""
        text, titles = str(wanted).strip().casefold(), [title.casefold() for title in self.titles]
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
            f"{self.source.name} has no column {shown(wanted)} for {self.source.option(option)}: "
            f"its columns are {by_title}the numbers {first} to {last}"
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
            self.source.say(f"skipped the totals on {self.table.place(held.line)}")
        elif held:
            yield held

    def check_width(self, row: Row, least: int, most: int) -> None:
        option = self.source.option
        if len(row.cells) < least:
            found = f"{len(row.cells)} ({examples(row.cells)})"
            problem = f"too short: expected {least} columns, found {found}"
            if row.line == self.table.head[0].line:
                problem += f". If it is a title, start it with '# ' or pass {option('skip_rows')}"
            raise self.table.error(row.line, problem)
        if len(row.cells) > most and any(row.cells[most:]):
            raise self.table.error(
                row.line,
                f"{row.width} columns where the table has {most} ({examples(row.cells, 5)}). Put "
                f"quotes around a value that holds the separator, or pass {option('delimiter')}",
            )

    def note_ignored(self, used: Iterable[int | None], hint: str = "") -> None:
        if unused := sorted(set(range(blank_margin(self.sample), self.width)).difference(used)):
            listed = self.names_of(unused)
            self.source.say(f"ignored {counted(len(unused), 'column')}: {listed}{hint}")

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
