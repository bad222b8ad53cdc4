"""Whole default fits on one thread, by size and rank, beside scikit-learn's NMF and NetworKit."""

import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import networkit
from cases import Case, planted, surveyed, table_1
from communities import plm
from pages import DOCS, markdown, replace_block
from sklearn.decomposition import NMF
from threadpoolctl import threadpool_limits
from timing import Figure, peak_memory, seconds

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
    return seconds(lambda: MaskedSymNMF(rank).fit(case.X, mask=case.mask))


def _scikit_learn(case: Case, rank: int) -> float:
    return seconds(lambda: NMF(rank, init="nndsvd", random_state=0).fit(case.X))


def _recommended(case: Case, _: int) -> float:
    return seconds(lambda: find_communities(case.X, mask=case.mask, random_state=0))


def _networkit(case: Case, _: int) -> float:
    networkit.setNumberOfThreads(1)
    return plm(case)[0]


METHODS = {
    "`MaskedSymNMF`": _estimator,
    "scikit-learn": _scikit_learn,
    "`find_communities`": _recommended,
    "PLM": _networkit,
}


def _run(method: Callable[[Case, int], float], case: Case, rank: int) -> str:
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        method(planted(500, "surveyed", 4), 4)  # loads the kernels
        return f"{method(case, rank):,.3g} s, {peak_memory():.1f} GB"


def measure() -> Iterator[Figure]:
    titles, rows = ["network", "nodes", "edges", "rank", *METHODS], []
    # Each fit has a process of its own, from a small parent, so that its peak memory is its own.
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        for name, make, rank in NETWORKS:
            case = make()
            costs = [pool.submit(_run, method, case, rank).result() for method in METHODS.values()]
            rows.append([name, f"{len(case.labels):,}", f"{case.X.nnz // 2:,}", str(rank), *costs])
            print(*rows[-1], sep=" | ", flush=True)
    replace_block(DOCS / "speed.md", "sizes", markdown(titles, rows))
    return iter(())
