"""Compiled products with the data and the mask, over a span of rows. `twins.py` has them in NumPy.

Throughout, F is the factor being updated or judged and G the one held fixed.
"""

from typing import NamedTuple

import numpy as np

from masked_symnmf.compiled import compiled_in_place, inlined
from masked_symnmf.factorize.layout import Layout, SparseRows
from masked_symnmf.factorize.rows import (
    Pairs,
    add4,
    add_scaled,
    aligned_zeros,
    clear,
    dot4,
    four_pairs,
    padded_width,
    prefetch_rows,
)
from masked_symnmf.intrinsics import quad, totals

_AHEAD = 12  # pairs between the one being asked for and the one being used


class Fixed(NamedTuple):
    """The fixed factor and the mask, and what is known about them before any row is visited."""

    G: np.ndarray  # padded with zeros to whole quads
    supports: np.ndarray  # for each row of G, the `column_bit`s of its nonzero entries
    grams: np.ndarray  # for each block, float64, times the weight of the block's layer
    blocks: np.ndarray  # this and `listed` are the layout's
    listed: SparseRows


class Scratch(NamedTuple):
    """One thread's room for the work on one row."""

    f: np.ndarray  # the row of F, padded
    pairs: Pairs  # the listed pairs that matter

    @classmethod
    def allocate(cls, layout: Layout, rank: int) -> "Scratch":
        longest, dtype = int(np.diff(layout.listed.starts).max()), layout.listed.values.dtype
        pairs = aligned_zeros(longest, np.uint32), aligned_zeros(longest, dtype)
        return cls(aligned_zeros(padded_width(rank)), pairs)


class Span(NamedTuple):
    """Some rows, in the hands of one thread."""

    worker: int
    rows: np.ndarray
    data: np.ndarray  # their rows of P(X) G, padded
    model: np.ndarray  # of P(F G^T) G, if asked for. The data term's gradient is `model - data`
    scratch: Scratch
    out: np.ndarray  # 2 x n, for two numbers a row that are then added up


@inlined
def pairs_of(matrix: SparseRows, i: int) -> Pairs:
    start, stop = matrix.starts[i], matrix.starts[i + 1]
    return matrix.columns[start:stop], matrix.values[start:stop]


@inlined
def column_bit(k: int) -> np.uint64:
    return np.uint64(1) << np.uint64(k & 63)


@inlined
def _copy_row(f: np.ndarray, padded: np.ndarray) -> np.uint64:
    """Returns the row's support. Rows with no bit in common have a dot product of zero."""
    bits = np.uint64(0)
    for k in range(len(f)):
        padded[k] = f[k]
        bits |= column_bit(k) * np.uint64(f[k] != 0)
    return bits


@inlined
def overlapping_pairs(fixed: Fixed, i: int, bits: np.uint64, room: Pairs) -> Pairs:
    """Those of row i's listed pairs whose row of G may be nonzero in the columns `bits`."""
    (js, values), (kept_js, kept_values) = pairs_of(fixed.listed, i), room
    if bits == ~np.uint64(0) >> np.uint64(max(64 - fixed.grams.shape[1], 0)):  # every column
        return js, values
    kept, supports = np.uint64(0), fixed.supports
    for p in range(len(js) if bits else 0):
        j = js[p]
        kept_js[kept], kept_values[kept] = j, values[p]
        kept += np.uint64(supports[j] & bits != 0)
    return kept_js[:kept], kept_values[:kept]


@inlined
def _block_product(grams: np.ndarray, blocks: np.ndarray, f: np.ndarray, total: np.ndarray) -> None:
    clear(total, len(total))
    for k in range(len(f)):
        if f[k] != 0:
            for block in blocks:
                if block >= 0:
                    add_scaled(total, f[k], grams[block, k], len(total))


@inlined
def squared_distance(f: np.ndarray, g: np.ndarray) -> float:
    total = 0.0
    for k in range(len(f)):
        gap = np.float64(f[k]) - g[k]
        total += gap * gap
    return total


@compiled_in_place
def pad_rows(G: np.ndarray, fixed: Fixed, rows: np.ndarray) -> None:
    for i in rows:
        fixed.supports[i] = _copy_row(G[i], fixed.G[i])


