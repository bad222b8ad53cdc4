"""Arithmetic on rows that are padded to whole quads, and the memory that holds them."""

from typing import Any

import numpy as np

from masked_symnmf.compiled import inlined
from masked_symnmf.intrinsics import Quad, load, prefetch, quad, store, totals

Pairs = tuple[np.ndarray, np.ndarray]  # of one node: the other ends, and a value for each
FourRows = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]

_CACHE_LINE = 64
_CACHED_BYTES = 1 << 20  # a factor this small stays near the core without help


def padded_width(rank: int) -> int:
    return (rank + 3) // 4 * 4


def aligned_zeros(shape: int | tuple[int, ...], dtype: Any = np.float64) -> np.ndarray:
    """They start on a cache line, and share none with another thread's array."""
    size = int(np.prod(shape))
    room = np.zeros(size + _CACHE_LINE, dtype)
    return room[-room.ctypes.data % _CACHE_LINE // room.itemsize :][:size].reshape(shape)


def aligned_copy(F: np.ndarray) -> np.ndarray:
    copy = aligned_zeros(F.shape, F.dtype)
    copy[:] = F
    return copy


@inlined
def prefetch_rows(G: np.ndarray, js: np.ndarray) -> None:
    """Ask early for these rows: on large networks, waiting for them is the cost."""
    if G.nbytes > _CACHED_BYTES:
        for j in js:
            for offset in range(0, G.strides[0], _CACHE_LINE):
                prefetch(np.int64(G.ctypes.data) + j * G.strides[0] + offset)


@inlined
def four_pairs(G: np.ndarray, pairs: Pairs, p: int) -> tuple[FourRows, Quad]:
    """G's rows and the values of pair p and the next three. Past the end, the value is 0."""
    js, values = pairs
    last = np.uint64(len(js) - 1)  # unsigned, so not checked for a negative index
    a, b = np.uint64(p), min(np.uint64(p + 1), last)
    c, d = min(np.uint64(p + 2), last), min(np.uint64(p + 3), last)
    weights = quad(values[a], values[b], values[c], values[d])
    if p + 4 > len(js):
        weights = weights * quad(1, a != b, b != c, 0)
    return (G[js[a]], G[js[b]], G[js[c]], G[js[d]]), weights


@inlined
def dot4(x: np.ndarray, rows: FourRows) -> Quad:
    """The dot product of x with each of four rows."""
    a, b, c, d = rows
    xa = xb = xc = xd = quad(0)
    for q in range(len(x) // 4):
        of_x = load(x, q)
        xa, xb = xa + of_x * load(a, q), xb + of_x * load(b, q)
        xc, xd = xc + of_x * load(c, q), xd + of_x * load(d, q)
    return totals(xa, xb, xc, xd)


@inlined
def add4(total: np.ndarray, weights: Quad, rows: FourRows) -> None:
    """Add each of four rows, times its weight, to `total`."""
    a, b, c, d = rows
    for q in range(len(total) // 4):
        ab = weights[0] * load(a, q) + weights[1] * load(b, q)
        store(total, q, load(total, q) + ab + weights[2] * load(c, q) + weights[3] * load(d, q))


@inlined
def add_scaled(total: np.ndarray, scale: float, x: np.ndarray, size: int) -> None:
    """Add `scale * x` to `total`, in the quads that hold the first `size` entries."""
    for q in range((size + 3) // 4):
        store(total, q, load(total, q) + scale * load(x, q))


@inlined
def dot(a: np.ndarray, b: np.ndarray) -> float:
    """Over the length of a, which needs no padding."""
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@inlined
def clear(x: np.ndarray, size: int) -> None:
    """Set the quads that hold the first `size` entries to zero."""
    for q in range((size + 3) // 4):
        store(x, q, quad(-0.0))  # which, unlike 0.0, LLVM cannot turn into a call of memset


@inlined
def mirror_lower(matrix: np.ndarray, size: int) -> None:
    for a in range(size):
        for b in range(a):
            matrix[b, a] = matrix[a, b]
