"""Matrix Market files."""

import io
import re

import numpy as np
from scipy.io import mminfo

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats import limits
from masked_symnmf.network.formats.cells import parse_weights
from masked_symnmf.network.formats.delimited import DelimitedTable
from masked_symnmf.network.formats.edges import data_rows, read_pairs
from masked_symnmf.network.formats.layout import Columns, Layout
from masked_symnmf.network.formats.matrix import matrix_listing
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.formats.table import Row
from masked_symnmf.network.listing import Listing
from masked_symnmf.network.wording import shown

BANNER = re.compile(rb"\s*%%?MatrixMarket", re.IGNORECASE)


def read_market(file: str, data: bytes, options: ReadOptions) -> Listing:
    """Nodes are called 1 to n, as the file numbers them.

    SciPy reads the header. Its reader of entries takes `1,5` and `1x` for 1, so ours reads those.
    """
    table = DelimitedTable(file, data, ReadOptions(delimiter="space", comments=True))
    if not table.head:
        raise InputError(f"{file} is empty: it has only its Matrix Market banner")
    banner = BANNER.sub(b"%%MatrixMarket", data[:200], count=1).split(b"\n")[0]
    sizes, *body = table.head
    try:
        header = b"%s\n%s\n" % (banner, " ".join(sizes.cells).encode())
        n, columns, count, storage, kind, symmetry = mminfo(io.BytesIO(header))
    except (ValueError, OverflowError) as error:
        raise InputError(f"{file} has no valid Matrix Market header: {error}") from error
    dense = storage == "array"
    limits.check_limit(file, n, limits.MAX_MATRIX_NODES if dense else limits.MAX_NODES, "nodes")
    if n != columns:
        raise table.error(sizes.line, f"the matrix must be square, but is {n} by {columns}")
    if kind == "complex" or symmetry == "skew-symmetric":
        raise InputError(f"{file} is {kind} and {symmetry}: weights must be real and not negative")
    if not body:
        raise InputError(f"{file} has a header but no edges")

    titles = ["value"] if dense else ["row", "column", "value"][: 2 if kind == "pattern" else 3]
    layout = Layout(Row(sizes.line, titles), body)
    if dense:
        listing = _read_array(table, layout, n, symmetry == "general")
    else:
        listing = _read_coordinates(table, layout, n, count, options.weight == "none")
    listing.notes.insert(0, f"read {file} as Matrix Market ({symmetry}), nodes numbered 1 to {n}")
    return listing


def _check_count(file: str, found: int, promised: int) -> None:
    if found != promised:
        raise InputError(f"{file} has {found:,} entries, but its header promises {promised:,}")


def _read_coordinates(
    table: DelimitedTable, layout: Layout, n: int, count: int, unweighted: bool
) -> Listing:
    weight = None if unweighted or layout.width == 2 else 2
    listing = read_pairs(table, layout, Columns(0, 1, weight), "point")
    _check_count(table.file, len(listing.pairs), count)
    for name in listing.names:
        if not (name.isdecimal() and len(name) < 19 and 1 <= int(name) <= n):
            line = next(
                row.line for row in table.rows(layout.body[0].line) if name in row.cells[:2]
            )
            raise table.error(line, f"{shown(name)} is not a node number from 1 to {n}")
    numbers = np.array(list(map(int, listing.names)), dtype=np.int32) - 1
    return Listing(
        list(map(str, range(1, n + 1))), numbers[listing.pairs], listing.weights, ordered=True
    )


def _read_array(table: DelimitedTable, layout: Layout, n: int, whole: bool) -> Listing:
    lines: dict[str, int] = {}
    texts = []
    for line, cells in data_rows(table, layout, 1):
        lines.setdefault(cells[0], line)
        texts.append(cells[0])
    _check_count(table.file, len(texts), n * n if whole else n * (n + 1) // 2)
    distinct = list(lines)
    values = parse_weights(distinct, lambda at: table.place(lines[distinct[at]]), "point")
    weights = np.array(list(map(dict(zip(distinct, values, strict=True)).get, texts)))
    if whole:
        matrix = weights.reshape(n, n).T.copy()
    else:
        matrix = np.empty((n, n))
        matrix[np.triu_indices(n)] = matrix.T[np.triu_indices(n)] = weights
    return matrix_listing(list(map(str, range(1, n + 1))), matrix)
