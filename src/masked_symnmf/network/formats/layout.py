"""Where a table's data begins, and what its columns are called."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats.table import Row, Table
from masked_symnmf.network.wording import counted, examples, shown

TITLE_ROWS = 20
_TELLING_ROWS = 10  # fewer rows may count upwards by chance
TOTALS = frozenset({"total", "totals", "grand total", "sum", "summe", "gesamt"})


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None


class Layout(NamedTuple):
    header: Row | None
    body: list[Row]  # the first rows of data

    @property
    def titles(self) -> list[str]:
        return self.header.cells if self.header else []

    @property
    def width(self) -> int:
        return self.header.width if self.header else usual_width(self.body)

    def column(self, at: int) -> list[str]:
        return [row.cell(at) for row in self.body]

    def counts_rows(self, at: int) -> bool:
        counting = ([str(start + row) for row in range(len(self.body))] for start in (0, 1))
        return len(self.body) >= _TELLING_ROWS and self.column(at) in counting

    def name_of(self, at: int) -> str:
        return shown(self.titles[at]) if self.titles[at:] and self.titles[at] else str(at + 1)


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of cells, less the columns at the end that are blank throughout."""
    counts = Counter(len(row.cells) for row in rows)
    usual = max(counts, key=lambda width: (counts[width], width), default=0)
    return min(usual, max((row.width for row in rows), default=0))


def blank_margin(rows: Sequence[Row]) -> int:
    """The number of empty columns to the left, as when a sheet's table starts in column B."""
    return min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows)


def find_column(table: Table, layout: Layout, wanted: str | int, option: str) -> int:
    titles = [title.casefold() for title in layout.titles]
    text = str(wanted).strip().casefold()
    if isinstance(wanted, str) and text in titles:
        return titles.index(text)
    width = max([layout.width, *(len(row.cells) for row in layout.body)])
    if text.isdecimal() and 1 <= int(text) <= width:
        return int(text) - 1
    named = f"{examples(layout.titles, 12)}, or " if titles else ""
    raise InputError(
        f"{table.file} has no column {shown(wanted)} for {option}: its columns are {named}"
        f"the numbers 1 to {width}"
    )


def note_title(table: Table, first: Row) -> None:
    if above := [row for row in table.head if row.line < first.line]:
        text = shown(" ".join(filter(None, above[0].cells)))
        table.notes.append(f"skipped {counted(len(above), 'title line')} of {table.file}: {text}")
