"""Files about a network's nodes: lists of nodes, lists of pairs, and a value for each node."""

from collections.abc import Set

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats.cells import is_missing, is_number, lookalike_warning, shape
from masked_symnmf.network.formats.edges import data_rows, read_pairs
from masked_symnmf.network.formats.header import commented_header
from masked_symnmf.network.formats.layout import (
    TITLE_ROWS,
    Columns,
    Layout,
    blank_margin,
    find_column,
    note_title,
    usual_width,
)
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.formats.table import Row, Table
from masked_symnmf.network.vocabulary import GROUP_WORDS, NODE_WORDS, end_columns, is_called
from masked_symnmf.network.wording import counted, examples, shown

_SAMPLED_NAMES = 5000
_FEW_COLUMNS = 10  # a wider table with no header holds features, and its label may be anywhere
_YES, _NO = {"yes", "y", "true", "1"}, {"no", "n", "false", "0"}


def read_nodes(table: Table, known: Set[str], options: ReadOptions, all_count: bool) -> list[str]:
    """The ids in a list. With `all_count`, being listed is a claim that no column may deny."""
    rows = table.head
    if len(rows) == 1 and sum(cell in known for cell in rows[0].cells) > 1:
        return list(filter(None, rows[0].cells))
    layout = _layout(table, known, options.header, 1)
    (at,) = _node_columns(layout, known, 1)
    for other in set(range(layout.width)) - {at} if all_count else ():
        values = {cell.lower() for cell in layout.column(other)}
        if values <= _YES | _NO | {""} and values & _YES and values - _YES:
            raise InputError(
                f"{table.file}: column {layout.name_of(other)} says yes for some nodes and no for "
                "others. List only the nodes that were surveyed"
            )
        if not layout.header and values <= known and len(values) == len(layout.body) > 1:
            raise InputError(f"{table.file} has several nodes on a line: list one on each")
    nodes = [_node(table, layout, row, at, known) for row in data_rows(table, layout, at + 1)]
    table.check_comments(())
    return nodes


def read_node_pairs(table: Table, known: Set[str], options: ReadOptions) -> list[tuple[str, str]]:
    if table.head and not table.head[0].cells[0] and len(set(table.head[0].cells) & set(known)) > 2:
        raise InputError(
            f"{table.file} is a matrix: list one pair on each line, or leave the cells of unknown "
            "pairs blank in the network's own matrix"
        )
    layout = _layout(table, known, options.header, 2)
    source, target = end_columns(layout.titles) or _node_columns(layout, known, 2)
    if not layout.body:
        return []
    listing = read_pairs(table, layout, Columns(source, target, None), None)
    names = [_unescaped(name, known) for name in listing.names]
    return [(names[one], names[other]) for one, other in listing.pairs.tolist()]


def read_node_values(table: Table, known: Set[str], options: ReadOptions) -> dict[str, str | None]:
    """Each node's group or label, None where that is blank or NA."""
    layout = _layout(table, known, options.header, 2)
    if not layout.body:
        raise InputError(f"{table.file} has a header but no nodes")
    (at,) = _node_columns(layout, known, 1)
    if options.columns:
        of_node, wanted = options.columns
        at = find_column(table, layout, of_node, "its nodes") if of_node else at
        of_value = find_column(
            table, layout, layout.width if wanted in (-1, "-1") else wanted, "its values"
        )
    else:
        of_value = _value_column(table, layout, at)

    values: dict[str, str | None] = {}
    for row in data_rows(table, layout, max(at, of_value) + 1):
        name, text = _node(table, layout, row, at, known), row.cells[of_value]
        value = None if is_missing(text) else text
        if values.setdefault(name, value) != value:
            raise table.error(
                row.line,
                f"{shown(name)} has {shown(text)} here, but {shown(values[name] or '')} above",
            )
    table.check_comments(values.values())
    table.notes += lookalike_warning(
        sorted(set(filter(None, values.values()))), f"values in {table.file}"
    )
    if layout.width > 2:
        table.notes.append(
            f"took the values in {table.file} from column {layout.name_of(of_value)}"
        )
    if blanks := sum(value is None for value in values.values()):
        table.notes.append(f"{table.file} has a blank or NA for {counted(blanks, 'node')}")
    return values


def _node(table: Table, layout: Layout, row: Row, at: int, known: Set[str]) -> str:
    if not row.cells[at]:
        raise table.error(row.line, f"no node in column {layout.name_of(at)}")
    return _unescaped(row.cells[at], known)


def _unescaped(name: str, known: Set[str]) -> str:
    """Our own tables put an apostrophe before a name that looks like a formula."""
    return name[1:] if name[0] == "'" and name not in known and name[1:] in known else name


