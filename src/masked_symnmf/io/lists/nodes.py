"""A list of nodes, and which column of any list holds them."""

from itertools import compress

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import is_number
from masked_symnmf.io.checks import refuse_failed_formulas
from masked_symnmf.io.infer.absence import answering_rows
from masked_symnmf.io.layouts.lists import took_part
from masked_symnmf.io.lists.header import list_body
from masked_symnmf.io.table import Body, Row, Table, blank_margin
from masked_symnmf.io.vocabulary import NODE_WORDS, STATUS_WORDS, is_called

_PURPOSES = {"nodes": "further nodes", "surveyed": "surveyed nodes"}


def read_nodes(table: Table) -> dict[str, bool]:
    """Each node, and whether it counts: a list of the surveyed may name others too."""
    origin, head = table.origin, table.head
    if len(head) == 1 and sum(cell in origin.known for cell in head[0].cells) > 1:
        origin.say(f"read the {_PURPOSES[origin.role]} from the one line of {origin.name}")
        return dict.fromkeys(filter(None, head[0].cells), True)
    body = list_body(table, 1)
    if not body.sample:
        raise InputError(f"{origin.name} has a header but no nodes")
    at = node_column(body, has_values=False)
    origin.say(
        f"read the {_PURPOSES[origin.role]} from column {body.names_of(at)} of {origin.name}"
    )
    rows = rows_with_nodes(body, at, at + 1)
    nodes = dict.fromkeys((row.cells[at] for row in rows), origin.role != "surveyed")
    if origin.role == "surveyed":
        present = took_part(body, rows, answering_rows(body, body.others(at), any_title=True))
        nodes |= {row.cells[at]: True for row in compress(rows, present)}
    return nodes


def rows_with_nodes(body: Body, at: int, needed: int) -> list[Row]:
    rows = list(body.rows())
    for row in rows:
        body.check_width(row, needed, max(body.width, needed))
        if not row.cells[at]:
            raise body.table.error(row.line, f"no node in column {body.names_of(at)}")
    refuse_failed_formulas(body, [row.cells[at] for row in rows])
    body.table.check_comments({cell for row in rows for cell in row.cells[1:2]})
    return rows


def node_column(body: Body, has_values: bool) -> int:
    origin = body.origin
    if origin.options.id_column is not None and body.width > 1 + has_values:
        return body.find(origin.options.id_column, "id_column")
    likely = naming_columns(body) if body.header else _by_place(body, has_values)
    titled = [at for at in likely if is_called(body.title(at), NODE_WORDS - STATUS_WORDS)]
    distinct = [at for at in likely if len(body.values(at)) == len(body.sample)]
    likely = titled or (body.header and distinct) or likely
    if has_values:  # a label may be a node too, as the head of each team is
        likely = [at for at in likely if at in distinct] or likely
    readings = {
        tuple(body.column(at)) if has_values else frozenset(body.column(at)) for at in likely
    }
    if len(readings) > 1 and not (has_values and body.width == 2):
        choices = origin.option("id_column", *map(body.key, likely[:3]))
        raise origin.error(f"more than one column holds nodes: list one a line, or pass {choices}")
    return likely[0]


def naming_columns(body: Body) -> list[int]:
    """Those that name about as many of the network's nodes as any does."""
    known = body.origin.known
    hits = {at: len(known & body.values(at)) for at in range(body.width)}
    titled = {at: count for at, count in hits.items() if body.title(at)}
    hits = titled if any(titled.values()) or not any(hits.values()) else hits
    most = max(hits.values(), default=0)
    good = [at for at, count in hits.items() if 2 * count >= most or _are_all_nodes(body, at)]
    return (good if most else good[:1]) or [0]


def _are_all_nodes(body: Body, at: int) -> bool:
    """Such as a few baits beside their many preys. Small numbers would pass by chance."""
    names, known = body.values(at), body.origin.known
    is_telling = is_called(body.title(at), NODE_WORDS) or not any(map(is_number, names))
    return is_telling and 2 * len(known & names) > len(names)


def _by_place(body: Body, has_values: bool) -> list[int]:
    """The first column, unless it counts the rows."""
    first, known = blank_margin(body.sample), body.origin.known
    beside = body.values(first + 1)
    names_nodes = len(beside) == len(body.sample) < 2 * len(known & beside)
    if body.counts_rows(first) and names_nodes and body.width > first + 2:
        return [first + 1]
    if has_values or len(body.sample) < 2:
        return [first]
    return [first, first + 1] if names_nodes or _are_all_nodes(body, first + 1) else [first]
