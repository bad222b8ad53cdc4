"""Compiled products with the data and the mask, one row at a time. `twins.py` has them in NumPy.

Throughout, F is the factor being updated or judged and G the one held fixed.
"""

from typing import Any, NamedTuple

import numpy as np

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.factorize.intrinsics import add4, dot4, prefetch
from masked_symnmf.factorize.layout import Layout, Segments, SparseRows

_CACHE_LINE = 64
_CACHED_BYTES = 1 << 20  # a factor this small stays near the core without help
_MOST_PREFETCHED = 64


class Fixed(NamedTuple):
    """The fixed factor, and what is known about it before any row is visited."""

    layout: Layout
    G: np.ndarray
    grams: np.ndarray  # blocks x r x r, float64, times the weight of the block's layer
    supports: np.ndarray  # each row's `support`


class Sums(NamedTuple):
    """One thread's room for the products of a row."""

    data: np.ndarray  # row i of P(X) G
    model: np.ndarray  # row i of P(F G^T) G
    partial: np.ndarray  # in the factors' precision; the two above are float64
    columns: np.ndarray  # with `values`, the listed pairs that matter
    values: np.ndarray

    @classmethod
    def allocate(cls, layout: Layout, rank: int) -> "Sums":
        dtype, longest = layout.edges.values.dtype, int(np.diff(layout.listed.starts).max())
        products = padded(rank), padded(rank), padded(rank, dtype)
        return cls(*products, padded(longest, np.uint32), padded(longest, dtype))


