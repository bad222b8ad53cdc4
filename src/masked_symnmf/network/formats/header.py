"""Telling the title and the header of an edge list from its first edge.

The evidence, strongest first: names that come back as nodes are nodes; titles use certain words,
and stand above numbers; ids resemble each other. Where that leaves doubt, the user is asked.
"""

from collections import Counter
from collections.abc import Sequence

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats.cells import is_missing, is_number, shape
from masked_symnmf.network.formats.layout import (
    TITLE_ROWS,
    Layout,
    blank_margin,
    note_title,
    usual_width,
)
from masked_symnmf.network.formats.table import Row, Table
from masked_symnmf.network.vocabulary import NODE_WORDS, WEIGHT_WORDS, end_columns, is_called
from masked_symnmf.network.wording import examples

_COLUMN_STEMS = {"v", "x", "col", "column", "var"}  # as in R's V1 and V2
_COMMON_SHARE = 0.2  # of edges whose nodes occur nowhere else, for one more to be no surprise


def edge_layout(table: Table, header: bool | None, columns: Sequence[str | int] | None) -> Layout:
    rows = table.head
    if not rows:
        raise InputError(f"{table.file} is empty: it has only comments or blank cells")
    start = None if header is False else _titled_row(rows, columns or ())
    if start is not None:
        header = True
    else:
        start = 0
        while start < min(TITLE_ROWS, len(rows) - 1) and _is_title(rows[start], rows[start + 1 :]):
            start += 1
    note_title(table, rows[start])
    rows = rows[start:]
    if header is None:
        if commented := commented_header(table, rows):
            return Layout(commented, rows)
        numbers = [int(at) - 1 for at in columns or () if str(at).isdecimal()]
        margin = blank_margin(rows)
        header = _is_header(table, rows, numbers if len(numbers) == 2 else [margin, margin + 1])
    return _below_header(table, rows[0], rows[1:]) if header else Layout(None, rows)


def _titled_row(rows: list[Row], columns: Sequence[str | int]) -> int | None:
    """The first row that names the two ends of an edge, with no edge above it."""
    wanted = {str(at).casefold() for at in columns if not str(at).isdecimal()}
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if wanted and wanted <= {cell.casefold() for cell in row.cells}:
            return index
        ends = end_columns(row.cells)
        if ends is None or any(map(is_number, row.cells)):
            continue
        below = [other for other in rows[index + 1 :] if other.cells != row.cells]
        names = {other.cell(at) for other in below for at in ends}
        fits = (
            not below
            or abs(row.width - usual_width(below)) <= 1
            or row.width == len(below[0].cells)
        )
        if not fits or any(row.cells[at] in names for at in ends):
            continue
        if _is_numbered_like(row.cells[ends[0]], names) and not _heads_numbers(row, below):
            continue
        above = (other for other in rows[:index] if other.width > 1)
        if not any(other.cells[0] in names or _has_ids_like(other, names) for other in above):
            return index
    return None


def _is_numbered_like(title: str, names: set[str]) -> bool:
    """`node1` above `node3` is a node."""
    stem = title.rstrip("0123456789")
    return stem != title and any(name.rstrip("0123456789") == stem for name in names)


def _has_ids_like(row: Row, names: set[str]) -> bool:
    return {shape(cell) for cell in row.cells[:2]} <= set(map(shape, names)) - {"w", "w w"}


def _is_title(row: Row, below: list[Row]) -> bool:
    filled, width = list(filter(None, row.cells)), usual_width(below)
    names = {cell for other in below for cell in other.cells[:2]}
    if row.cells[0] in names - {""} or (len(filled) > 1 and row.width == width):
        return False
    if len(filled) > width + 1:  # a sentence, cut up at its spaces
        return not is_number(filled[0])
    shapes = {shape(name) for other in below[1:] or below for name in other.cells[:2]}
    if len(filled) > 1 and row.width < width and _has_title_words(filled, names):
        return False
    set_apart = below[0].line > row.line + 1 or _has_title_words(below[0].cells, names=set())
    return shape(filled[0]) not in shapes or (set_apart and "9" not in shape(filled[0]))


def _has_title_words(cells: Sequence[str], names: set[str]) -> bool:
    return any(
        is_called(cell, NODE_WORDS | WEIGHT_WORDS) and cell not in names and "9" not in shape(cell)
        for cell in cells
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
    others = [cell for at, cell in enumerate(first.cells) if at not in ends]
    if not below:
        return all(_has_title_words([name], set()) for name in pair)
    if not first.cells[0] and first.width > 2 and any(row.cells[0] for row in below):
        return True  # above the row numbers of pandas or R
    counts = Counter(row.cell(at) for row in below for at in ends)
    names, above_numbers = set(counts), _heads_numbers(first, below)
    doubt = table.error(
        first.line, f"{examples(pair)} may be a header or an edge: pass --header yes or --header no"
    )
    if first.cells == list(map(str, range(first.width))) and not any(map(is_number, names)):
        raise doubt  # how pandas titles unnamed columns
    has_numbers, shapes = any(map(is_number, first.cells)), set(map(shape, names))
    if not has_numbers and _has_title_words(others, names) and above_numbers:
        return True
    if has_numbers and (others or is_number(pair[0]) or shapes.issuperset(map(shape, pair))):
        return False
    if not names.isdisjoint(pair) or any(table.mentions(name, rows[-1].line) for name in pair):
        return False
    if has_numbers:
        if len(below) < TITLE_ROWS:
            return False
        raise doubt  # a title such as `Friendships, 2024`
    stem = pair[0].removesuffix("1")
    if pair == [f"{stem}1", f"{stem}2"] and not _is_numbered_like(pair[0], names):
        if stem.lower() in _COLUMN_STEMS or len(stem) > 3 or above_numbers:
            return True
        raise doubt

    alike = shapes.intersection(map(shape, pair))
    if any(set(form) - set("aw _") for form in alike) or any(map(is_missing, pair)):
        return False
    if _has_title_words(first.cells, names):
        return True
    if "a" in alike and "".join(pair).lower() not in ("uv", "ij"):
        return False
    if all("9" in form for form in shapes) and not any("9" in shape(name) for name in pair):
        return True
    lone = sum(all(counts[row.cell(at)] == 1 for at in ends) for row in below)
    if (
        lone > _COMMON_SHARE * len(below)
        and len(below) < TITLE_ROWS
        and (alike or not above_numbers)
    ):
        return False
    if above_numbers:
        return True
    raise doubt


def _below_header(table: Table, header: Row, body: list[Row]) -> Layout:
    table.accept_comments_above(header)
    if len(body) > 1 and _holds_units(body[0]):
        table.notes.append(f"skipped the units on {table.place(body[0].line)}")
        body = body[1:]
    widths = {len(row.cells) for row in body}
    if widths == {len(header.cells) + 1} and all(row.cells[0].isdecimal() for row in body):
        counts_rows = [int(row.cells[0]) for row in body] == list(range(1, len(body) + 1))
        if counts_rows and len(body) > 1:  # R's write.table gives row numbers no title
            header = Row(header.line, ["", *header.cells])
    return Layout(header, body)


def _holds_units(row: Row) -> bool:
    """Or the rule below the header of a Markdown table."""
    return not "".join(row.cells[:2]).strip("-:") and not any(map(is_number, row.cells))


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
    if len(cells) == len(body[0].cells) and (end_columns(cells) or names_nodes):
        del table.comments[line]
        return Row(line, cells)
    return None
