"""`find_communities` on one thread, with the kernels already compiled."""

from collections.abc import Iterator
from functools import partial

import igraph
import numpy as np
from cases import LARGE_RANK, load, planted
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score
from timing import Figure, seconds

from masked_symnmf import find_communities

NODES = 100_000
ROUNDS = 3


def measure() -> Iterator[Figure]:
    email = load("email-eu-core").adjacency
    for count, most in ((42, 3), ("auto", 10)):
        find = partial(find_communities, email, count, random_state=0)
        taken = np.median([seconds(find) for _ in range(ROUNDS)])
        yield f"Email-Eu-core, count {count}: seconds", float(taken), f"at most {most}"

    case = planted(NODES, "surveyed")
    graph = igraph.Graph(NODES, np.column_stack(sparse.triu(case.X).coords).tolist())
    leiden = partial(graph.community_leiden, "modularity", n_iterations=-1)
    for count in (LARGE_RANK, "auto"):
        find = partial(find_communities, case.X, count, mask=case.mask, random_state=0)
        ours, theirs = np.median([(seconds(find), seconds(leiden)) for _ in range(ROUNDS)], axis=0)
        name = f"{NODES:,} nodes, surveyed, count {count}"
        yield f"{name}: time / igraph's Leiden to convergence", ours / theirs, "at most 10"
        ami = adjusted_mutual_info_score(case.labels, find().labels)
        yield f"{name}: AMI with the planted communities", ami, "at least 0.95"
