"""A row's subproblem as a small quadratic programme, for HALS, PGD and ANLS to solve.

Factors are sparse, so the programme holds only the entries that are positive or may become so.
Once its Hessian is built, further steps on a row cost next to nothing.
"""

from typing import NamedTuple

import numpy as np

from masked_symnmf.compiled import inlined
from masked_symnmf.factorize.hessian import TILE, add_many_pairs, add_picked
from masked_symnmf.factorize.products import (
    Fixed,
    Scratch,
    column_bit,
    overlapping_pairs,
    squared_distance,
)
from masked_symnmf.factorize.rows import add_scaled, aligned_zeros, clear, padded_width

_ROUNDING = 16 * np.finfo(np.float64).eps
_FEW_PAIRS = 3


class Side(NamedTuple):
    """Minimise over F >= 0: the data term, `lam/2 ‖F - G‖^2`, and a stand-in for the penalties,
    `<linear, F> + 1/2 sum_i curvature_i ‖f_i‖^2`. Its two arrays are empty without penalties."""

    F: np.ndarray
    lam: float
    linear: np.ndarray
    curvature: np.ndarray
    negligible: float
    scans: bool  # whether to look at the gradient of the entries that are zero


class Programme(NamedTuple):
    """One thread's room for it. Only the first `size` entries of each array count."""

    entries: np.ndarray  # which columns of F take part
    x: np.ndarray
    gradient: np.ndarray  # at x; a solver keeps it so
    hessian: np.ndarray
    panel: np.ndarray
    spare: np.ndarray  # r + 2 rows, for the solver

    @classmethod
    def allocate(cls, rank: int) -> "Programme":
        width = padded_width(rank)
        return cls(
            entries=aligned_zeros(width, np.uint32),
            x=aligned_zeros(width),
            gradient=aligned_zeros(width),
            hessian=aligned_zeros((width, width)),
            panel=aligned_zeros((width + 1, TILE)),
            spare=aligned_zeros((rank + 2, width)),
        )


@inlined
def _other_terms(side: Side, i: int, k: int, value: float, g: np.ndarray) -> float:
    """The gradient of everything but the data term, if entry (i, k) has this value."""
    gradient = side.lam * (value - g[k])
    if len(side.linear):
        gradient += side.linear[i, k] + side.curvature[i] * value
    return gradient


@inlined
def choose_entries(
    side: Side, i: int, g: np.ndarray, data: np.ndarray, model: np.ndarray, programme: Programme
) -> int:
    """Fill in the entries of row i that take part and their values, and return their number."""
    f, entries, x = side.F[i], programme.entries, programme.x
    size = np.uint64(0)
    for k in range(len(f)):
        rises = side.scans and model[k] + _other_terms(side, i, k, 0.0, g) < data[k]
        entries[size], x[size] = k, f[k]
        size += np.uint64((f[k] > 0) | rises)  # no branch, as it would be unpredictable
    return np.int64(size)


@inlined
def build_programme(
    fixed: Fixed,
    side: Side,
    i: int,
    data: np.ndarray,
    programme: Programme,
    size: int,
    scratch: Scratch,
) -> None:
    """Fill in the Hessian, and the gradient at x."""
    entries, x, gradient, hessian, panel, spare = programme
    G, grams, magnitude, bits = fixed.G, fixed.grams, spare[0], np.uint64(0)
    for a in range(size):
        bits |= column_bit(entries[a])
    js, weights = overlapping_pairs(fixed, i, bits, scratch.pairs)
    for a in range(size):
        k, magnitude[a] = entries[a], 0.0
        clear(hessian[a], size)
        for block in fixed.blocks[i]:
            if block >= 0:
                add_picked(hessian[a], 1.0, grams[block, k], entries, size)
                magnitude[a] += abs(grams[block, k, k])
        for p in range(len(js) if len(js) <= _FEW_PAIRS else 0):
            add_picked(hessian[a], weights[p] * G[js[p], k], G[js[p]], entries, size)
    if len(js) > _FEW_PAIRS:
        add_many_pairs(hessian, G, (js, weights), entries[:size], panel)

    clear(gradient, size)
    for a in range(size):
        add_scaled(gradient, x[a], hessian[a], size)
    ridge = side.lam + (side.curvature[i] if len(side.linear) else 0.0)
    for a in range(size):
        gradient[a] += _other_terms(side, i, entries[a], x[a], G[i]) - data[entries[a]]
        # Hidden pairs are subtracted, so a true zero can come out as rounding of either sign.
        least = _ROUNDING * magnitude[a] + side.negligible * side.negligible
        hessian[a, a] = max(hessian[a, a] + ridge, least)


@inlined
def store_row(
    side: Side,
    i: int,
    g: np.ndarray,
    data: np.ndarray,
    programme: Programme,
    size: int,
    out: np.ndarray,
) -> None:
    """Copy x to F, and write the row's squared error less `‖P(x_i)‖^2`, and its squared gap."""
    f, error = side.F[i], 0.0
    for a in range(size):
        k, value = programme.entries[a], programme.x[a]
        f[k] = 0.0 if value < side.negligible else value
        error += value * (programme.gradient[a] - _other_terms(side, i, k, value, g) - data[k])
    out[0, i], out[1, i] = error, squared_distance(f, g)
