"""Tables with one pair of nodes a row."""

from array import array
from collections.abc import Iterator

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats.cells import is_number, parse_weights
from masked_symnmf.network.formats.columns import choose_columns
from masked_symnmf.network.formats.delimited import DelimitedTable
from masked_symnmf.network.formats.header import edge_layout
from masked_symnmf.network.formats.layout import TOTALS, Columns, Layout
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.formats.table import Row, Table
from masked_symnmf.network.listing import Listing
from masked_symnmf.network.wording import counted, examples

BULK_BYTES = 2**23  # below this, loading the compiled reader costs more than it saves


def read_edges(table: Table, options: ReadOptions) -> Listing:
    layout = edge_layout(table, options.header, options.columns)
    if not layout.body:
        raise InputError(f"{table.file} has a header but no edges")
    columns = choose_columns(table, layout, options)
    listing = read_pairs(table, layout, columns, options.decimal)

    weights = "no weights"
    if columns.weight is not None:
        weights = f"weights in column {layout.name_of(columns.weight)}"
    header = f"header on {table.line_word} {layout.header.line}" if layout.header else "no header"
    listing.notes.append(
        f"read {table.file} as an edge list ({table.description}, {header}): "
        f"nodes in columns {' and '.join(map(layout.name_of, columns[:2]))}, {weights}"
    )
    if unused := [layout.name_of(at) for at in range(layout.width) if at not in columns]:
        hint = " (--weight takes weights from one)" if columns.weight is None else ""
        listing.notes.append(
            f"ignored {counted(len(unused), 'column')}: {', '.join(unused[:9])}{hint}"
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
        hint = ". If it is a title, start it with '# ' or, in EDGES, pass --skip-rows"
        raise table.error(
            row.line,
            f"too short: expected {needed} columns, found {len(row.cells)} ({examples(row.cells)})"
            + (hint if row.line == table.head[0].line else ""),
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
