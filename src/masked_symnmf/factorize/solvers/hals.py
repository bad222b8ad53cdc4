"""HALS: exact minimisation in one entry at a time.

With G fixed the rows of F are independent, so the paper's column-by-column order can be run row by
row: `f_ik = max(0, ([P(X_k) g_k]_i + lam g_ik) / (sum_j M_ij g_jk^2 + lam))`.
"""

import numpy as np

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.factorize.alternating import Alternating
from masked_symnmf.factorize.subproblem import Row, Side, build_programme, choose_entries, store_row

SWEEPS = 3


@compiled_in_place
def sweep(row: Row, size: int) -> None:
    x, gradient, hessian = row.x, row.gradient, row.hessian
    for _ in range(SWEEPS):
        for a in range(size):
            move = max(-gradient[a] / hessian[a, a], -x[a])
            x[a] += move
            for b in range(size):
                gradient[b] += move * hessian[a, b]


@compiled_in_place
def update_rows(side: Side, out: np.ndarray, row: Row, start: int, stop: int) -> None:
    for i in range(start, stop):
        size = choose_entries(side, i, row)
        build_programme(side, i, row, size)
        sweep(row, size)
        store_row(side, i, row, size, out)


class Solver(Alternating):
    kernel = update_rows
