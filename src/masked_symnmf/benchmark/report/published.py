"""What Liu, Gu and Zhang print, and the fits of ours that answer to it."""

from typing import NamedTuple

import pandas as pd

from masked_symnmf.benchmark.report.study import Study, commonest, where

DATASET = "email-eu-core-paper"
TABLE_1_RATE = 0.6


class Printed(NamedTuple):
    seconds: float
    nmi: float
    ari: float
    objective: float | None = None
    gap: float | None = None


TABLE_1 = {  # by solver, and whether it is masked
    ("hals", True): Printed(357.6606, 0.5275, 0.2683, 4873.6, 24.425),
    ("hals", False): Printed(1.2497, 0.4640, 0.1687, 9896.9, 14.564),
    ("mu", True): Printed(694.26, 0.5040, 0.2330, 3519.6, 8.7721),
    ("mu", False): Printed(157.6402, 0.4678, 0.1942, 9551.6, 18.483),
    ("pgd", True): Printed(71315.989, 0.4814, 0.1918, 3409.4, 7.4934),
    ("pgd", False): Printed(10.8154, 0.4574, 0.1931, 9542.6, 19.616),
}
TABLE_2 = {  # masked HALS, by nominal rate and whether it has the graph term
    (0.2, False): Printed(321.0561, 0.6642, 0.4289),
    (0.2, True): Printed(1729.2936, 0.6800, 0.4858),
    (0.4, False): Printed(429.1247, 0.6466, 0.4019),
    (0.4, True): Printed(2135.6827, 0.6535, 0.4535),
    (0.6, False): Printed(357.6606, 0.5275, 0.2683),
    (0.6, True): Printed(1947.5323, 0.5669, 0.3289),
    (0.8, False): Printed(390.0678, 0.2741, 0.0333),
    (0.8, True): Printed(797.8325, 0.3325, 0.0801),
}


def email_fits(study: Study) -> pd.DataFrame:
    """The paper's solvers on its matrix at λ = 1; `graph` says whether α is above zero.

    Of several values of α or other settings, the one that was run most often is taken, so the
    choice owes nothing to the scores.
    """
    runs = where(
        study.on_networks,
        dataset=DATASET,
        design=["paper", "uniform"],
        method=["hals", "mu", "pgd"],
        count=["known", "42"],
        lam="1",
        beta=0,
        gamma=0,
        chosen="",
    )
    return commonest(runs.assign(graph=runs.alpha > 0), ["method", "masked", "graph"])


def table_1_fits(study: Study) -> pd.DataFrame:
    return where(email_fits(study), design="paper", rate=TABLE_1_RATE, graph=False)
