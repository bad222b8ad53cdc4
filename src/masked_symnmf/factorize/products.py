"""Compiled products with the data and the mask, over a span of rows.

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
    dot,
    dot4,
    four_pairs,
    mirror_lower,
    padded_width,
    prefetch_rows,
)
from masked_symnmf.intrinsics import quad, totals

_AHEAD = 24  # pairs between the one being asked for and the one being used
_MOST_PREFETCHED = 64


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
    """Consecutive rows, in the hands of one thread."""

    worker: int
    start: int
    data: np.ndarray  # their rows of P(X) G, padded
    model: np.ndarray  # of P(F G^T) G, if asked for. The data term's gradient is `model - data`
    scratch: Scratch
    out: np.ndarray  # 2 x n, for two numbers a row that are then added up

    @property
    def rows(self) -> slice:
        return slice(self.start, self.start + len(self.data))


@inlined
def pairs_of(matrix: SparseRows, i: int) -> Pairs:
    start, stop = matrix.starts[i], matrix.starts[i + 1]
    return matrix.columns[start:stop], matrix.values[start:stop]


@inlined
def column_bit(k: int | np.int64) -> np.uint64:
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
    """Those of row i's listed pairs whose row of G may be nonzero in the columns `bits`.

    The next row's are prefetched.
    """
    (js, values), (kept_js, kept_values) = pairs_of(fixed.listed, i), room
    if i + 1 < len(fixed.G):
        prefetch_rows(fixed.G, pairs_of(fixed.listed, i + 1)[0][:_MOST_PREFETCHED])
    if bits == ~np.uint64(0) >> np.uint64(max(64 - fixed.grams.shape[1], 0)):  # every column
        return js, values
    kept, supports = np.uint64(0), fixed.supports
    for p in range(len(js) if bits else 0):
        j = js[p]
        kept_js[kept], kept_values[kept] = j, values[p]
        kept += np.uint64(supports[j] & bits != 0)
    return kept_js[:kept], kept_values[:kept]


@inlined
def squared_distance(f: np.ndarray, g: np.ndarray) -> float:
    total = 0.0
    for k in range(len(f)):
        gap = np.float64(f[k]) - g[k]
        total += gap * gap
    return total


@compiled_in_place
def pad_rows(G: np.ndarray, fixed: Fixed, start: int, stop: int) -> None:
    for i in range(start, stop):
        fixed.supports[i] = _copy_row(G[i], fixed.G[i])


@compiled_in_place
def segment_grams(
    members: SparseRows, G: np.ndarray, grams: np.ndarray, start: int, stop: int
) -> None:
    """Add to each segment's matrix the sum of `w g g^T` over its members' rows and weights."""
    for segment in range(start, stop):
        pairs, gram = pairs_of(members, segment), grams[segment]
        for p in range(0, len(pairs[0]), 4):
            prefetch_rows(G, pairs[0][p + _AHEAD :][:4])
            rows, weights = four_pairs(G, pairs, p)
            a, b, c, d = rows
            for k in range(len(gram)):
                if a[k] + b[k] + c[k] + d[k] != 0:
                    add4(gram[k, : k + 4], weights * quad(a[k], b[k], c[k], d[k]), rows)
        mirror_lower(gram, len(gram))


@compiled_in_place
def data_products(edges: SparseRows, G: np.ndarray, data: np.ndarray, start: int) -> None:
    """Fill `data` with the rows of `P(X) G` from `start` on."""
    for at in range(len(data)):
        pairs, total = pairs_of(edges, start + at), data[at]
        coming = edges.columns[edges.starts[start + at] + _AHEAD :]
        clear(total, len(total))
        for p in range(0, len(pairs[0]), 4):
            prefetch_rows(G, coming[p : p + 4])
            rows, weights = four_pairs(G, pairs, p)
            add4(total, weights, rows)


@compiled_in_place
def model_products(
    fixed: Fixed,
    F: np.ndarray,
    model: np.ndarray,
    scratch: Scratch,
    start: int,
    squares: np.ndarray,
) -> None:
    """Fill `model` with the rows of `P(F G^T) G` from `start` on.

    If `squares` is not empty, fill that instead, at half the cost: with the squared norms of the
    rows of `P(F G^T)`.
    """
    G, grams, f = fixed.G, fixed.grams, scratch.f
    for at in range(len(model)):
        i, total = start + at, model[at]
        pairs = overlapping_pairs(fixed, i, _copy_row(F[i], f), scratch.pairs)
        clear(total, len(total))
        for k in range(F.shape[1]):
            if f[k] != 0:
                for block in fixed.blocks[i]:
                    if block >= 0:
                        add_scaled(total, f[k], grams[block, k], len(total))
        listed = quad(0)
        for p in range(0, len(pairs[0]), 4):
            rows, weights = four_pairs(G, pairs, p)
            predicted = dot4(f, rows)
            if len(squares):
                listed += weights * predicted * predicted
            else:
                add4(total, weights * predicted, rows)
        if len(squares):
            squares[i] = dot(f, total) + listed[0] + listed[1] + listed[2] + listed[3]


@compiled_in_place
def row_errors(
    edges: SparseRows,
    has_non_edge: np.ndarray,
    F: np.ndarray,
    G: np.ndarray,
    f: np.ndarray,
    out: np.ndarray,
    start: int,
    stop: int,
) -> None:
    """Given `squares` in `out[0]`, write each row's squared error on observed entries there, and
    its squared distance from G's row in `out[1]`. `f` is room for a row."""
    for i in range(start, stop):
        _copy_row(F[i], f)
        pairs, missed, on_edges = pairs_of(edges, i), quad(0), quad(0)
        coming = edges.columns[edges.starts[i] + _AHEAD :]
        for p in range(0, len(pairs[0]), 4):
            prefetch_rows(G, coming[p : p + 4])
            rows, w = four_pairs(G, pairs, p)
            predicted = quad(w[0] != 0, w[1] != 0, w[2] != 0, w[3] != 0) * dot4(f, rows)
            miss = w + -1.0 * predicted
            missed, on_edges = missed + miss * miss, on_edges + predicted * predicted
        sums = totals(missed, on_edges, missed, on_edges)
        # With no observed zero in the row, this difference would be nothing but rounding.
        on_zeros = max(out[0, i] - sums[1], 0.0) if has_non_edge[i] else 0.0
        out[0, i], out[1, i] = sums[0] + on_zeros, squared_distance(F[i], G[i])
