"""HALS on real networks at the low ranks that most of them have."""

from collections.abc import Iterator
from functools import partial

from cases import Case, surveyed
from sklearn.decomposition import NMF
from timing import Figure, least_times

from masked_symnmf import MaskedSymNMF

ITERATIONS = 50


def _ratio(case: Case, rank: int) -> float:
    """The set-up of each is taken off, as the time of a fit with one iteration."""
    start = MaskedSymNMF(rank, max_iter=0).fit(case.X, mask=case.mask).U_

    def ours(count: int) -> None:
        MaskedSymNMF(rank, lam=1, init=start, max_iter=count, tol=0).fit(case.X, mask=case.mask)

    def theirs(count: int) -> None:
        model = NMF(rank, init="custom", solver="cd", max_iter=count, tol=0)
        model.fit(case.X, W=start.copy(), H=start.T.copy())

    fits = [partial(fit, count) for fit in (ours, theirs) for count in (ITERATIONS + 1, 1)]
    our_whole, our_set_up, whole, set_up = least_times(*fits, repeats=7)
    return float((our_whole - our_set_up) / (whole - set_up))


def measure() -> Iterator[Figure]:
    for name, rank in (("pubmed", 3), ("lastfm-asia", 17)):
        what = f"{name} at rank {rank}: one HALS iteration / scikit-learn's, unmasked"
        yield what, _ratio(surveyed(name), rank), "at most 1.5"
