"""Two kinds of nodes, such as people and events: as a table of one by the other, or as pairs."""

import re
from functools import partial

from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_missing, is_number
from masked_symnmf.io.content import NamedMatrix, numbered
from masked_symnmf.io.layouts import edges
from masked_symnmf.io.layouts.adjacency import matrix_listing
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.grid import Grid, are_weights, is_weight, spans
from masked_symnmf.io.layouts.header import Guess
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.table import Row, Table, blank_margin, usual_width
from masked_symnmf.io.vocabulary import end_columns, stem
from masked_symnmf.network.wording import shown

NAME = "two-mode"
_REASON = "it is two-mode, with rows and columns that are different things (people by events)"
_KONECT = re.compile(r"%+ *bip\b")


def fit(guess: Guess) -> Fit | None:
    body, table = guess.body, guess.body.table
    options, as_pairs = table.source.options, partial(edges.read, guess, two_mode=True)
    if any(_KONECT.match(" ".join(row.cells)) for row in table.comments.values()):
        return Fit(NAME, Strength.SURE, "it says so", as_pairs)
    ends = end_columns(body.titles)
    is_pairs = options.columns or (ends and stem(body.title(ends[0])) != stem(body.title(ends[1])))
    if not is_pairs and (found := _as_grid(table)):
        return Fit(NAME, Strength.LIKELY, _REASON, partial(_read, *found), must_be_stated=True)
    return Fit(NAME, Strength.SURE, "", as_pairs) if options.layout else None


def _as_grid(table: Table) -> tuple[Body, int | None] | None:
    """The body, and its column of names if it has one."""
    width = usual_width(table.head)
    rows = [row for row in table.head if spans(row, width)] or table.head
    margin = blank_margin(rows)
    body = Body.of(table, rows, _has_header(table, rows[0], margin, width))
    past_first = range(margin + 1, width)
    if len(body.sample) < 2 or not are_weights(body.sample, past_first, share=0.99):
        return None
    if _has_row_names(body, margin, past_first):
        return body, margin
    if not all(map(is_weight, body.column(margin))):
        return None
    is_too_wide_for_pairs = table.source.options.layout and width - margin > 4
    return (body, None) if is_too_wide_for_pairs or _has_values_for_nodes(body, margin) else None


def _has_header(table: Table, first: Row, margin: int, width: int) -> bool:
    if table.stated_header is not None:
        return table.stated_header
    has_blank_corner = not first.cell(margin) and len(set(first.cells)) >= width - 1 > 1
    return has_blank_corner or not all(map(is_weight, first.cells[margin + 1 :]))


def _has_row_names(body: Body, who: int, of_weights: range) -> bool:
    names, cells = body.column(who), {row.cell(at) for row in body.sample for at in of_weights}
    are_ticks = all(cell in ("0", "1") or not is_number(cell) for cell in cells)
    fewest_columns = 2 if are_ticks and body.header else 3  # with fewer it is a list of edges
    if len(set(names)) < len(names) or len(of_weights) < fewest_columns:
        return False
    if not any(map(is_number, names)):
        return True
    # Numbers may be ids, or one more column of weights.
    is_stated_and_untitled = bool(body.source.options.layout) and not body.title(who)
    return bool(body.header) and len(names) > 2 and (are_ticks or is_stated_and_untitled)


def _has_values_for_nodes(body: Body, margin: int) -> bool:
    """Read as edges, it would give the two nodes 0 and 1, or a few nodes and many self-loops."""
    ends = [(row.cell(margin), row.cell(margin + 1)) for row in body.sample]
    nodes = {name for pair in ends for name in pair if not is_missing(name)}
    width, are_two_words = body.width - margin, len(nodes) < 3 and not any(map(is_number, nodes))
    if nodes <= {"0", "1", "0.0", "1.0"} or are_two_words:
        fewest_columns = 3 if len(ends) < 5 else 2
        return len(ends) > 2 and width >= fewest_columns
    has_many_loops = sum(first == second for first, second in ends) >= max(len(ends) / 5, 2)
    has_few_nodes = 2 * len(nodes) <= len(ends) + 4
    return width > 2 and "0" in nodes and has_many_loops and has_few_nodes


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
    by_column = dict(zip(columns, titles, strict=True))
    grid, seen = Grid(table, by_column, len(rows), rows[0].line - 1, one_mode=False), set()
    for at, (row, name) in enumerate(zip(rows, names, strict=True)):
        if not name or name in seen:
            raise table.error(row.line, f"the row {shown(name)} has no name of its own")
        seen.add(name)
        grid.fill(at, row, columns.stop)
    description = f"a two-mode matrix ({table.description})"
    return matrix_listing(NamedMatrix(description, grid.values(), names, titles), source)
