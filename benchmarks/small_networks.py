"""`find_communities` on real networks of a few hundred to twenty thousand nodes."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from cases import load, surveyed
from communities import plm
from timing import Figure, least_times

from masked_symnmf import find_communities
from masked_symnmf.benchmark import datasets
from masked_symnmf.benchmark.methods._igraph import leiden, seeded_graph

FAMILIES = ("villages", "schools")


def _beside_leiden(name: str) -> np.ndarray:
    """Our time, and Leiden's without building its graph."""
    dataset = load(name)
    find = partial(find_communities, dataset.adjacency, mask=dataset.mask, random_state=0)
    with seeded_graph(dataset.adjacency, 0) as graph:
        return least_times(find, partial(leiden, graph), repeats=2)


def measure() -> Iterator[Figure]:
    names = [name for name, source in datasets.built_in().items() if source.family in FAMILIES]
    ours, theirs = np.mean([_beside_leiden(name) for name in names], axis=0)
    what = f"{len(names)} villages and schools"
    yield f"{what}: mean seconds", ours, ""
    yield f"{what}: time / Leiden's, run until it settles", ours / theirs, "at most 15"

    for name in ("pubmed", "lastfm-asia"):
        case = surveyed(name)
        find = partial(find_communities, case.X, mask=case.mask, random_state=0)
        ratio = least_times(find, repeats=2)[0] / plm(case, 5)[0]
        yield f"{name}, 60% hidden by a survey: time / PLM's", ratio, "at most 30"

    email = load("email-eu-core").adjacency
    for count, most in ((42, 3), ("auto", 10)):
        taken = least_times(partial(find_communities, email, count, random_state=0), repeats=2)[0]
        yield f"Email-Eu-core, count {count}: seconds", taken, f"at most {most}"
