"""A row's subproblem as a small quadratic programme, for HALS, PGD and ANLS to solve.

Factors are sparse, so the programme holds only the entries that are positive or may become so.
Once its Hessian is built, further steps on a row cost next to nothing.
"""

from typing import NamedTuple

import numpy as np

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.factorize.products import (
    Fixed,
    Sums,
    column_bit,
    data_product,
    dot,
    model_product,
    overlapping_pairs,
    padded,
    squared_distance,
)

_TILE = 400  # listed pairs gathered at a time, to stay in the first-level cache
_OVERHANG = 3  # the Hessian is summed in whole blocks, which may reach this far past its edge


class Side(NamedTuple):
    """Minimise over F >= 0: the data term, `lam/2 ‖F - G‖^2`, and a stand-in for the penalties,
    `<linear, F> + 1/2 sum_i curvature_i ‖f_i‖^2`. Its two arrays are empty without penalties."""

    fixed: Fixed
    F: np.ndarray
    lam: float
    linear: np.ndarray
    curvature: np.ndarray
    negligible: float
    scans: bool  # whether to look at the gradient of the entries that are zero


class Row(NamedTuple):
    """One thread's room for a programme. Only the first `size` entries of each array count."""

    sums: Sums
    entries: np.ndarray  # which columns of F take part
    x: np.ndarray
    gradient: np.ndarray
    hessian: np.ndarray
    data_diagonal: np.ndarray  # the Hessian's diagonal before lam and penalties were added
    panel: np.ndarray
    spare: np.ndarray  # (r + 2) x r, for the solver

    @classmethod
    def allocate(cls, sums: Sums) -> "Row":
        rank, dtype = len(sums.partial), sums.partial.dtype
        wide = rank + _OVERHANG
        return cls(
            sums,
            entries=padded(rank, np.uint32),
            x=padded(rank),
            gradient=padded(rank),
            hessian=padded(wide * wide).reshape(wide, wide),
            data_diagonal=padded(rank),
            panel=padded((wide + 1) * _TILE, dtype).reshape(wide + 1, _TILE),
            spare=padded((rank + 2) * rank).reshape(rank + 2, rank),
        )


@compiled_in_place
def _other_terms(side: Side, i: int, k: int) -> float:
    """The gradient of everything but the data term."""
    gradient = side.lam * (side.F[i, k] - side.fixed.G[i, k])
    if len(side.linear):
        gradient += side.linear[i, k] + side.curvature[i] * side.F[i, k]
    return gradient


@compiled_in_place
def choose_entries(side: Side, i: int, row: Row) -> int:
    """Fill in the entries of row i that take part and their values, and return their number."""
    f, sums = side.F[i], row.sums
    data_product(side.fixed, i, sums)
    if side.scans:
        model_product(side.fixed, i, f, sums)
    size = 0
    for k in range(len(f)):
        rises = side.scans and sums.model[k] + _other_terms(side, i, k) < sums.data[k]
        row.entries[size], row.x[size] = k, f[k]
        size += (f[k] > 0) | rises  # no branch, as it would be unpredictable
    return size


