"""Finding the network's nodes in a list: where its data begins, the column, and each name."""

from collections.abc import Mapping, Set
from functools import cached_property
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import as_text, is_integer, is_missing, is_number, shape
from masked_symnmf.io.checks import refuse_failed_formulas
from masked_symnmf.io.infer.header import commented_header
from masked_symnmf.io.table import TITLE_ROWS, Body, Row, Table, blank_margin, usual_width
from masked_symnmf.io.vocabulary import NODE_WORDS, STATUS_WORDS, end_columns, is_called
from masked_symnmf.network.wording import examples

_SAMPLED_NAMES = 5000
_TITLES = NODE_WORDS | vocab.RESPONDENT_WORDS | STATUS_WORDS


class NodeFinder:
    """Names match as a file would spell them, so `" Ann"` finds `"Ann"`, and `"7"` finds `7`."""

    def __init__(self, names: list[Any], aliases: Mapping[str, Any]) -> None:
        self._names, self._aliases = set(names), aliases
        self._are_integers = bool(names) and all(isinstance(name, int) for name in names)

    @property
    def texts(self) -> Set[str]:
        return self._by_text.keys()

    def __call__(self, given: Any) -> Any:
        """A name that is no node's comes back tidied."""
        if given in self._names:
            return given
        text = as_text(given)
        # Our own tables put an apostrophe before a name that looks like a formula.
        for spelling in (text, text.removeprefix("'")):
            if spelling in self._by_text:
                return self._by_text[spelling]
        if self._are_integers and is_integer(text):
            return int(text)
        return text if isinstance(given, str) else given

    @cached_property
    def _by_text(self) -> dict[str, Any]:
        return {**self._aliases, **{as_text(name): name for name in self._names}}


def list_body(table: Table, needed: int) -> Body:
    """`needed` is the number of columns that the list must have."""
    table.require_rows()
    if table.has_header is None:
        return _guess(table, needed).accept()
    return Body.of(table, table.head, table.has_header).accept()


def _guess(table: Table, needed: int) -> Body:
    rows, known = table.head, table.origin.known
    names = set(sorted(known)[:: len(known) // _SAMPLED_NAMES + 1])
    names = names or {row.cells[0] for row in rows[len(rows) // 2 :]}
    shapes = set(map(shape, names))
    with_nodes = (at for at, row in enumerate(rows) if not known.isdisjoint(row.cells[:30]))
    above = rows[: min(next(with_nodes, len(rows) // 2 + 1), TITLE_ROWS)]
    width = max(usual_width(rows[len(above) :]), needed)
    titled = [at for at, row in enumerate(above) if _names_columns(row, names, shapes, width)]
    if titled and table.origin.options.header is not False:
        return Body.of(table, rows[titled[-1] :], has_header=True)

    start, most = 0, min(len(above), len(rows) - 1)
    while start < most and _is_title(rows[start], rows[start + 1], width, shapes):
        start += 1
    rows = rows[start:]
    if commented := commented_header(table, rows):
        return Body(table, commented, rows)
    return Body.of(table, rows, _is_header(table, rows, shapes))


def _names_columns(row: Row, names: Set[str], shapes: set[str], width: int) -> bool:
    if row.width < width or any(map(is_number, row.cells)):
        return False
    first = shape(next(filter(None, row.cells)))
    if "9" in first and first in shapes and not end_columns(row.cells):
        return False  # node17, not in any edge
    titles = [cell for cell in row.cells if len(cell.split()) <= 3]
    if any(vocab.sounds_like_title(cell, names, _TITLES) for cell in titles):
        return True
    names_a_group = width > 1 and any(is_called(cell, vocab.GROUP_WORDS) for cell in titles)
    return names_a_group and first not in shapes


def _is_title(row: Row, following: Row, width: int, shapes: set[str]) -> bool:
    text = " ".join(filter(None, row.cells))
    if row.width < width and is_called(text, vocab.GROUP_WORDS):
        return True
    if shape(text) in shapes or shape(row.cells[0]) in shapes - {"w"}:
        return False
    is_sentence = width == 1 and text.count(" ") > 1
    return row.width != width or following.line > row.line + 1 or is_sentence


def _is_header(table: Table, rows: list[Row], shapes: set[str]) -> bool:
    """For a first row with no word that headers use. The option settles only what is in doubt."""
    known, stated, margin = table.origin.known, table.origin.options.header, blank_margin(rows)
    name, value, below = rows[0].cell(margin), rows[0].cell(margin + 1), rows[1:]
    values = {row.cell(margin + 1) for row in below} - {""}
    if name in known or not name:  # a blank stands above row numbers
        return not name
    if value in values or value in known or is_number(value):
        return False
    if stated is not None:
        return stated
    if not is_missing(value) and values and all(map(is_number, values)):
        return True
    may_be_a_title = is_called(name, _TITLES) and "9" not in shape(name)  # `Contact Centre`
    if shape(name) in shapes and not may_be_a_title:
        return False
    if all(known.isdisjoint(row.cells) for row in below):
        return not known
    either = table.origin.option("list_header", True, False)
    problem = f"{examples(rows[0].cells)} may be a header or a node that no edge names"
    raise table.error(rows[0].line, f"{problem}: pass {either}")


def with_node_column(table: Table, has_values: bool) -> tuple[Body, int]:
    """For a list with a row for each node."""
    body = list_body(table, 1 + has_values)
    if not body.sample:
        raise InputError(f"{table.origin.name} has a header but no nodes")
    return body, _node_column(body, has_values)


def rows_with_nodes(body: Body, at: int, needed: int) -> list[Row]:
    table, rows = body.table, list(body.rows())
    for row in rows:
        body.check_width(row, needed, max(body.width, needed))
        if not row.cells[at]:
            raise table.error(row.line, f"no node in column {body.names_of(at)}")
    refuse_failed_formulas(body, [row.cells[at] for row in rows])
    table.check_comments({cell for row in rows for cell in row.cells[1:2]})
    return rows


def _node_column(body: Body, has_values: bool) -> int:
    origin = body.origin
    if origin.options.id_column is not None and body.width > 1 + has_values:
        return body.find(origin.options.id_column, "id_column")
    likely = naming_columns(body) if body.header else _by_place(body, has_values)
    titled = [at for at in likely if body.is_called(at, NODE_WORDS - STATUS_WORDS)]
    distinct = [at for at in likely if len(body.values(at)) == len(body.sample)]
    likely = titled or (body.header and distinct) or likely
    if has_values:  # a label may be a node too, as the head of each team is
        likely = [at for at in likely if at in distinct] or likely
    readings = set(map(tuple if has_values else frozenset, map(body.column, likely)))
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
    is_telling = body.is_called(at, NODE_WORDS) or not any(map(is_number, names))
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
