"""Going through a table that has one pair a row."""

from array import array
from collections.abc import Iterable

import numpy as np

from masked_symnmf.io.body import Body
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.table import Bulk, PairColumns, Row
from masked_symnmf.io.weights import read_weights, without_codes


def read_pairs(body: Body, columns: PairColumns, open_ended: bool = False) -> Listing:
    """The names are the cells' texts. If `open_ended`, a target may be blank, and is then ""."""
    bulk = _in_bulk(body, columns, open_ended)
    rows = body.rows(bulk.rest if bulk else None)
    listing = _by_row(body, rows, columns, open_ended, after_bulk=bulk is not None)
    listing = _joined(bulk, listing) if bulk else listing
    body.table.check_comments(listing.names)
    return listing


def _joined(bulk: Bulk, rest: Listing) -> Listing:
    few = set(rest.names)
    position = {name: at for at, name in enumerate(bulk.names) if name in few}
    new = [name for name in rest.names if name not in position]
    position |= {name: at for at, name in enumerate(new, len(bulk.names))}
    renumbered = np.array([position[name] for name in rest.names], dtype=np.int32)
    weights = None if rest.weights is None else np.concatenate([bulk.weights, rest.weights])
    return Listing(bulk.names + new, np.concatenate([bulk.pairs, renumbered[rest.pairs]]), weights)


def _in_bulk(body: Body, columns: PairColumns, open_ended: bool) -> Bulk | None:
    """None for anything odd, which the rows then explain with its line."""
    source = body.source
    bulk = body.table.in_bulk(body, columns) if source.options.ties is None else None
    if bulk is None or (body.header and body.title(columns.source) in bulk.names):
        return None
    if "" in bulk.names and (not open_ended or bulk.names.index("") in bulk.pairs[:, 0]):
        return None
    if bulk.weights is None:
        return bulk
    weights = without_codes(bulk.weights, source)
    return None if ((weights < 0) | np.isinf(weights)).any() else bulk._replace(weights=weights)


def _by_row(
    body: Body, rows: Iterable[Row], columns: PairColumns, open_ended: bool, after_bulk: bool
) -> Listing:
    source, target, weight = columns
    needed = max(source, target, weight or 0) + 1
    widest = max(body.width, needed)
    names: dict[str, int] = {}
    ends, codes = array("i"), array("i")
    # The first weights show the style of the numbers, even if they were read in bulk.
    first = body.column(weight) if after_bulk and weight is not None else []
    texts = {text: at for at, text in enumerate(dict.fromkeys(first))}
    for row in rows:
        cells = row.cells
        if open_ended and len(cells) == target == source + 1:
            cells = cells + [""] * needed
        elif len(cells) != widest:
            body.check_width(row, needed, widest)
        if not cells[source] or not (cells[target] or open_ended):
            raise _no_node(body, row, columns)
        ends.append(names.setdefault(cells[source], len(names)))
        ends.append(names.setdefault(cells[target], len(names)))
        if weight is not None:
            codes.append(texts.setdefault(cells[weight], len(texts)))
    pairs = np.array(ends, dtype=np.int32).reshape(-1, 2)
    if weight is None:
        return Listing(list(names), pairs)
    table = body.table
    values = read_weights(
        list(texts), lambda text: body.place_of(text, weight), table.source, table.delimiter == ";"
    )
    return Listing(list(names), pairs, values[np.array(codes, dtype=np.int32)])


def _no_node(body: Body, row: Row, columns: PairColumns) -> Exception:
    source = body.source
    if not row.cell(columns.source):
        return body.table.error(row.line, f"no node in column {body.name_of(columns.source)}")
    hint = f". If that person named nobody, pass {source.option('sources_surveyed', True)}"
    problem = f"no node in column {body.name_of(columns.target)}"
    return body.table.error(row.line, problem + (hint if source.role == "edges" else ""))
