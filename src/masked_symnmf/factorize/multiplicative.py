"""The multiplicative update that the split and the symmetric model share."""

from functools import partial

import numpy as np

from masked_symnmf.compiled import compiled_in_place
from masked_symnmf.factorize.penalties import total_parts
from masked_symnmf.factorize.problem import Problem
from masked_symnmf.factorize.products import Span

# On a quartic objective the cube root of a ratio is a descent step up to a ratio of about 10^5.
LARGEST_DAMPED_RATIO = 1e3


@compiled_in_place
def scale_rows(
    F: np.ndarray,
    G: np.ndarray,
    lam: float,
    rising: np.ndarray,
    falling: np.ndarray,
    damped: bool,
    floor: float,
    span: Span,
) -> None:
    """Multiply F by the falling part of its gradient over the rising part."""
    for at in range(len(span.data)):
        i = span.start + at
        f, g, above, below = F[i], G[i], span.data[at], span.model[at]
        for k in range(len(f)):
            above[k] += lam * g[k]
            below[k] = max(below[k], 0.0) + lam * f[k]
        if len(rising):
            for k in range(len(f)):
                above[k] += falling[i, k]
                below[k] += rising[i, k]
        for k in range(len(f)):
            # A zero below is rounding, or a row with nothing observed and so nothing above either.
            ratio = above[k] / below[k] if below[k] > 0 else 1.0 * (above[k] > 0)
            if damped:
                ratio = np.cbrt(min(ratio, LARGEST_DAMPED_RATIO))
            f[k] = max(f[k] * ratio, floor)
        span.out[0, i] = span.out[1, i] = 0


def multiply(problem: Problem, factor: str, F: np.ndarray, G: np.ndarray) -> None:
    """Update F in place. Entries stay above a negligible floor, from which they can grow again."""
    penalties = problem.penalties[factor]
    rising, falling = total_parts(penalties, F)
    if problem.symmetric:  # the data term's gradient is doubled there
        rising, falling = rising / 2, falling / 2
    quartic = problem.symmetric or any(penalty.degree > 2 for penalty in penalties)
    scale = partial(scale_rows, F, G, problem.lam, rising, falling, quartic, problem.negligible)
    problem.visit_rows(problem.fix(G), F, scale)
