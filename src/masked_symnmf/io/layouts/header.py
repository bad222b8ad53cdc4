"""Where a table's data begins: below its title, its header and its row of units."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_number, shape
from masked_symnmf.io.layouts.first_row import (
    FirstRow,
    has_title_words,
    heads_numbers,
    is_numbered_like,
)
from masked_symnmf.io.table import TITLE_ROWS, Row, Table, blank_margin, usual_width
from masked_symnmf.io.vocabulary import NODE_WORDS, end_columns, is_numbered, stem
from masked_symnmf.network.wording import examples


class Guess(NamedTuple):
    """Layouts look at it freely. The one that is chosen accepts it, and only then is it said."""

    body: Body
    doubt: InputError | None = None
    units: Row | None = None

    def accept(self) -> Body:
        if self.doubt:
            raise self.doubt
        self.body.announce()
        if self.units:
            table = self.body.table
            table.source.say(f"skipped the units on {table.place(self.units.line)}")
        return self.body


def guess_body(table: Table) -> Guess:
    rows, options = table.head, table.source.options
    titled = None if options.header is False else _titled_row(rows, options.columns or ())
    if titled is not None:
        return _below_header(table, rows[titled:])
    if table.has_header is not False:
        rows = _without_title(rows)
    has_header = table.stated_header
    if has_header is None:
        if commented := commented_header(table, rows):
            return Guess(Body(table, commented, rows))
        first = FirstRow(table, rows, _likely_ends(rows, options.columns or ()))
        if (has_header := first.is_header()) is None:
            either = table.source.option("header", True, False)
            problem = f"{examples(first.pair)} may be a header or an edge: pass {either}"
            return Guess(Body(table, None, rows), table.error(rows[0].line, problem))
    return _below_header(table, rows) if has_header else Guess(Body(table, None, rows))


def _without_title(rows: list[Row]) -> list[Row]:
    start, most = 0, min(TITLE_ROWS, len(rows) - 1)
    while start < most and _is_title(rows[start], rows[start + 1 :]):
        start += 1
    return rows[start:]


def commented_header(table: Table, body: list[Row]) -> Row | None:
    """`#node1 node2 score`, as STRING and SNAP write it."""
    above = [row for row in table.comments.values() if row.line < body[0].line]
    if not above:
        return None
    line, (first, *rest) = max(above)
    cells = [*filter(None, [first.lstrip("#% ")]), *rest]
    if len(cells) == len(rest) < usual_width(body):
        cells = [first, *rest]  # the column of row numbers is called #
    in_body = {cell for row in body for cell in row.cells}
    names_nodes = first[1:].lower() in NODE_WORDS and in_body.isdisjoint(cells)  # `#node,team`
    fits = len(cells) == len(body[0].cells) and any(cells)
    return Row(line, cells) if fits and (end_columns(cells) or names_nodes) else None


def _likely_ends(rows: list[Row], columns: Sequence[str | int]) -> list[int]:
    numbers = [int(at) - 1 for at in columns[:2] if str(at).isdecimal() and len(str(at)) < 9]
    margin = blank_margin(rows)
    return numbers if len(numbers) == 2 and min(numbers) >= 0 else [margin, margin + 1]


def _titled_row(rows: list[Row], columns: Sequence[str | int]) -> int | None:
    """The first row that plainly holds titles, with no edge above it."""
    wanted = {str(at).casefold() for at in columns if not str(at).isdecimal()}
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if wanted and wanted <= {cell.casefold() for cell in row.cells}:
            return index
        if any(map(is_number, row.cells)):
            continue
        below = [other for other in rows[index + 1 :] if other.cells != row.cells]
        ends = _titles_two_ends(row, below) or _titles_a_series(row, below)
        names = {other.cell(at) for other in below for at in ends}
        above = (other for other in rows[:index] if other.width > 1)
        if ends and not any(_is_edge_among(other, names) for other in above):
            return index
    return None


def _titles_two_ends(row: Row, below: list[Row]) -> Sequence[int]:
    """`source,target`, above other names."""
    if not (ends := end_columns(row.cells)):
        return ()
    names = {other.cell(at) for other in below for at in ends}
    fits = not below or abs(row.width - usual_width(below)) <= 1 or row.width == len(below[0].cells)
    is_like_ids = is_numbered_like(row.cells[ends[0]], names) and not heads_numbers(row, below)
    recurs = any(row.cells[at] in names for at in ends)
    return ends if fits and not is_like_ids and not recurs else ()


def _titles_a_series(row: Row, below: list[Row]) -> Sequence[int]:
    """`pupil,choice1,choice2`, above cells that are not called so."""
    numbered = [cell for cell in row.cells[1:] if is_numbered(cell)]
    if row.width < 3 or not below or max(Counter(map(stem, numbered)).values(), default=0) < 2:
        return ()
    cells = {cell for other in below for cell in other.cells} - {""}
    is_like_ids = any(is_numbered_like(title, cells) for title in numbered[:9])
    fits = row.width >= usual_width(below) - 1
    return (0, 1) if fits and not is_like_ids and cells.isdisjoint(row.cells) else ()


def _is_edge_among(row: Row, names: set[str]) -> bool:
    telling_shapes = set(map(shape, names)) - {"w", "w w"}  # a title may be one or two words too
    return row.cells[0] in names or telling_shapes.issuperset(map(shape, row.cells[:2]))


def _is_title(row: Row, below: list[Row]) -> bool:
    filled, width = list(filter(None, row.cells)), usual_width(below)
    names = {cell for other in below for cell in other.cells[:2]}
    if row.cells[0] in names - {""} or (len(filled) > 1 and row.width == width):
        return False
    if len(filled) > width + 1:  # a sentence, cut up at its spaces
        return not is_number(filled[0])
    shapes = {shape(name) for other in below[1:] or below for name in other.cells[:2]}
    if len(filled) > 1 and row.width < width and has_title_words(filled, names):
        return False
    set_apart = below[0].line > row.line + 1 or has_title_words(below[0].cells, set())
    return shape(filled[0]) not in shapes or (set_apart and "9" not in shape(filled[0]))


def _below_header(table: Table, rows: list[Row]) -> Guess:
    header, *sample = rows
    units = sample.pop(0) if len(sample) > 1 and _holds_units(sample[0]) else None
    is_one_short = {len(row.cells) for row in sample} == {len(header.cells) + 1}
    numbers = [row.cells[0] for row in sample]
    if is_one_short and len(sample) > 1 and numbers == list(map(str, range(1, len(sample) + 1))):
        header = Row(header.line, ["", *header.cells])  # R gives its row numbers no title
    return Guess(Body(table, header, sample), units=units)


def _holds_units(row: Row) -> bool:
    """Or the rule below the header of a Markdown table."""
    return not "".join(row.cells[:2]).strip("-:") and not any(map(is_number, row.cells))
