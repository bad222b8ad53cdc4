"""A table with a column for each node, or a matrix. Each row is one node's answers."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.io import checks, limits
from masked_symnmf.io.cells import clean, is_missing, is_number, is_zero, loose, looser
from masked_symnmf.io.content import NamedMatrix, numbered, two_mode_names
from masked_symnmf.io.layouts.lists import took_part
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Row
from masked_symnmf.io.weights import blanks_as_zeros, read_weights, without_codes
from masked_symnmf.network.wording import counted, examples, shown

_SPELLINGS = (clean, loose, looser)
_ABSENT, _ZERO = 0, 1  # the codes of cells that have no text
_ONE_TRIANGLE = "only one triangle of the matrix is filled, and stands for both"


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

    weights = read_weights(list(places), places.__getitem__, origin)
    has_only_ones = set(weights[~np.isnan(weights)]) == {1}
    if "" in places and has_only_ones and origin.options.unlisted != "unknown":
        weights[list(places).index("")] = 0
        origin.doubt(blanks_as_zeros(origin))
    values = sparse.csr_array(np.append([np.nan, 0], weights)[codes])
    description = "a matrix" if is_square else "a two-mode matrix"
    if reading.columns:
        description += f", its rows named in column {body.names_of(reading.columns[0])}"
    matrix = NamedMatrix(description, values, names, None if is_square else titles)
    return matrix_listing(matrix, origin)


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
    two_mode = f"For people by events pass {origin.option('layout', 'two-mode')}"
    rule = f"A matrix needs one row and one column for each node. {two_mode}"
    if not reading.by_name:
        found = 0
        for found, row in enumerate(body.rows(), 1):
            if found <= height:
                yield found - 1, row
        if found != height:
            problem = f"{origin.name} has {counted(found, 'row')} for {counted(height, 'column')}"
            raise InputError(f"{problem}. {rule}")
        return
    # By the strictest spelling that matches, among those that tell all the names apart.
    titles, placed = reading.cells.values(), set()
    indexes = {how: {how(name): at for at, name in enumerate(titles)} for how in _SPELLINGS}
    indexes = {how: index for how, index in indexes.items() if len(index) == height}
    for row in _rows_that_answer(reading):
        name = row.cell(reading.columns[0])
        at = next((index[how(name)] for how, index in indexes.items() if how(name) in index), None)
        if at is None or at in placed or not name:
            problem = f"the row {shown(name)} {'comes twice' if at in placed else 'has no column'}"
            raise body.table.error(row.line, f"{problem}. {rule}")
        placed.add(at)
        yield at, row


def _rows_that_answer(reading: Reading) -> Iterator[Row]:
    """Survey tools fill the row of someone who never answered with zeros, and say so beside it."""
    body, place = reading.body, reading.body.table.place
    if not reading.condition:
        yield from body.rows()
        return
    rows = list(body.rows())
    for row, present in zip(rows, took_part(body, rows, reading.condition), strict=True):
        if present:
            yield row
        elif not all(is_missing(row.cell(at)) or row.cell(at) == "0" for at in reading.cells):
            body.origin.doubt(f"left out the answers on {place(row.line)}, by its status")


def matrix_listing(matrix: NamedMatrix, origin: Origin) -> Listing:
    """A pair is unknown only if both of its sides are."""
    values = matrix.values
    if origin.options.has_waves:
        each = origin.option("wave", "each")
        raise origin.error(f"a matrix holds one wave: give one for each, with {each}")
    values.data = without_codes(values.data, origin)
    names = matrix.rows or numbered(values.shape[0])
    if matrix.columns is not None or origin.is_two_mode(values.shape):
        return _two_mode(matrix, names, origin)

    checks.judge_codes_of_rows(values, names, origin)
    entries, silent = _with_gaps_filled(values, names, origin)
    if origin.options.weights_are == "distances" and 2 * entries.nnz > len(names) ** 2:
        dense = entries.toarray()  # in a full table, 0 is the shortest distance
        entries = sparse.coo_array(np.where(np.eye(len(names)), 0, dense + 1e-30 * (dense == 0)))
    pairs = np.column_stack(entries.coords)
    listing = Listing(matrix.description, names, pairs, entries.data, silent=silent)
    if origin.options.sources_surveyed:
        listing.respondents = names  # every row is an answer already
    if origin.options.mutual:
        return listing
    if _is_symmetric(entries):
        listing.keep_pairs(entries.row >= entries.col)
    elif (entries.row <= entries.col).all() or (entries.row >= entries.col).all():
        origin.say(_ONE_TRIANGLE)
    else:
        note = origin.say if origin.options.repeats else origin.doubt
        note(
            f"{origin.name} is not symmetric, so it was read as a directed network: the two sides "
            f"of a pair make one edge ({origin.option('repeats', origin.options.repeats or 'max')})"
        )
    return listing


def _two_mode(matrix: NamedMatrix, rows: list[str], origin: Origin) -> Listing:
    entries, width = matrix.values.tocoo(), matrix.values.shape[1]
    by_position = list(range(width)) if isinstance(rows[0], int) else numbered(width)
    names = two_mode_names(rows, matrix.columns or by_position)
    origin.say(f"its {counted(len(rows), 'row')} and {counted(width, 'column')} are separate nodes")
    pairs = np.column_stack([entries.row, entries.col + len(rows)])
    return Listing(matrix.description, names, pairs, entries.data)


def _with_gaps_filled(
    values: sparse.csr_array, names: list[str], origin: Origin
) -> tuple[sparse.coo_array, list[str]]:
    """The entries with each gap filled from the other side, and the nodes whose rows are blank."""
    entries, n = values.tocoo(copy=True), len(names)
    gaps = np.flatnonzero(np.isnan(entries.data) & (entries.row != entries.col))
    rows, columns = entries.row[gaps], entries.col[gaps]
    mirrored = values[columns, rows] if len(gaps) else np.empty(0)
    if np.isnan(mirrored).all() or origin.options.mutual:  # which needs each side as it is
        return entries, []

    entries.data[gaps] = mirrored
    is_silent = np.bincount(rows, minlength=n) == n - 1
    is_triangle = 2 * max((rows < columns).sum(), (rows > columns).sum()) == n * (n - 1)
    if is_triangle:
        origin.say(_ONE_TRIANGLE)
        is_silent[:] = False
    elif one_sided := np.count_nonzero(~np.isnan(mirrored) & ~is_silent[rows]):
        origin.say(f"{counted(one_sided, 'pair')} with a gap on one side: the other side stands")
    silent = [names[at] for at in np.flatnonzero(is_silent).tolist()]
    if silent:
        found = f"{counted(len(silent), 'node')} with no row, or a blank one"
        origin.say(f"{found}, taken as not surveyed: {examples(silent, 5)}")
    entries.data[gaps[is_silent[rows] & is_silent[columns]]] = 0  # `silent` says it in less room
    entries.eliminate_zeros()
    return entries, silent if len(silent) > 1 else []


def _is_symmetric(entries: sparse.coo_array) -> bool:
    """Up to rounding."""
    matrix = sparse.csr_array((np.nan_to_num(entries.data, nan=-1), entries.coords), entries.shape)
    mirror = matrix.T.tocsr()
    return (
        np.array_equal(matrix.indptr, mirror.indptr)
        and np.array_equal(matrix.indices, mirror.indices)
        and np.allclose(matrix.data, mirror.data, rtol=np.finfo(matrix.dtype).eps ** 0.5, atol=0)
    )
