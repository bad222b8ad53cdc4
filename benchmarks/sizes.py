"""Whole default fits on one thread, by size and rank, beside scikit-learn's NMF and NetworKit."""

import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from cases import Case, planted, surveyed, table_1
from communities import plm
from pages import markdown
from sklearn.decomposition import NMF
from timing import peak_memory, processor_seconds

from masked_symnmf import MaskedSymNMF, find_communities

NETWORKS: list[tuple[str, Callable[[], Case], int]] = [
    ("Email-Eu-core", table_1, 42),
    ("lastfm-asia", partial(surveyed, "lastfm-asia"), 17),
    ("pubmed", partial(surveyed, "pubmed"), 3),
    *(
        ("planted", partial(planted, n, "surveyed", rank), rank)
        for n in (10_000, 100_000, 1_000_000)
        for rank in (8, 32)
    ),
]


def _estimator(case: Case, rank: int) -> float:
    return processor_seconds(lambda: MaskedSymNMF(rank).fit(case.X, mask=case.mask))


def _scikit_learn(case: Case, rank: int) -> float:
    return processor_seconds(lambda: NMF(rank, init="nndsvd", random_state=0).fit(case.X))


def _recommended(case: Case, _: int) -> float:
    return processor_seconds(lambda: find_communities(case.X, mask=case.mask, random_state=0))


def _networkit(case: Case, _: int) -> float:
    return plm(case)[0]


METHODS = {
    "`MaskedSymNMF`": _estimator,
    "scikit-learn": _scikit_learn,
    "`find_communities`": _recommended,
    "PLM": _networkit,
}


def _run(method: Callable[[Case, int], float], case: Case, rank: int) -> str:
    with warnings.catch_warnings(action="ignore"):
        method(planted(500, "surveyed", 4), 4)  # loads the kernels
        return f"{method(case, rank):,.3g} s, {peak_memory():.1f} GB"


def table() -> str:
    titles, rows = ["network", "nodes", "edges", "rank", *METHODS], []
    # Each fit has a process of its own, from a small parent, so that its peak memory is its own.
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        for name, make, rank in NETWORKS:
            case = make()
            costs = [pool.submit(_run, method, case, rank).result() for method in METHODS.values()]
            rows.append([name, f"{len(case.labels):,}", f"{case.X.nnz // 2:,}", str(rank), *costs])
            print(*rows[-1], sep=" | ", flush=True)
    return markdown(titles, rows)