def padded(size: int, dtype: Any = np.float64) -> np.ndarray:
    """Zeros that start on a cache line, and share none with another thread's array."""
    room = np.zeros(size + _CACHE_LINE, dtype)
    return room[-room.ctypes.data % _CACHE_LINE // room.itemsize :][:size]


def aligned_copy(F: np.ndarray) -> np.ndarray:
    """A copy that starts on a cache line, so that a row spans as few as it can."""
    copy = padded(F.size, F.dtype).reshape(F.shape)
    copy[:] = F
    return copy


@compiled_in_place
def _prefetch_row(matrix: SparseRows, i: int, G: np.ndarray) -> None:
    """Ask early for the rows of G that row i will read: on large networks, waiting is the cost."""
    if G.nbytes > _CACHED_BYTES and i < len(G):
        for j in matrix.columns[matrix.starts[i] : matrix.starts[i + 1]][:_MOST_PREFETCHED]:
            first = np.int64(G.ctypes.data) + j * G.strides[0]
            for address in range(first - first % _CACHE_LINE, first + G.strides[0], _CACHE_LINE):
                prefetch(address)


@compiled_in_place
def sparse_row(matrix: SparseRows, i: int) -> tuple[np.ndarray, np.ndarray]:
    start, stop = matrix.starts[i], matrix.starts[i + 1]
    return matrix.columns[start:stop], matrix.values[start:stop]


@compiled_in_place
def column_bit(k: int) -> np.uint64:
    return np.uint64(1) << np.uint64(k % 64)


@compiled_in_place
def support(f: np.ndarray) -> np.uint64:
    """Bits for the nonzero entries. Rows with no bit in common have a dot product of zero."""
    bits = np.uint64(0)
    for k in range(len(f)):
        bits |= column_bit(k) * np.uint64(f[k] != 0)
    return bits


@compiled_in_place
def row_supports(G: np.ndarray, supports: np.ndarray, start: int, stop: int) -> None:
    for i in range(start, stop):
        supports[i] = support(G[i])


@compiled_in_place
def overlapping_pairs(
    fixed: Fixed, i: int, bits: np.uint64, sums: Sums
) -> tuple[np.ndarray, np.ndarray]:
    """Those of row i's listed pairs whose row of G may be nonzero in the columns `bits`."""
    columns, values = sparse_row(fixed.layout.listed, i)
    if bits == ~np.uint64(0) >> np.uint64(max(64 - fixed.G.shape[1], 0)):  # every column
        return columns, values
    kept = np.uint64(0)
    for p in range(len(columns) if bits else 0):
        j = columns[p]
        sums.columns[kept], sums.values[kept] = j, values[p]
        kept += np.uint64(fixed.supports[j] & bits != 0)
    return sums.columns[:kept], sums.values[:kept]


@compiled_in_place
def dot(a: np.ndarray, b: np.ndarray) -> Any:
    total = a.dtype.type(0)
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@compiled_in_place
def add_scaled(total: np.ndarray, scale: float, x: np.ndarray) -> None:
    for k in range(len(total)):
        total[k] += scale * x[k]


@compiled_in_place
def _add_rows(
    total: np.ndarray,
    partial: np.ndarray,
    pairs: tuple[np.ndarray, np.ndarray],
    G: np.ndarray,
    f: np.ndarray | None,
) -> None:
    """Add `sum_j w_j g_j` over the pairs (j, w) or, given f, `sum_j w_j (f . g_j) g_j`."""
    columns, values = pairs
    # Short runs in the factors' precision, added up in float64.
    for first in range(0, len(columns), 512):
        js, ws = columns[first : first + 512], values[first : first + 512]
        partial[:] = 0
        for quad in range(len(js) // 4):
            p = 4 * quad
            rows = G[js[p]], G[js[p + 1]], G[js[p + 2]], G[js[p + 3]]
            wa, wb, wc, wd = ws[p], ws[p + 1], ws[p + 2], ws[p + 3]
            if f is not None:
                fa, fb, fc, fd = dot4(f, rows)
                wa, wb, wc, wd = wa * fa, wb * fb, wc * fc, wd * fd
            add4(partial, (wa, wb, wc, wd), rows)
        for p in range(len(js) - len(js) % 4, len(js)):
            weight = ws[p]
            if f is not None:
                weight *= dot(f, G[js[p]])
            add_scaled(partial, weight, G[js[p]])
        add_scaled(total, 1.0, partial)


@compiled_in_place
def _block_product(fixed: Fixed, i: int, f: np.ndarray, total: np.ndarray) -> None:
    total[:] = 0
    for block in fixed.layout.blocks[i]:
        if block >= 0:
            for k in range(len(f)):
                if f[k] != 0:
                    add_scaled(total, f[k], fixed.grams[block, k])


@compiled_in_place
def data_product(fixed: Fixed, i: int, sums: Sums) -> None:
    """Fill `sums.data`. Every visit to a row begins here, so the next row is asked for too."""
    _prefetch_row(fixed.layout.edges, i + 1, fixed.G)
    sums.data[:] = 0
    _add_rows(sums.data, sums.partial, sparse_row(fixed.layout.edges, i), fixed.G, None)
    _prefetch_row(fixed.layout.listed, i + 1, fixed.G)


@compiled_in_place
def model_product(fixed: Fixed, i: int, f: np.ndarray, sums: Sums) -> None:
    """Fill `sums.model` for row i of F, which is f. The data term's gradient is `model - data`."""
    _block_product(fixed, i, f, sums.model)
    _add_rows(sums.model, sums.partial, overlapping_pairs(fixed, i, support(f), sums), fixed.G, f)


@compiled_in_place
def squared_distance(a: np.ndarray, b: np.ndarray) -> float:
    total = 0.0
    for k in range(len(a)):
        total += (np.float64(a[k]) - b[k]) ** 2
    return total


@compiled_in_place
def _squared_predictions(matrix: SparseRows, i: int, G: np.ndarray, f: np.ndarray) -> float:
    """`sum_j A_ij (f . g_j)^2`."""
    js, ws = sparse_row(matrix, i)
    total = 0.0
    for quad in range(len(js) // 4):
        p = 4 * quad
        a, b, c, d = dot4(f, (G[js[p]], G[js[p + 1]], G[js[p + 2]], G[js[p + 3]]))
        total += ws[p] * a * a + ws[p + 1] * b * b + ws[p + 2] * c * c + ws[p + 3] * d * d
    for p in range(len(js) - len(js) % 4, len(js)):
        total += ws[p] * dot(f, G[js[p]]) ** 2
    return total


@compiled_in_place
def row_errors(
    fixed: Fixed, F: np.ndarray, out: np.ndarray, sums: Sums, start: int, stop: int
) -> None:
    """Write each row's squared error on observed entries, and its squared distance from G's."""
    layout, G = fixed.layout, fixed.G
    for i in range(start, stop):
        _prefetch_row(layout.edges, i + 1, G)
        _prefetch_row(layout.listed, i + 1, G)
        error = predicted_on_edges = 0.0
        columns, values = sparse_row(layout.edges, i)
        for p in range(len(columns)):
            predicted = np.float64(dot(F[i], G[columns[p]]))
            error += (values[p] - predicted) ** 2
            predicted_on_edges += predicted**2
        if layout.has_non_edge[i]:  # otherwise this difference is zero, and only adds rounding
            _block_product(fixed, i, F[i], sums.model)
            predicted = dot(sums.model, F[i]) + _squared_predictions(layout.listed, i, G, F[i])
            error += max(predicted - predicted_on_edges, 0.0)
        out[0, i], out[1, i] = error, squared_distance(F[i], G[i])


@compiled_in_place
def row_residuals(
    fixed: Fixed,
    F: np.ndarray,
    lam: float,
    slope: np.ndarray,
    stiffness: float,
    out: np.ndarray,
    sums: Sums,
    start: int,
    stop: int,
) -> None:
    """Write each row's squared norm of `min(gradient, stiffness F)`, and of `P(X) G`.

    The first is zero exactly at a KKT point. `slope` is the penalties' gradient, or empty.
    """
    for i in range(start, stop):
        data_product(fixed, i, sums)
        model_product(fixed, i, F[i], sums)
        residual = 0.0
        for k in range(F.shape[1]):
            gradient = sums.model[k] - sums.data[k] + lam * (F[i, k] - fixed.G[i, k])
            if len(slope):
                gradient += slope[i, k]
            residual += min(gradient, stiffness * F[i, k]) ** 2
        out[0, i], out[1, i] = residual, dot(sums.data, sums.data)


@compiled_in_place
def segment_grams(
    segments: Segments, G: np.ndarray, grams: np.ndarray, start: int, stop: int
) -> None:
    for s in range(start, stop):
        grams[s] = 0
        for j in segments.nodes[segments.starts[s] : segments.starts[s + 1]]:
            for k in range(G.shape[1]):
                if G[j, k] != 0:
                    add_scaled(grams[s, k], segments.weights[s] * G[j, k], G[j])
