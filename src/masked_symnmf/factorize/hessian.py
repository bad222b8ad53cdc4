"""The part of a row's Hessian that comes from a long list of pairs."""

import numpy as np

from masked_symnmf.compiled import inlined
from masked_symnmf.factorize.rows import Pairs, clear, four_pairs, mirror_lower
from masked_symnmf.intrinsics import load, quad, store, totals

TILE = 128  # listed pairs gathered at a time, to stay in the first-level cache


@inlined
def sum_over_pairs(
    hessian: np.ndarray, G: np.ndarray, pairs: Pairs, entries: np.ndarray, panel: np.ndarray
) -> None:
    """Set `hessian` to `sum_j w_j g_j g_j^T` over the pairs (j, w), at these entries."""
    size, weights = len(entries), panel[-1]
    for a in range(size):
        clear(hessian[a], size)
    for first in range(0, len(pairs[0]), TILE):
        # The panel gets a row for each entry, and a column for each pair.
        quads = (min(len(pairs[0]) - first, TILE) + 3) // 4
        for q in range(quads):
            (ga, gb, gc, gd), four_weights = four_pairs(G, pairs, first + 4 * q)
            store(weights, q, four_weights)
            for a in range(size):
                k = entries[a]
                store(panel[a], q, quad(ga[k], gb[k], gc[k], gd[k]))

        # The lower triangle of `panel diag(weights) panel^T`, in blocks that fit in registers.
        for a in range(0, size, 2):
            for b in range(0, a + 2, 4):
                x, y = panel[a], panel[a + 1]
                c0, c1, c2, c3 = panel[b], panel[b + 1], panel[b + 2], panel[b + 3]
                x0 = x1 = x2 = x3 = y0 = y1 = y2 = y3 = quad(0)
                for q in range(quads):
                    wx, wy = load(weights, q) * load(x, q), load(weights, q) * load(y, q)
                    v0, v1, v2, v3 = load(c0, q), load(c1, q), load(c2, q), load(c3, q)
                    x0, x1, x2, x3 = x0 + wx * v0, x1 + wx * v1, x2 + wx * v2, x3 + wx * v3
                    y0, y1, y2, y3 = y0 + wy * v0, y1 + wy * v1, y2 + wy * v2, y3 + wy * v3
                upper, lower = hessian[a], hessian[a + 1]
                store(upper, b // 4, load(upper, b // 4) + totals(x0, x1, x2, x3))
                store(lower, b // 4, load(lower, b // 4) + totals(y0, y1, y2, y3))
    mirror_lower(hessian, size)
