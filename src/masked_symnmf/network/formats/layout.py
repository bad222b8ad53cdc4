"""Where a table's data begins, and whether a header stands above it."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats.cells import is_missing, is_number, shape
from masked_symnmf.network.formats.table import Row, Table
from masked_symnmf.network.vocabulary import (
    NODE_WORDS,
    WEIGHT_WORDS,
    end_columns,
    is_called,
    words,
)
from masked_symnmf.network.wording import counted, examples, shown

TITLE_ROWS = 20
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

    def name_of(self, at: int) -> str:
        return shown(self.titles[at]) if self.titles[at:] and self.titles[at] else str(at + 1)


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of cells, less the columns at the end that are blank throughout."""
    counts = Counter(len(row.cells) for row in rows)
    usual = max(counts, key=lambda width: (counts[width], width), default=0)
    return min(usual, max((row.width for row in rows), default=0))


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


def edge_layout(table: Table, header: bool | None, columns: Sequence[str | int] | None) -> Layout:
    rows = table.head
    if not rows:
        raise InputError(f"{table.file} is empty: it has only comments or blank cells")
    start = None if header is False else _titled_row(table, columns)
    has_header = start is not None
    if start is None:
        start = 0
        while start < min(TITLE_ROWS, len(rows) - 1) and _is_title(rows[start], rows[start + 1 :]):
            start += 1
        numbers = [int(at) - 1 for at in columns or () if str(at).isdecimal()]
        ends = numbers if len(numbers) == 2 else [0, 1]
        has_header = _is_header(table, rows[start:], ends) if header is None else header
    note_title(table, rows[start])
    if has_header:
        return _with_row_numbers(Layout(rows[start], rows[start + 1 :]))
    return Layout(None if header is False else _commented_header(table, rows[start:]), rows[start:])


def _titled_row(table: Table, columns: Sequence[str | int] | None) -> int | None:
    """The first row that names the two ends of an edge, unless those names are nodes."""
    rows = table.head
    wanted = {str(at).casefold() for at in columns or () if not str(at).isdecimal()}
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if wanted and wanted <= {cell.casefold() for cell in row.cells}:
            return index
        ends = end_columns(row.cells)
        if ends is None or any(map(is_number, row.cells)):
            continue
        below = [other for other in rows[index + 1 :] if other.cells != row.cells]
        names = {other.cell(at) for other in below for at in ends}
        above = {cell for other in rows[:index] for cell in other.cells if cell}
        stems = {tuple(words(name)[:-1]) for name in names}  # node1, node2 above node3, node4
        numbered = (
            len(words(row.cells[ends[0]])) > 1 and tuple(words(row.cells[ends[0]])[:-1]) in stems
        )
        titles = {row.cells[at] for at in ends}
        if index and (
            row.width < usual_width(below) - 1 or _is_data(rows[index - 1], below, above, names)
        ):
            continue
        if not titles & names and not (
            numbered and row.cells[ends[0]][-1].isdigit() and not _heads_numbers(row, below)
        ):
            return index
    return None


def _is_data(row: Row, below: list[Row], above: set[str], names: set[str]) -> bool:
    """Whether the rows above a would-be header are edges themselves."""
    return row.width > 1 and any(not is_number(cell) for cell in above & names)


def _is_title(row: Row, below: list[Row]) -> bool:
    filled = [cell for cell in row.cells if cell]
    width = usual_width(below)
    if len(filled) > 1 and width - 1 <= row.width <= width:
        after_gap = below[0].line > row.line + 1 or row.cells[0].endswith(":")
        if not (after_gap and row.width < width):
            return False
    names = {cell for other in below for cell in other.cells[:2]}
    if row.cells[0] in names:
        return False
    shapes = {shape(name) for other in below[1:] or below for name in other.cells[:2]}
    set_apart = below[0].line > row.line + 1 or _names_columns(below[0], names=set())
    wordy = len(filled) > width + 1 and not any(cell in names for cell in filled[:2])
    return set_apart or wordy or shape(filled[0]) not in shapes


def _names_columns(row: Row, names: set[str]) -> bool:
    vocabulary = NODE_WORDS | WEIGHT_WORDS
    return any(
        is_called(cell, vocabulary) and cell not in names and not any(map(str.isdigit, cell))
        for cell in row.cells
    )


def _heads_numbers(row: Row, below: list[Row]) -> bool:
    """Whether the row has a word above a column of numbers."""
    for at, cell in enumerate(row.cells):
        column = [other.cell(at) for other in below[:100] if not is_missing(other.cell(at))]
        if not is_missing(cell) and not is_number(cell) and column and all(map(is_number, column)):
            return True
    return False


def _is_header(table: Table, rows: list[Row], ends: list[int]) -> bool:
    first, below = rows[0], [row for row in rows[1:] if row.cells != rows[0].cells]
    pair = [first.cell(at) for at in ends]
    if not below:
        return all(is_called(name, NODE_WORDS) and "9" not in shape(name) for name in pair)
    if not first.cells[0] and first.width > 2:  # above the row numbers of pandas or R
        return True
    counts = Counter(row.cell(at) for row in below for at in ends)
    others = [cell for at, cell in enumerate(first.cells) if at not in ends]
    if any(name in counts or is_number(name) for name in pair) or any(map(is_number, others)):
        return (
            _names_columns(Row(0, others), set(counts))
            and _heads_numbers(first, below)
            and not any(map(is_number, first.cells))
        )
    shapes = set(map(shape, counts))
    alike = [shape(name) in shapes for name in pair]
    coded = any(
        like and set(shape(name)) & {"9", "a"} for name, like in zip(pair, alike, strict=True)
    )
    if _names_columns(Row(0, others) if coded else first, set(counts)):
        return True
    if coded or any(table.mentions(name, first.line) for name in pair if len(rows) > 50):
        return False
    if not any(alike) and (len(shapes) == 1 or _heads_numbers(first, below)):
        return True
    # A first row whose nodes never return is odd only where nodes usually do return.
    lone = sum(all(counts[row.cell(at)] == 1 for at in ends) for row in below) / len(below)
    if lone > 0.2 and len(rows) <= 50:
        return False
    if _heads_numbers(first, below):
        return True
    raise table.error(
        first.line,
        f"{examples(pair)} may be a header or an edge: pass --header yes or --header no",
    )


def _with_row_numbers(layout: Layout) -> Layout:
    """R's write.table gives the column of row numbers no title at all."""
    assert layout.header is not None
    numbered = layout.column(0) == [str(number + 1) for number in range(len(layout.body))]
    if numbered and {len(row.cells) for row in layout.body} == {len(layout.titles) + 1}:
        return Layout(Row(layout.header.line, ["", *layout.titles]), layout.body)
    return layout


def _commented_header(table: Table, body: list[Row]) -> Row | None:
    """`#node1 node2 score`, as STRING and SNAP write it."""
    above = [row for row in table.comments.values() if row.line < body[0].line]
    if not above:
        return None
    line, (first, *rest) = max(above)
    cells = [*filter(None, [first.lstrip("#% ")]), *rest]
    if len(cells) == len(rest) and len(cells) < usual_width(body):
        cells = [first, *rest]  # the column of row numbers is called #
    if len(cells) == len(body[0].cells) and end_columns(cells):
        del table.comments[line]
        return Row(line, cells)
    return None
