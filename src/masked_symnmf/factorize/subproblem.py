"""A row's subproblem as a small quadratic programme, for HALS, PGD and ANLS to solve.

Factors are sparse, so the programme holds only the entries that are positive or whose gradient
would make them so. Once its Hessian is built, further steps on a row cost next to nothing.
"""

from typing import NamedTuple

import numpy as np

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.factorize.products import (
    Fixed,
    Sums,
    dot,
    dot4,
    padded,
    row_products,
    sparse_row,
    squared_distance,
)

_TILE = 384  # listed pairs gathered at a time, to stay in the first-level cache


class Side(NamedTuple):
    """Minimise over F >= 0: the data term, `lam/2 ‖F - G‖^2`, and a stand-in for the penalties,
    `<linear, F> + 1/2 sum_i curvature_i ‖f_i‖^2`. Its two arrays are empty without penalties."""

    fixed: Fixed
    F: np.ndarray
    lam: float
    linear: np.ndarray
    curvature: np.ndarray
    negligible: float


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
    def allocate(cls, rank: int, dtype: np.dtype) -> "Row":
        return cls(
            Sums.allocate(rank, dtype),
            entries=padded(rank, np.uint32),
            x=padded(rank),
            gradient=padded(rank),
            hessian=padded(rank * rank).reshape(rank, rank),
            data_diagonal=padded(rank),
            panel=padded((rank + 1) * _TILE, dtype).reshape(rank + 1, _TILE),
            spare=padded((rank + 2) * rank).reshape(rank + 2, rank),
        )


@compiled_in_place
def choose_entries(side: Side, i: int, row: Row) -> int:
    """Fill in the entries, their values and their gradient for row i, and return their number."""
    f, g, sums = side.F[i], side.fixed.G[i], row.sums
    row_products(side.fixed, i, f, sums)
    size = 0
    for k in range(len(f)):
        gradient = sums.model[k] - sums.data[k] + side.lam * (f[k] - g[k])
        if len(side.linear):
            gradient += side.linear[i, k] + side.curvature[i] * f[k]
        row.entries[size], row.x[size], row.gradient[size] = k, f[k], gradient
        size += (f[k] > 0) | (gradient < 0)  # no branch, as it would be unpredictable
    return size


@compiled_in_place
def _add_listed_pairs(fixed: Fixed, i: int, row: Row, size: int) -> None:
    """Add `sum_j M_ij g_j g_j^T` over row i's listed pairs to the Hessian's lower triangle."""
    columns, values = sparse_row(fixed.layout.listed, i)
    G, panel, hessian = fixed.G, row.panel, row.hessian
    for first in range(0, len(columns), _TILE):
        js, weights = columns[first : first + _TILE], values[first : first + _TILE]
        for p in range(len(js)):
            g = G[js[p]]
            for a in range(size):
                panel[a, p] = g[row.entries[a]]
        weighted = panel[-1, : len(js)]
        for a in range(size):
            for p in range(len(js)):
                weighted[p] = weights[p] * panel[a, p]
            for b in range(0, a - 2, 4):
                h0, h1, h2, h3 = dot4(weighted, panel[b], panel[b + 1], panel[b + 2], panel[b + 3])
                hessian[a, b] += h0
                hessian[a, b + 1] += h1
                hessian[a, b + 2] += h2
                hessian[a, b + 3] += h3
            for b in range(a + 1 - (a + 1) % 4, a + 1):
                hessian[a, b] += dot(weighted, panel[b])


@compiled_in_place
def build_hessian(side: Side, i: int, row: Row, size: int) -> None:
    hessian, entries = row.hessian, row.entries
    if size == 0:
        return
    hessian[:size, :size] = 0
    magnitude = row.spare[0]
    magnitude[:size] = 0
    for block in side.fixed.layout.blocks[i]:
        if block >= 0:
            for a in range(size):
                gram = side.fixed.grams[block, entries[a]]
                for b in range(a + 1):
                    hessian[a, b] += gram[entries[b]]
                magnitude[a] += abs(gram[entries[a]])
    _add_listed_pairs(side.fixed, i, row, size)

    ridge = side.lam + (side.curvature[i] if len(side.linear) else 0.0)
    rounding = 16 * np.finfo(side.F.dtype).eps
    for a in range(size):
        for b in range(a):
            hessian[b, a] = hessian[a, b]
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
