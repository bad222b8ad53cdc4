"""A table with a column for each node. A row that never comes is unknown."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import clean, is_missing, is_number, is_zero, loose, looser
from masked_symnmf.io.content import NamedMatrix
from masked_symnmf.io.layouts.lists import took_part
from masked_symnmf.io.layouts.matrix import matrix_listing
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Row
from masked_symnmf.io.weights import blanks_as_zeros, read_weights
from masked_symnmf.network.wording import counted, shown

_ABSENT, _ZERO = 0, 1  # the codes of cells that have no text


def parse(reading: Reading) -> Listing:
    body, titles, is_square = reading.body, list(reading.cells.values()), reading.layout == "matrix"
    table, origin, n = body.table, body.origin, len(titles)
    height = n if is_square else sum(1 for _ in body.rows())
    most = max(n, height * n // limits.MAX_MATRIX_NODES)
    limits.check_limit(origin.name, most, limits.MAX_MATRIX_NODES, "columns in a matrix")
    for title, count in Counter(titles).items():
        if not title or count > 1:
            problem = f"two columns are called {shown(title)}" if title else "a column has no name"
            raise table.error((body.header or body.sample[0]).line, problem)

    codes = np.full((height, n), _ABSENT, dtype=np.int32)
    np.fill_diagonal(codes, _ZERO)
    texts: dict[str | int, int] = {_ABSENT: _ABSENT, _ZERO: _ZERO}
    places: dict[str, str] = {}
    names = titles.copy() if is_square else [str(at + 1) for at in range(height)]
    for at, row in _placed_rows(reading, height):
        cells = _cells(row, at, reading)
        for text, title in zip(cells, titles, strict=False):
            if text not in texts:
                texts[text] = len(texts)
                places[str(text)] = f"{table.place(row.line)}, column {shown(title)}"
        codes[at, : len(cells)] = list(map(texts.__getitem__, cells))
        if reading.columns:  # a node takes the spelling that its row has
            names[at] = row.cell(reading.columns[0])
    if bad := [name for name, count in Counter(names).items() if count > 1 or not name]:
        raise origin.error(f"the row {shown(bad[0])} has no name of its own")

    weights = read_weights(list(places), places.__getitem__, origin, table.delimiter == ";")
    has_only_ones = set(weights[~np.isnan(weights)]) == {1}
    if "" in places and has_only_ones and origin.options.unlisted != "unknown":
        weights[list(places).index("")] = 0
        origin.doubt(blanks_as_zeros(origin))
    values = sparse.csr_array(np.append([np.nan, 0], weights)[codes])
    description = "a matrix" if is_square else "a two-mode matrix"
    if reading.columns:
        description += f", its rows named in column {body.names_of(reading.columns[0])}"
    return matrix_listing(
        NamedMatrix(description, values, names, None if is_square else titles), origin
    )


def _cells(row: Row, at: int, reading: Reading) -> list[str | int]:
    n, error, is_square = len(reading.cells), reading.body.table.error, reading.layout == "matrix"
    cells: list[str | int] = [row.cells[c] for c in reading.cells if c < len(row.cells)]
    if len(cells) < n and not (is_square and len(cells) in (at, at + 1)):  # a lower triangle
        raise error(row.line, f"too short: {counted(len(cells), 'weight')} for {n} nodes")
    if row.width > max(reading.body.width * reading.by_name, max(reading.used) + 1):
        raise error(row.line, f"more than {n} weights for {n} nodes")
    if is_square:
        own = str(cells[at]) if at < len(cells) else ""
        cells[at : at + 1] = [own if is_number(own) and not is_zero(own) else _ZERO]
    return cells


def _placed_rows(reading: Reading, height: int) -> Iterator[tuple[int, Row]]:
    """Each row with its node's position."""
    body, origin = reading.body, reading.body.origin
    two_mode = f"people by events pass {origin.option('layout', 'two-mode')}"
    if not reading.by_name:
        found = 0
        for found, row in enumerate(body.rows(), 1):
            if found <= height:
                yield found - 1, row
        if found != height:
            raise InputError(
                f"{origin.name} has {counted(found, 'row')} for {counted(height, 'column')}, and a "
                f"matrix needs one of each for every node. For {two_mode}"
            )
        return
    # By the strictest spelling that matches, among those that tell all the names apart.
    titles, placed = reading.cells.values(), set()
    indexes = {
        how: {how(name): at for at, name in enumerate(titles)} for how in (clean, loose, looser)
    }
    indexes = {how: index for how, index in indexes.items() if len(index) == height}
    for row in _rows_that_answer(reading):
        name = row.cell(reading.columns[0])
        at = next((index[how(name)] for how, index in indexes.items() if how(name) in index), None)
        if at is None or at in placed or not name:
            raise body.table.error(
                row.line,
                f"the row {shown(name)} {'comes twice' if at in placed else 'has no column'}. A "
                f"matrix needs one row and one column for each node. For {two_mode}",
            )
        placed.add(at)
        yield at, row


def _rows_that_answer(reading: Reading) -> Iterator[Row]:
    """Survey tools fill the row of someone who never answered with zeros, and say so beside it."""
    body = reading.body
    if not reading.condition:
        yield from body.rows()
        return
    rows = list(body.rows())
    for row, present in zip(rows, took_part(body, rows, reading.condition), strict=True):
        if present:
            yield row
        elif not all(is_missing(row.cell(at)) or row.cell(at) == "0" for at in reading.cells):
            body.origin.doubt(
                f"left out the answers on {body.table.place(row.line)}, by its status"
            )
