"""Two kinds of nodes, such as people and events: as a table of one by the other, or as pairs."""

import re
from functools import partial

from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_missing, is_number
from masked_symnmf.io.content import NamedMatrix, numbered
from masked_symnmf.io.layouts import edges
from masked_symnmf.io.layouts.adjacency import matrix_listing
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.grid import Grid, are_weights, is_weight
from masked_symnmf.io.layouts.header import Guess
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.table import Row, Table, blank_margin, usual_width
from masked_symnmf.io.vocabulary import end_columns, stem
from masked_symnmf.network.wording import shown

NAME = "two-mode"
_KONECT = re.compile(r"%+ *bip\b")


def fit(guess: Guess) -> Fit | None:
    body, table = guess.body, guess.body.table
    options, as_pairs = table.source.options, partial(edges.read, guess, two_mode=True)
    if any(_KONECT.match(" ".join(row.cells)) for row in table.comments.values()):
        return Fit(NAME, Strength.SURE, "it says so", as_pairs)
    ends = end_columns(body.titles)
    is_pairs = options.columns or (ends and stem(body.title(ends[0])) != stem(body.title(ends[1])))
    if not is_pairs and (found := _as_grid(table)):
        reason = (
            "it is two-mode, with rows and columns that are different things (people by events)"
        )
        return Fit(NAME, Strength.LIKELY, reason, partial(_read, *found), must_be_stated=True)
    return Fit(NAME, Strength.SURE, "", as_pairs) if options.layout else None


def _as_grid(table: Table) -> tuple[Body, int | None] | None:
    """The body, and its column of names if it has one."""
    width = usual_width(table.head)
    rows = [row for row in table.head if 2 * len(row.cells) > width and row.width > 1] or table.head
    margin, stated = blank_margin(rows), table.source.options
    has_header = table.has_header if stated.header is None else stated.header
    if has_header is None:
        is_blank_corner = not rows[0].cell(margin) and len(set(rows[0].cells)) >= width - 1 > 1
        has_header = is_blank_corner or not all(map(is_weight, rows[0].cells[margin + 1 :]))
    body = Body(table, rows[0] if has_header else None, rows[has_header:])
    starts = body.column(margin)
    if len(starts) < 2 or not are_weights(body.sample, range(margin + 1, width), share=0.99):
        return None
    cells = {row.cell(at) for row in body.sample for at in range(margin + 1, width)}
    are_ticks = all(cell in ("0", "1") or not is_number(cell) for cell in cells)
    are_names = len(set(starts)) == len(starts) and not any(map(is_number, starts))
    are_ids = (
        has_header and len(set(starts)) == len(starts) > 2 and (are_ticks or not body.title(margin))
    )
    if (are_names or (are_ids and (are_ticks or stated.layout))) and width - margin > 3 - (
        are_ticks and bool(has_header)
    ):
        return body, margin
    is_wide = stated.layout and width - margin > 4
    return (
        (body, None)
        if all(map(is_weight, starts)) and (is_wide or _has_values_for_nodes(body, margin))
        else None
    )


def _has_values_for_nodes(body: Body, margin: int) -> bool:
    """Read as edges, it would give the two nodes 0 and 1, or a few nodes and many self-loops."""
    ends = [(row.cell(margin), row.cell(margin + 1)) for row in body.sample]
    nodes = {name for pair in ends for name in pair if not is_missing(name)}
    if nodes <= {"0", "1", "0.0", "1.0"} or (len(nodes) < 3 and not any(map(is_number, nodes))):
        return len(ends) > 2 and body.width - margin > 1 + (len(ends) < 5)
    loops = sum(first == second for first, second in ends)
    return (
        body.width - margin > 2
        and "0" in nodes
        and loops >= max(len(ends) / 5, 2)
        and 2 * len(nodes) <= len(ends) + 4
    )


def _read(body: Body, who: int | None) -> Listing:
    table, source = body.table, body.source
    body.announce()
    width = usual_width(body.sample)
    if body.header and who is not None and len(body.titles) == width - 1:  # R leaves out the corner
        body = body._replace(header=Row(body.header.line, ["", *body.titles]))
    columns = range(blank_margin(body.sample) if who is None else who + 1, max(width, body.width))
    titles = [body.title(at) for at in columns] if body.header else numbered(len(columns))
    rows = list(body.rows())
    names = numbered(len(rows)) if who is None else [row.cell(who) for row in rows]
    grid, seen = (
        Grid(
            table,
            dict(zip(columns, titles, strict=True)),
            len(rows),
            rows[0].line - 1,
            one_mode=False,
        ),
        {""},
    )
    for at, (row, name) in enumerate(zip(rows, names, strict=True)):
        if name in seen:
            raise table.error(row.line, f"the row {shown(name)} has no name of its own")
        seen.add(name)
        grid.fill(at, row, columns.stop)
    description = f"a two-mode matrix ({table.description})"
    return matrix_listing(NamedMatrix(description, grid.values(), names, titles), source)
