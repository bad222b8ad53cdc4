"""Matrix Market files. Nodes are called 1 to n, as the file numbers them.

SciPy reads the header. Its reader of entries takes `1,5` and `1x` for 1, so ours reads those.
"""

import io
import re
from dataclasses import replace

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import is_whole
from masked_symnmf.io.content import AttributedGraph, NamedMatrix, numbered, two_mode_names
from masked_symnmf.io.formats.delimited import DelimitedTable
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.layouts.pairs import read_pairs
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Body, Row
from masked_symnmf.io.weights import read_weights
from masked_symnmf.network.wording import shown

BANNER = re.compile(rb"\s*%%?MatrixMarket", re.IGNORECASE)


def read(data: bytes, origin: Origin) -> NamedMatrix | AttributedGraph:
    from scipy.io import mminfo

    fixed = replace(origin.options, delimiter="space", comments=True, decimal="point", skip_rows=0)
    table = DelimitedTable(data, replace(origin, options=fixed, found={}))
    if not table.head:
        raise InputError(f"{origin.name} is empty: it has only its Matrix Market banner")
    banner = BANNER.sub(b"%%MatrixMarket", data[:200], count=1).split(b"\n")[0]
    sizes, *sample = table.head
    with parsing("Matrix Market", origin):
        header = b"%s\n%s\n" % (banner, " ".join(sizes.cells).encode())
        rows, columns, count, storage, kind, symmetry = mminfo(io.BytesIO(header))
    if kind == "complex" or symmetry == "skew-symmetric":
        raise origin.error(f"it is {kind} and {symmetry}; weights must be real and not negative")
    if not sample:
        raise InputError(f"{origin.name} has a header but no edges")

    description, shape = f"Matrix Market ({symmetry})", (rows, columns)
    if storage == "array":
        body = Body(table, Row(sizes.line, ["value"]), sample)
        return NamedMatrix(description, _array(body, shape, symmetry == "general"))
    titles = ["row", "column", "value"][: 2 if kind == "pattern" else 3]
    graph = _coordinates(Body(table, Row(sizes.line, titles), sample), shape, count)
    return replace(graph, description=description, directed=symmetry == "general")


def _check_count(origin: Origin, found: int, promised: int) -> None:
    if found != promised:
        raise origin.error(f"it has {found:,} entries, but its header promises {promised:,}")


def _coordinates(body: Body, shape: tuple[int, int], count: int) -> AttributedGraph:
    """A list of edges, in which a stored 0 is a known non-edge."""
    origin = body.origin
    two_mode = origin.is_two_mode(shape)
    limits.check_claimed_nodes(origin.name, sum(shape) if two_mode else shape[0], count)
    weight = None if origin.options.weight == "none" or body.width == 2 else 2
    rows = read_pairs(body, (0, 1), weight, signed=origin.options.weights_are == "signed")
    _check_count(origin, len(rows.pairs), count)
    numbers = [int(name) if is_whole(name) else 0 for name in rows.names]
    pairs = np.array(numbers)[rows.pairs] - 1
    for row, side in np.argwhere((pairs < 0) | (pairs >= shape))[:1]:
        name = rows.names[rows.pairs[row, side]]
        problem = f"{shown(name)} is not a node number from 1 to {shape[side]}"
        raise InputError(f"{body.place_of(name, side)}: {problem}")
    ids = two_mode_names(*map(numbered, shape)) if two_mode else numbered(shape[0])
    pairs[:, 1] += two_mode * shape[0]
    of_edges = {} if weight is None else {"value": rows.weights(weight)}
    return AttributedGraph("", ids, pairs.astype(np.int32), of_edges=of_edges)


def _array(body: Body, shape: tuple[int, int], whole: bool) -> sparse.csr_array:
    origin, n = body.origin, shape[0]
    limits.check_limit(origin.name, max(shape), limits.MAX_MATRIX_NODES, "nodes")
    rows = read_pairs(body, (0, 0))
    _check_count(origin, len(rows.pairs), n * shape[1] if whole else n * (n + 1) // 2)
    weights = read_weights(rows.names, body.place_of, origin)[rows.pairs[:, 0]]
    if whole:
        return sparse.csr_array(weights.reshape(shape, order="F"))
    matrix = np.empty((n, n))
    matrix[np.triu_indices(n)] = matrix.T[np.triu_indices(n)] = weights
    return sparse.csr_array(matrix)
