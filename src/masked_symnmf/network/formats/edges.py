"""Tables with one pair of nodes a row."""

from array import array
from collections.abc import Iterator

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats.cells import is_missing, is_number, parse_weights
from masked_symnmf.network.formats.delimited import DelimitedTable
from masked_symnmf.network.formats.layout import TOTALS, Columns, Layout, edge_layout, find_column
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.formats.table import Row, Table
from masked_symnmf.network.listing import Listing
from masked_symnmf.network.vocabulary import NODE_WORDS, end_columns, is_called, weight_columns
from masked_symnmf.network.wording import counted, examples, shown


BULK_BYTES = 2**23  # below this, loading the compiled reader costs more than it saves


def read_edges(table: Table, options: ReadOptions) -> Listing:
    layout = edge_layout(table, options.header, options.columns)
    if not layout.body:
        raise InputError(f"{table.file} has a header but no edges")
    ends = _end_columns(table, layout, options)
    columns = Columns(*ends, _weight_column(table, layout, ends, options.weight))
    listing = read_pairs(table, layout, columns, options.decimal)

    weights = "no weights"
    if columns.weight is not None:
        weights = f"weights in column {layout.name_of(columns.weight)}"
    listing.notes.append(
        f"read {table.file} as an edge list ({table.description}, "
        f"{f'header on {table.line_word} {layout.header.line}' if layout.header else 'no header'}): "
        f"nodes in columns {' and '.join(map(layout.name_of, ends))}, {weights}"
    )
    if unused := [at for at in range(layout.width) if at not in columns]:
        listing.notes.append(
            f"ignored {counted(len(unused), 'column')}: {', '.join(map(layout.name_of, unused[:9]))}"
            + (" (--weight takes weights from one)" if columns.weight is None else "")
        )
    return listing


def read_pairs(table: Table, layout: Layout, columns: Columns, decimal: str | None) -> Listing:
    listing = None
    if isinstance(table, DelimitedTable) and len(table.data) > BULK_BYTES:
        from masked_symnmf.network.formats.bulk import read_bulk

        listing = read_bulk(table, layout, columns, decimal)
    listing = listing or _read_rows(table, layout, columns, decimal)
    if table.comments:
        table.check_comments(listing.names)
    return listing


def data_rows(table: Table, layout: Layout, needed: int) -> Iterator[Row]:
    """The rows of the body, each with at least `needed` cells and none beyond the table's width."""
    if not layout.body:
        return
    width, titles = max(layout.width, needed), layout.titles
    held = None  # one row behind, to know the last
    for row in table.rows(layout.body[0].line):
        if held:
            yield _checked(table, held, needed, width)
        held = None if row.cells == titles else row  # joined files repeat their header
    if held and held.cells[0].lower().rstrip(":") in TOTALS and not _is_node(table, held, needed):
        table.notes.append(f"skipped the totals on {table.place(held.line)}")
    elif held:
        yield _checked(table, held, needed, width)


def _is_node(table: Table, last: Row, needed: int) -> bool:
    complete = needed > 1 and last.cell(1) and not is_number(last.cell(1))
    return bool(complete) or any(last.cells[0] in row.cells for row in table.head if row != last)


def _checked(table: Table, row: Row, needed: int, width: int) -> Row:
    if len(row.cells) < needed:
        raise table.error(
            row.line,
            f"too short: expected {needed} columns, found {len(row.cells)} ({examples(row.cells)})"
            + (". If it is a title, pass --skip-rows" if row.line == table.head[0].line else ""),
        )
    if len(row.cells) > width and any(row.cells[width:]):
        raise table.error(
            row.line,
            f"{row.width} columns where the table has {width} ({examples(row.cells, 5)}). "
            "Put quotes around a value that holds the separator, or pass --delimiter",
        )
    return row


def _read_rows(table: Table, layout: Layout, columns: Columns, decimal: str | None) -> Listing:
    source, target, weight = columns
    names: dict[str, int] = {}
    texts: dict[str, int] = {}
    pairs, codes, first_lines = array("i"), array("i"), array("q")
    for line, cells in data_rows(table, layout, max(source, target, weight or 0) + 1):
        for at in (source, target):
            if not cells[at]:
                raise table.error(line, f"no node in column {layout.name_of(at)}")
            pairs.append(names.setdefault(cells[at], len(names)))
        if weight is not None:
            codes.append(texts.setdefault(cells[weight], len(texts)))
            if len(texts) > len(first_lines):
                first_lines.append(line)
    listing = Listing(list(names), np.array(pairs, dtype=np.int32).reshape(-1, 2))
    if weight is not None:
        values = parse_weights(
            list(texts), lambda at: table.place(first_lines[at]), decimal, table.delimiter == ";"
        )
        listing.weights = values[np.array(codes, dtype=np.int32)]
    return listing


