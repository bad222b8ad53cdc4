"""HALS on real networks at the low ranks that most of them have."""

from collections.abc import Iterator
from functools import partial

from cases import surveyed
from timing import Figure, median_ratio, our_iteration, scikit_learn_iteration

from masked_symnmf import MaskedSymNMF


def measure() -> Iterator[Figure]:
    for name, rank, most in (("pubmed", 3, 2), ("lastfm-asia", 17, 1.5)):
        case = surveyed(name)
        start = MaskedSymNMF(rank, max_iter=0).fit(case.X, mask=case.mask).U_
        ours, theirs = (
            partial(f, case, start, 50) for f in (our_iteration, scikit_learn_iteration)
        )
        what = f"{name} at rank {rank}: one HALS iteration / scikit-learn's, unmasked"
        yield what, median_ratio(ours, theirs, 9), f"at most {most}"
