"""What would be left of the communities had the study come out a little differently."""

import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.network import Network

UNASSIGNED, STAYS, NEW = -1, -2, -3  # where a node goes, if not to one of our communities

Refit = Callable[[Network, int], np.ndarray]  # the labels of another network, with this seed


class Stability(NamedTuple):
    of_nodes: np.ndarray  # the share of refits in which the node keeps its community; 0 for -1
    of_communities: np.ndarray  # the mean Jaccard index with the community that it becomes
    counts: np.ndarray  # of communities, in each refit


def stability(
    network: Network, labels: np.ndarray, refit: Refit, seed: int, threads: int
) -> Stability:
    count, placed = labels.max() + 1, labels >= 0

    def trial(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, int]:
        theirs = refit(network.thinned(TUNING.dropped, rng), int(rng.integers(2**31)))
        to = destinations(labels, theirs)
        stays = placed & (to == STAYS)
        either = np.bincount(np.r_[labels[placed], to[to >= 0]], minlength=count)
        both = np.bincount(labels[stays], minlength=count)
        return stays, both / np.maximum(either, 1), len(np.unique(theirs[theirs >= 0]))

    streams = np.random.default_rng(seed).spawn(TUNING.refits)
    # The filters are shared by all threads, so they are put back here, after the last refit.
    with warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(threads) as pool:
        stays, overlaps, counts = zip(*pool.map(trial, streams), strict=True)
    return Stability(np.mean(stays, axis=0), np.mean(overlaps, axis=0), np.array(counts))


def destinations(ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    """Each node's community in `theirs`, under the number of ours that makes up most of it.

    Where several would get one number, the one with most of that community keeps it.
    """
    both = (ours >= 0) & (theirs >= 0)
    shape = max(theirs.max(), 0) + 1, max(ours.max(), 0) + 1
    overlap = sparse.csr_array((np.ones(both.sum()), (theirs[both], ours[both])), shape)
    main, shared = overlap.argmax(axis=1), overlap.max(axis=1).toarray()
    order = np.argsort(-shared, kind="stable")
    heirs = order[np.unique(main[order], return_index=True)[1]]
    number = np.full(shape[0], NEW)
    number[heirs] = np.where(shared[heirs] > 0, main[heirs], NEW)
    to = np.where(theirs < 0, UNASSIGNED, number[theirs])
    return np.where(to == ours, STAYS, to)