def _end_columns(table: Table, layout: Layout, options: ReadOptions) -> tuple[int, int]:
    if options.columns:
        source, target = (find_column(table, layout, at, "--columns") for at in options.columns)
        if source == target:
            raise InputError("--columns must name two different columns")
        return source, target
    if ends := end_columns(layout.titles):
        return ends
    titles, width = layout.titles, layout.width
    free = [at for at in range(width) if not titles or (titles[at] and titles[at] != "Unnamed: 0")]
    free = free if len(free) > 1 else list(range(width))
    if len(free) > 2:
        free = [at for at in free if at not in weight_columns(titles, ())]
    if len(free) < 2 or (
        width == 2
        and weight_columns(titles, ())
        and _is_numeric(layout, 1) != _is_numeric(layout, 0)
    ):
        raise table.error(
            layout.body[0].line,
            f"too short: an edge needs two columns of nodes, found {examples(layout.body[0].cells)}"
            ". If they are there, pass --delimiter or --columns",
        )

    def shared(one: int, other: int) -> float:
        first, second = set(layout.column(one)), set(layout.column(other))
        return len(first & second) / len(first | second) if len(first & second) > 1 else 0

    # The ends of edges draw on the same names. Row numbers and times do not.
    rivals = [(a, b) for a in free[:8] for b in free[:8] if a < b and a < free[2 % len(free)] + 1]
    best = max(rivals or [(free[0], free[1])], key=lambda pair: shared(*pair))
    if shared(*best) < 0.3 or shared(free[0], free[1]) > shared(*best) / 4:
        return free[0], free[1]
    if titles and all(
        is_called(titles[at], NODE_WORDS) or not _is_numeric(layout, at) for at in best
    ):
        return best
    raise InputError(
        f"{table.file}: cannot tell which columns hold the nodes, perhaps "
        f"{' and '.join(map(layout.name_of, best))}: pass --columns {best[0] + 1},{best[1] + 1} "
        f"or --columns {free[0] + 1},{free[1] + 1}"
    )


def _is_numeric(layout: Layout, at: int) -> bool:
    filled = [cell for cell in layout.column(at)[:200] if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) >= max(len(filled), 1)


def _weight_column(
    table: Table, layout: Layout, ends: tuple[int, int], wanted: str | int | None
) -> int | None:
    if wanted == "none":
        return None
    if wanted is not None:
        at = find_column(table, layout, wanted, "--weight")
        if at in ends:
            raise InputError(f"--weight names column {layout.name_of(at)}, which holds nodes")
        return at

    others = [at for at in range(layout.width) if at not in ends]
    if layout.header and not all(title.isdecimal() for title in layout.titles if title):
        likely = weight_columns(layout.titles, ends)
        if len(likely) > 1 or (likely and "weight" not in layout.titles[likely[0]].lower()):
            likely = [at for at in likely if _is_numeric(layout, at)]
        if len(likely) == 1:
            return likely[0]
        doubtful = likely or [at for at in others if _marks_non_edges(layout, at)]
    else:
        doubtful = [at for at in others if at > max(ends)][:1]
        if doubtful and _holds_weights(layout, doubtful[0]):
            return doubtful[0]
    if not doubtful:
        return None
    at = doubtful[0]
    row = next((row for row in layout.body if row.cell(at)), layout.body[0])
    choice = shown(layout.titles[at]) if layout.header else at + 1
    raise table.error(
        row.line,
        f"cannot tell whether column {layout.name_of(at)}, with {shown(row.cell(at))}, holds "
        f"weights, which must be numbers: pass --weight {choice} or --weight none"
        + ("" if layout.header else ", and --columns if the nodes are not in the first two"),
    )


def _marks_non_edges(layout: Layout, at: int) -> bool:
    """Ignoring a column of numbers with zeros or NA would make edges of pairs that are none."""
    gaps = [cell for cell in layout.column(at) if cell and is_missing(cell)]
    zeros = [cell for cell in layout.column(at) if cell.lower() in ("0", "0.0", "false", "no")]
    numeric = _is_numeric(layout, at) or "no" in map(str.lower, zeros)
    return bool(layout.titles[at]) and numeric and (bool(gaps) or len(zeros) > 1)


def _holds_weights(layout: Layout, at: int) -> bool:
    column = layout.column(at)[:200]
    times = all(cell.isdecimal() and len(cell) in (10, 13) for cell in column)
    return not times and (any(map(is_number, column)) or all(map(is_missing, column)))
