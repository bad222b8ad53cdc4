"""HALS: exact minimisation in one entry at a time.

With G fixed the rows of F are independent, so the paper's column-by-column order can be run row by
row: `f_ik = max(0, ([P(X_k) g_k]_i + lam g_ik) / (sum_j M_ij g_jk^2 + lam))`.
"""

import numpy as np

from masked_symnmf.compiled import compiled_in_place, inlined
from masked_symnmf.factorize.alternating import Alternating
from masked_symnmf.factorize.products import Fixed, Span
from masked_symnmf.factorize.rows import add_scaled
from masked_symnmf.factorize.subproblem import (
    Half,
    Programme,
    build_programme,
    choose_entries,
    store_row,
)

SWEEPS = 3


@inlined
def sweep(programme: Programme, size: int) -> None:
    x, gradient, hessian = programme.x, programme.gradient, programme.hessian
    # Each move waits for the one before. So neither a division nor memory stands between them.
    slope = gradient[0]
    for _ in range(SWEEPS if size > 1 else 1):
        for a in range(size):
            move = max(slope * (-1 / hessian[a, a]), -x[a])
            following = np.uint64(a + 1 if a + 1 < size else 0)
            slope = gradient[following] + move * hessian[a, following]
            x[a] += move
            add_scaled(gradient, move, hessian[a], size)


@compiled_in_place
def update_rows(fixed: Fixed, half: Half, programme: Programme, span: Span) -> None:
    for at in range(len(span.data)):
        i, data = span.start + at, span.data[at]
        size = choose_entries(half, i, fixed.G[i], data, span.model[at], programme)
        if size:
            build_programme(fixed, half, i, data, programme, size, span.scratch)
            sweep(programme, size)
        store_row(half, i, fixed.G[i], data, programme, size, span.out)


class Solver(Alternating):
    kernel = update_rows