@compiled_in_place
def _gather(G: np.ndarray, js: np.ndarray, entries: np.ndarray, panel: np.ndarray) -> None:
    """`panel = G[js][:, entries].T`, with the last j repeated up to a multiple of 8."""
    last = len(js) - 1
    for quad in range(2 * (last // 8 + 1)):
        p = 4 * quad
        a, b = G[js[min(p, last)]], G[js[min(p + 1, last)]]
        c, d = G[js[min(p + 2, last)]], G[js[min(p + 3, last)]]
        for e in range(len(entries)):
            k, to = entries[e], panel[e, p:]
            to[0], to[1], to[2], to[3] = a[k], b[k], c[k], d[k]


@compiled_in_place
def _add_block(hessian: np.ndarray, panel: np.ndarray, weights: np.ndarray, a: int, b: int) -> None:
    """Add the 2 x 4 block at (a, b) of `panel diag(weights) panel^T`, which fits in registers."""
    x, y = panel[a], panel[a + 1]
    c0, c1, c2, c3 = panel[b], panel[b + 1], panel[b + 2], panel[b + 3]
    x0 = x1 = x2 = x3 = y0 = y1 = y2 = y3 = weights.dtype.type(0)
    for p in range(len(weights)):
        wx, wy = weights[p] * x[p], weights[p] * y[p]
        x0, x1, x2, x3 = x0 + wx * c0[p], x1 + wx * c1[p], x2 + wx * c2[p], x3 + wx * c3[p]
        y0, y1, y2, y3 = y0 + wy * c0[p], y1 + wy * c1[p], y2 + wy * c2[p], y3 + wy * c3[p]
    upper, lower = hessian[a, b:], hessian[a + 1, b:]
    for offset, (of_x, of_y) in enumerate(((x0, y0), (x1, y1), (x2, y2), (x3, y3))):
        upper[offset] += of_x
        lower[offset] += of_y


@compiled_in_place
def _add_listed_pairs(fixed: Fixed, i: int, row: Row, size: int) -> None:
    """Add `sum_j M_ij g_j g_j^T` over row i's listed pairs to the Hessian's lower triangle."""
    bits = np.uint64(0)
    for k in row.entries[:size]:
        bits |= column_bit(k)
    columns, values = overlapping_pairs(fixed, i, bits, row.sums)
    for first in range(0, len(columns), _TILE):
        js, listed = columns[first : first + _TILE], values[first : first + _TILE]
        _gather(fixed.G, js, row.entries[:size], row.panel)
        weights = row.panel[-1, : (len(js) + 7) // 8 * 8]
        weights[len(js) :] = 0
        for p in range(len(js)):
            weights[p] = listed[p]
        for a in range(0, size, 2):
            for b in range(0, a + 2, 4):
                _add_block(row.hessian, row.panel, weights, a, b)


@compiled_in_place
def build_programme(side: Side, i: int, row: Row, size: int) -> None:
    """Fill in the Hessian, and the gradient at x."""
    hessian, entries, magnitude = row.hessian, row.entries, row.spare[0]
    if size == 0:
        return
    hessian[: size + _OVERHANG, : size + _OVERHANG] = 0
    magnitude[:size] = 0
    for block in side.fixed.layout.blocks[i]:
        if block >= 0:
            for a in range(size):
                gram = side.fixed.grams[block, entries[a]]
                for b in range(a + 1):
                    hessian[a, b] += gram[entries[b]]
                magnitude[a] += abs(gram[entries[a]])
    _add_listed_pairs(side.fixed, i, row, size)
    for a in range(size):
        for b in range(a):
            hessian[b, a] = hessian[a, b]

    ridge = side.lam + (side.curvature[i] if len(side.linear) else 0.0)
    rounding = 16 * np.finfo(side.F.dtype).eps
    for a in range(size):
        k = entries[a]
        row.gradient[a] = (
            dot(row.x[:size], hessian[a]) - row.sums.data[k] + _other_terms(side, i, k)
        )
        row.data_diagonal[a] = hessian[a, a]
        # Hidden pairs are subtracted, so a true zero can come out as rounding of either sign.
        least = rounding * magnitude[a] + side.negligible**2
        hessian[a, a] = max(hessian[a, a] + ridge, least)


@compiled_in_place
def store_row(side: Side, i: int, row: Row, size: int, out: np.ndarray) -> None:
    """Copy x to F, and write the row's squared error less `‖P(x_i)‖^2`, and its squared gap."""
    f, x = side.F[i], row.x
    error = 0.0
    for a in range(size):
        k = row.entries[a]
        f[k] = 0.0 if x[a] < side.negligible else x[a]
        x[a] = f[k]
        cross = 0.0
        for b in range(a):
            cross += row.hessian[a, b] * x[b]
        error += x[a] * (row.data_diagonal[a] * x[a] + 2 * cross - 2 * row.sums.data[k])
    out[0, i], out[1, i] = error, squared_distance(f, side.fixed.G[i])
