"""Where the data of a list begins. The network's nodes tell a title from a name."""

from collections.abc import Set

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import is_missing, is_number, shape
from masked_symnmf.io.infer.header import commented_header
from masked_symnmf.io.table import TITLE_ROWS, Body, Row, Table, blank_margin, usual_width
from masked_symnmf.io.vocabulary import (
    GROUP_WORDS,
    NODE_WORDS,
    RESPONDENT_WORDS,
    STATUS_WORDS,
    end_columns,
    is_called,
    sounds_like_title,
)
from masked_symnmf.network.wording import examples

_SAMPLED_NAMES = 5000
_TITLES = NODE_WORDS | RESPONDENT_WORDS | STATUS_WORDS


def list_body(table: Table, needed: int) -> Body:
    """`needed` is the number of columns that the list must have."""
    if not table.head:
        raise InputError(f"{table.origin.name} is empty: it has only comments or blank cells")
    if table.has_header is None:
        body = _guess(table, needed)
    else:
        body = Body.of(table, table.head, table.has_header)
    body.announce()
    return body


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
    if any(sounds_like_title(cell, names, _TITLES) for cell in titles):
        return True
    names_a_group = width > 1 and any(is_called(cell, GROUP_WORDS) for cell in titles)
    return names_a_group and first not in shapes


def _is_title(row: Row, following: Row, width: int, shapes: set[str]) -> bool:
    text = " ".join(filter(None, row.cells))
    if row.width < width and is_called(text, GROUP_WORDS):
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
    problem = (
        f"{examples(rows[0].cells)} may be a header or a node that no edge names: pass {either}"
    )
    raise table.error(rows[0].line, problem)