def _node_columns(layout: Layout, known: Set[str], count: int) -> list[int]:
    """The columns that name the most nodes; among near equals, those with a fitting title."""
    columns = range(max(layout.width, count))
    if not layout.header:
        margin = blank_margin(layout.body)
        if count == 1 and layout.width > margin + 2 and layout.counts_rows(margin):
            beside = set(layout.column(margin + 1))
            margin += len(beside) == len(layout.body) < 2 * len(beside & set(known))
        return list(range(margin, margin + count))
    titled = [at for at in columns if layout.header.cell(at)]
    hits = {at: len(set(layout.column(at)) & set(known)) for at in titled}
    good = [at for at in titled if 2 * hits[at] >= max(hits.values())]
    good.sort(key=lambda at: not is_called(layout.titles[at], NODE_WORDS))
    if not any(hits.values()) and any(cell in known for cell in layout.column(0)):
        good = []
    return sorted([*good, *(at for at in columns if at not in good)][:count])


def _value_column(table: Table, layout: Layout, of_node: int) -> int:
    others = [at for at in range(max(layout.width, 2)) if at != of_node]
    if not layout.header:
        others = [of_node + 1]
    if not layout.header and layout.width > _FEW_COLUMNS:
        raise InputError(
            f"{table.file} has {layout.width:,} columns and no header: give the number of the one "
            "that is meant with --group-column or --label-column (-1 is the last)"
        )
    if len(others) == 1:
        return others[0]
    others = [at for at in others if layout.titles[at]] or others
    named = [at for at in others if is_called(layout.titles[at], GROUP_WORDS)]
    if len(named) > 1:
        raise InputError(
            f"{table.file}: cannot tell which of {examples(layout.titles[at] for at in named)} is "
            "meant: name it with --group-column or --label-column"
        )
    return (named or others)[0]


def _layout(table: Table, known: Set[str], header: bool | None, needed: int) -> Layout:
    rows = table.head
    if not rows:
        raise InputError(f"{table.file} is empty: it has only comments or blank cells")
    shapes = set(map(shape, sorted(known)[:: len(known) // _SAMPLED_NAMES + 1]))
    shapes = shapes or {shape(row.cells[0]) for row in rows[len(rows) // 2 :]}
    first_known = next(
        (at for at, row in enumerate(rows) if any(cell in known for cell in row.cells[:9])),
        len(rows) // 2 + 1,
    )
    above = rows[: min(first_known, TITLE_ROWS)]
    width = max(usual_width(rows[len(above) :]), needed)
    titled = [at for at, row in enumerate(above) if _names_columns(row, shapes, known, width)]
    if titled and header is not False:
        start = titled[-1]
    else:
        start = 0
        while start < min(len(above), len(rows) - 1) and _is_title(
            rows[start : start + 2], width, shapes
        ):
            start += 1
        if commented := commented_header(table, rows[start:]):
            return Layout(commented, rows[start:])
        margin = blank_margin(rows[start:])
        filled = [Row(line, cells[margin:]) for line, cells in rows[start:]]
        if not _is_header(table, filled, known, shapes, header):
            note_title(table, rows[start])
            return Layout(None, rows[start:])
    note_title(table, rows[start])
    table.accept_comments_above(rows[start])
    table.notes.append(f"took {examples(rows[start].cells)} as the header of {table.file}")
    return Layout(rows[start], rows[start + 1 :])


def _names_columns(row: Row, shapes: set[str], known: Set[str], width: int) -> bool:
    if row.width < width or any(map(is_number, row.cells)):
        return False
    first = next(filter(None, row.cells))
    if "9" in shape(first) and shape(first) in shapes and not end_columns(row.cells):
        return False  # node17, not in any edge
    titles = [cell for cell in row.cells if len(cell.split()) <= 3]
    return any(is_called(cell, NODE_WORDS) for cell in titles) or (
        width > 1
        and any(is_called(cell, GROUP_WORDS) for cell in titles)
        and shape(first) not in shapes
    )


def _is_title(rows: list[Row], width: int, shapes: set[str]) -> bool:
    row, following = rows
    text = " ".join(filter(None, row.cells))
    if row.width < width and is_called(text, GROUP_WORDS):
        return True
    if shape(text) in shapes or shape(row.cells[0]) in shapes - {"w"}:
        return False
    return (
        row.width != width or following.line > row.line + 1 or (width == 1 and text.count(" ") > 1)
    )


def _is_header(
    table: Table, rows: list[Row], known: Set[str], shapes: set[str], stated: bool | None
) -> bool:
    """For a first row with no word that headers use. `stated` settles only what is in doubt."""
    first, below = rows[0], rows[1:]
    values = {row.cell(1) for row in below} - {""}
    if first.cells[0] in known or (not first.cells[0] and first.width > 1):
        return not first.cells[0] or (stated is True and not known)
    if first.cell(1) in values or first.cell(1) in known or is_number(first.cell(1)):
        return False
    if stated is not None:
        return stated
    if first.cell(1) and values and all(map(is_number, values)) and not is_missing(first.cell(1)):
        return True
    if shape(first.cells[0]) in shapes or not any(set(row.cells) & set(known) for row in below):
        return shape(first.cells[0]) not in shapes and not known
    raise table.error(
        first.line,
        f"{examples(first.cells)} may be a header or a node that no edge names: "
        "pass --list-header yes or --list-header no",
    )
