"""A row's subproblem as a small quadratic programme, for HALS, PGD and ANLS to solve.

Factors are sparse, so the programme holds only the entries that are positive or may become so.
Once its Hessian is built, further steps on a row cost next to nothing.
"""

from typing import NamedTuple

import numpy as np

from masked_symnmf.compiled import inlined
from masked_symnmf.factorize.hessian import TILE, sum_over_pairs
from masked_symnmf.factorize.products import (
    Fixed,
    Scratch,
    column_bit,
    overlapping_pairs,
    squared_distance,
)
from masked_symnmf.factorize.rows import aligned_zeros, padded_width
from masked_symnmf.intrinsics import load, quad, store

_FEW_PAIRS = 3


class Half(NamedTuple):
    """Minimise over F >= 0: the data term, `lam/2 ‖F - G‖^2`, and a stand-in for the penalties,
    `<linear, F> + 1/2 sum_i curvature_i ‖f_i‖^2`. Those two arrays are empty without penalties."""

    F: np.ndarray
    lam: float
    linear: np.ndarray
    curvature: np.ndarray
    least_curvature: np.ndarray  # for each column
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
def _other_terms(half: Half, i: int, k: int | np.int64, value: float, g: np.ndarray) -> float:
    """The gradient of everything but the data term, if entry (i, k) has this value."""
    gradient = half.lam * (value - g[k])
    if len(half.linear):
        gradient += half.linear[i, k] + half.curvature[i] * value
    return gradient


@inlined
def choose_entries(
    half: Half, i: int, g: np.ndarray, data: np.ndarray, model: np.ndarray, programme: Programme
) -> int:
    """Fill in the entries of row i that take part and their values, and return their number."""
    f, entries, x = half.F[i], programme.entries, programme.x
    size = np.uint64(0)
    for k in range(len(f)):
        rises = half.scans and model[k] + _other_terms(half, i, k, 0.0, g) < data[k]
        entries[size], x[size] = k, f[k]
        size += np.uint64((f[k] > 0) | rises)  # no branch, as it would be unpredictable
    return np.int64(size)  # type: ignore[return-value]


@inlined
def build_programme(
    fixed: Fixed,
    half: Half,
    i: int,
    data: np.ndarray,
    programme: Programme,
    size: int,
    scratch: Scratch,
) -> None:
    """Fill in the Hessian, and the gradient at x."""
    entries, x, gradient, hessian, panel, _ = programme
    G, grams, blocks, bits = fixed.G, fixed.grams, fixed.blocks[i], np.uint64(0)
    for a in range(size):
        bits |= column_bit(np.int64(entries[a]))
    js, weights = overlapping_pairs(fixed, i, bits, scratch.pairs)
    many = len(js) > _FEW_PAIRS
    if many:
        sum_over_pairs(hessian, G, (js, weights), entries[:size], panel)

    # The rest of the data term, four columns at a time.
    for q in range((size + 3) // 4):
        b, c, d, e = entries[4 * q], entries[4 * q + 1], entries[4 * q + 2], entries[4 * q + 3]
        product = quad(0)
        for a in range(size):
            k, part = entries[a], load(hessian[a], q) if many else quad(0)
            for block in blocks:
                if block >= 0:
                    gram = grams[np.uint32(block), k]
                    part += quad(gram[b], gram[c], gram[d], gram[e])
            for p in range(0 if many else len(js)):
                g = G[js[p]]
                part += weights[p] * g[k] * quad(g[b], g[c], g[d], g[e])
            store(hessian[a], q, part)
            product += x[a] * part
        store(gradient, q, product)

    ridge = half.lam + (half.curvature[i] if len(half.linear) else 0.0)
    for a in range(size):
        k = np.int64(entries[a])
        gradient[a] += _other_terms(half, i, k, x[a], G[i]) - data[k]
        hessian[a, a] = max(hessian[a, a] + ridge, half.least_curvature[k])


@inlined
def store_row(
    half: Half,
    i: int,
    g: np.ndarray,
    data: np.ndarray,
    programme: Programme,
    size: int,
    out: np.ndarray,
) -> None:
    """Copy x to F, and write the row's squared error less `‖P(x_i)‖^2`, and its squared gap."""
    f, error = half.F[i], 0.0
    for a in range(size):
        k, value = np.int64(programme.entries[a]), programme.x[a]
        f[k] = 0.0 if value < half.negligible else value
        error += value * (programme.gradient[a] - _other_terms(half, i, k, value, g) - data[k])
    out[0, i], out[1, i] = error, squared_distance(f, g)
