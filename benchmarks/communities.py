"""`find_communities` beside NetworKit's PLM, with the kernels already compiled."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import networkit
import numpy as np
import pandas as pd
from cases import Case
from scipy import sparse
from sklearn.metrics import normalized_mutual_info_score as nmi
from timing import Figure, peak_memory, processor_seconds, seconds

from masked_symnmf import Mask, find_communities

NODES, REPEATS = 200_000, 3


def lfr(n: int) -> Case:
    """Mean degree 20, mixing 0.4, communities of 50 to 1,000, and half of the nodes surveyed."""
    networkit.setSeed(0, False)
    generator = networkit.generators.LFRGenerator(n)
    generator.generatePowerlawDegreeSequence(20, 200, -2)
    generator.generatePowerlawCommunitySizeSequence(50, 1000, -1)
    generator.setMu(0.4)
    ends = np.fromiter(generator.generate().iterEdges(), np.dtype((np.int32, 2)))
    mask = Mask.surveyed(n, np.random.default_rng(0).random(n) < 0.5)
    ends = ends[mask.observes(ends)]
    arcs = sparse.csr_array((np.ones(len(ends)), ends.T), shape=(n, n))
    return Case(arcs + arcs.T, mask, np.array(generator.getPartition().getVector()))


def _ours(case: Case, threads: int) -> dict[str, float]:
    find_communities(np.kron(np.eye(3), np.ones((9, 9)))).evidence  # noqa: B018 (loads the kernels)
    find = partial(find_communities, case.X, mask=case.mask, random_state=0, n_jobs=threads)
    found, waits = [], []
    taken = processor_seconds(lambda: waits.append(seconds(lambda: found.append(find()))))
    accuracy = nmi(case.labels, found[0].labels)
    return {"time": taken, "wait": waits[0], "nmi": accuracy, "peak memory": peak_memory()}


def ours(case: Case, threads: int = 1, repeats: int = 1) -> pd.Series:
    """Each fit has a process of its own, from a small parent: its peak memory is then its own."""
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        return pd.DataFrame(pool.map(_ours, [case] * repeats, [threads] * repeats)).min()


def plm(case: Case, repeats: int = 1) -> tuple[float, float]:
    """The least processor time on one thread, without building the graph, and the mean NMI."""
    networkit.setNumberOfThreads(1)
    ends = tuple(end.astype(np.uint64) for end in sparse.triu(case.X).tocoo().coords)
    graph = networkit.GraphFromCoo((np.ones(len(ends[0])), ends), len(case.labels))
    runs = [networkit.community.PLM(graph, refine=True) for _ in range(repeats)]
    taken = min(processor_seconds(run.run) for run in runs)
    return taken, np.mean([nmi(case.labels, run.getPartition().getVector()) for run in runs])


def measure() -> Iterator[Figure]:
    case, name = lfr(NODES), f"LFR, {NODES:,} nodes"
    one, (peer, peer_accuracy) = ours(case, 1, REPEATS), plm(case, REPEATS)
    yield f"{name}: seconds", one["time"], ""
    yield f"{name}: time / PLM's", one["time"] / peer, "at most 2"
    yield f"{name}: NMI with the planted communities", one["nmi"], "at least 0.935"
    yield f"{name}: PLM's NMI", peer_accuracy, ""
    yield f"{name}: peak memory, GB", one["peak memory"], "at most 8"
    gain = one["wait"] / ours(case, 2, REPEATS)["wait"]
    yield f"{name}: one thread / two", gain, "at least 1.7"
    yield f"{name}: the serial fraction that this implies", 2 / gain - 1, ""
