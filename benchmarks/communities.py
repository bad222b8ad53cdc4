"""`find_communities` beside NetworKit's PLM, with the kernels already compiled."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import networkit
import numpy as np
from cases import Case, load
from scipy import sparse
from sklearn.metrics import normalized_mutual_info_score as nmi
from timing import Figure, peak_memory, seconds

from masked_symnmf import Mask, find_communities

SMALL, LARGE = 200_000, 2_000_000
ROUNDS = 3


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


def ours(case: Case, threads: int) -> tuple[float, float, float]:
    """Seconds, NMI, and the peak memory of the process in GB."""
    find_communities(np.kron(np.eye(3), np.ones((9, 9)))).evidence  # noqa: B018 (loads the kernels)
    find = partial(find_communities, case.X, mask=case.mask, random_state=0, n_jobs=threads)
    found = []
    taken = seconds(lambda: found.append(find()))
    return taken, nmi(case.labels, found[0].labels), peak_memory()


def plm(case: Case) -> tuple[float, float]:
    ends = tuple(end.astype(np.uint64) for end in sparse.triu(case.X).tocoo().coords)
    graph = networkit.GraphFromCoo((np.ones(len(ends[0])), ends), len(case.labels))
    method = networkit.community.PLM(graph, refine=True)
    return seconds(method.run), nmi(case.labels, method.getPartition().getVector())


def measure() -> Iterator[Figure]:
    email = load("email-eu-core").adjacency
    for count, most in ((42, 3), ("auto", 10)):
        find = partial(find_communities, email, count, random_state=0)
        taken = np.median([seconds(find) for _ in range(ROUNDS)])
        yield f"Email-Eu-core, count {count}: seconds", float(taken), f"at most {most}"

    networkit.setNumberOfThreads(1)
    medians = {}
    # Each fit has a process of its own, from a small parent, so that its peak memory is its own.
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        for n, rounds in ((SMALL, ROUNDS), (LARGE, 1)):
            case, name = lfr(n), f"LFR, {n:,} nodes"
            one, two = (partial(pool.submit, ours, case, threads) for threads in (1, 2))
            trials = [(*one().result(), two().result()[0], *plm(case)) for _ in range(rounds)]
            taken, accuracy, memory, on_two, peer, peer_accuracy = np.median(trials, axis=0)
            medians[n] = np.array([taken, memory, peer])
            yield f"{name}: seconds", taken, ""
            yield f"{name}: time / PLM's", taken / peer, "at most 4"
            yield f"{name}: NMI with the planted communities", accuracy, "at least 0.935"
            yield f"{name}: PLM's NMI", peer_accuracy, ""
            yield f"{name}: one thread / two", taken / on_two, "at least 1.5"
            yield f"{name}: peak memory, GB", memory, "at most 8"
    growths = medians[LARGE] / medians[SMALL]
    for what, growth in zip(("time", "peak memory", "PLM's time"), growths, strict=True):
        target = "" if "PLM" in what else "at most 15"
        yield f"LFR, {LARGE:,} nodes: {what} / at {SMALL:,}", growth, target