@compiled_in_place
def segment_grams(
    members: SparseRows, G: np.ndarray, grams: np.ndarray, start: int, stop: int
) -> None:
    """Add to each segment's matrix the sum of `w g g^T` over its members' rows and weights."""
    for segment in range(start, stop):
        pairs = pairs_of(members, segment)
        for p in range(0, len(pairs[0]), 4):
            rows, weights = four_pairs(G, pairs, p)
            a, b, c, d = rows
            for k in range(grams.shape[1]):
                if a[k] + b[k] + c[k] + d[k] != 0:
                    add4(grams[segment, k], weights * quad(a[k], b[k], c[k], d[k]), rows)


@compiled_in_place
def data_products(edges: SparseRows, G: np.ndarray, rows: np.ndarray, data: np.ndarray) -> None:
    """Fill `data` with these rows of `P(X) G`."""
    for at in range(len(rows)):
        pairs, total = pairs_of(edges, rows[at]), data[at]
        prefetch_rows(G, pairs_of(edges, rows[min(at + 1, len(rows) - 1)])[0])
        clear(total, len(total))
        for p in range(0, len(pairs[0]), 4):
            four, weights = four_pairs(G, pairs, p)
            add4(total, weights, four)


@inlined
def model_product(fixed: Fixed, i: int, f: np.ndarray, total: np.ndarray, scratch: Scratch) -> None:
    """Fill `total` with row i of `P(F G^T) G`, where f is that row of F."""
    G, padded = fixed.G, scratch.f
    pairs = overlapping_pairs(fixed, i, _copy_row(f, padded), scratch.pairs)
    prefetch_rows(G, pairs[0][:64])
    _block_product(fixed.grams, fixed.blocks[i], f, total)
    for p in range(0, len(pairs[0]), 4):
        rows, weights = four_pairs(G, pairs, p)
        add4(total, weights * dot4(padded, rows), rows)


@compiled_in_place
def model_products(
    fixed: Fixed, F: np.ndarray, rows: np.ndarray, model: np.ndarray, scratch: Scratch
) -> None:
    """Fill `model` with these rows of `P(F G^T) G`."""
    for at in range(len(rows)):
        model_product(fixed, rows[at], F[rows[at]], model[at], scratch)


@inlined
def _pair_sums(
    matrix: SparseRows, i: int, G: np.ndarray, f: np.ndarray
) -> tuple[float, float, float]:
    """With the row's values w and predictions y, the sums of `w y^2`, `(w - y)^2` and `y^2`."""
    pairs = pairs_of(matrix, i)
    coming = matrix.columns[matrix.starts[i] + _AHEAD :][: len(pairs[0])]
    weighted = missed = plain = quad(0)
    for p in range(0, len(pairs[0]), 4):
        prefetch_rows(G, coming[p : p + 4])
        rows, w = four_pairs(G, pairs, p)
        y = quad(w[0] != 0, w[1] != 0, w[2] != 0, w[3] != 0) * dot4(f, rows)
        miss = w + -1.0 * y
        weighted, missed, plain = weighted + w * y * y, missed + miss * miss, plain + y * y
    sums = totals(weighted, missed, plain, plain)
    return sums[0], sums[1], sums[2]


@compiled_in_place
def row_errors(
    fixed: Fixed,
    layout: Layout,
    F: np.ndarray,
    room: np.ndarray,
    scratch: Scratch,
    out: np.ndarray,
    rows: np.ndarray,
) -> None:
    """Write each row's squared error on observed entries, and its squared distance from G's."""
    G, f = fixed.G, scratch.f
    for i in rows:
        _copy_row(F[i], f)
        _, error, on_edges = _pair_sums(layout.edges, i, G, f)
        if layout.has_non_edge[i]:  # otherwise this difference is zero, and only adds rounding
            _block_product(fixed.grams, fixed.blocks[i], F[i], room)
            on_all = dot4(f, (room, room, room, room))[0] + _pair_sums(fixed.listed, i, G, f)[0]
            error += max(on_all - on_edges, 0.0)
        out[0, i], out[1, i] = error, squared_distance(F[i], G[i])
