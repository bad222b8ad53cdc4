"""The recommended way to get communities."""

import warnings
from numbers import Integral
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from scipy import sparse

from masked_symnmf.communities.chance import Support, observation_bias, support
from masked_symnmf.communities.graph import Graph, observed_graph
from masked_symnmf.communities.informative import with_mask_as_evidence
from masked_symnmf.communities.memberships import confidence, shares
from masked_symnmf.communities.planted import Model, damped
from masked_symnmf.communities.result import Communities
from masked_symnmf.communities.rows import indicator
from masked_symnmf.communities.search import Parts, Search, evidence_table
from masked_symnmf.errors import InputError
from masked_symnmf.network.graphs import as_network
from masked_symnmf.network.mask import as_mask
from masked_symnmf.network.observed import ObservedNetwork


def find_communities(
    X: Any,
    n_communities: int | str = "auto",
    *,
    mask: Any = None,
    informative_mask: bool = False,
    random_state: Any = None,
    n_jobs: int | None = None,
    surveyed: Any = None,
    unknown_pairs: Any = None,
    observed_pairs: Any = None,
    groups: Any = None,
) -> Communities:
    """Find the communities of a network in which some pairs were never observed.

    Parameters
    ----------
    X : matrix, NetworkX or igraph graph, or pandas edge table
        The network, with or without weights. NaN is an unobserved pair. Self-loops are ignored.
    n_communities : int or "auto"
        "auto" chooses from the observed pairs, and gives one community if they show none.
    mask : Mask, boolean matrix or None
        The pairs that were observed, by position. None means all.
    informative_mask : bool
        Whether pairs inside a community were likelier to be observed, so that the mask is evidence.
    random_state : int, Generator, RandomState or None
        The same seed gives the same result, for any `n_jobs`.
    n_jobs : int or None
        Threads to use. None means 1, and -1 all cores.
    surveyed, unknown_pairs, observed_pairs, groups
        What was observed, by node name, as in the `Mask` constructors of the same names.

    Returns
    -------
    Communities
        With `labels`, `memberships`, `confidence`, `n_communities`, `nodes`, `evidence`,
        `score_pairs` and `likeliest_missing_edges`.

    Warns
    -----
    UserWarning
        If the communities are no more marked than chance, or observation is tied to them.
    """
    network, names = as_network(
        X,
        mask,
        surveyed=surveyed,
        unknown_pairs=unknown_pairs,
        observed_pairs=observed_pairs,
        groups=groups,
    )
    return detect(network, names, n_communities, Parts(), informative_mask, random_state, n_jobs)


def detect(
    network: ObservedNetwork,
    names: list[Any] | None,
    n_communities: int | str,
    parts: Parts,
    informative_mask: bool,
    random_state: Any,
    n_jobs: int | None,
) -> Communities:
    """`find_communities` for a checked network, with the chosen parts of the method."""
    n, edges = network.n, network.without_loops()
    count, rng, threads = _count(n_communities, n), _generator(random_state), _threads(n_jobs)
    if not isinstance(informative_mask, bool | np.bool_):
        raise InputError(f"informative_mask must be True or False, got {informative_mask!r}")
    linked = np.flatnonzero(np.diff(edges.indptr))
    labels, sureness = np.full(n, -1), np.zeros(n)
    if len(linked) == 0:
        _warn("no edge between two nodes was observed, so no node has a community")
        evidence = evidence_table([], None, 0) if count is None else None
        nothing = sparse.csr_array((n, 0))
        return Communities(labels, sureness, names, evidence, nothing, edges, network.mask)
    if count is not None and count > len(linked):
        _warn(f"only {len(linked)} nodes have an observed edge, so there are no more communities")
        count = len(linked)

    def search_in(graph: Graph) -> Search:
        return Search(Model.fit(graph, parts.degree_correction), count, parts, rng, threads)

    edges = damped(edges)
    graph = observed_graph(edges, network.mask if parts.mask else as_mask(None, n), linked)
    if informative_mask and count != 1:
        graph = with_mask_as_evidence(graph, lambda first: search_in(first).labels())
    search = search_in(graph)
    model = search.model
    found, posterior, evidence = _partition(search)
    if bias := observation_bias(model.unit_graph, found):
        _warn(
            f"observation is tied to the communities found: {bias[0]:.0%} of the pairs inside them "
            f"were observed, and {bias[1]:.0%} of those between. They may reflect how the data "
            "were collected. If pairs in a community were likelier to be observed, say so with "
            "informative_mask=True (--informative-mask)"
        )

    by_size = np.argsort(-np.bincount(found), kind="stable")
    labels[linked] = np.argsort(by_size)[found]
    sureness[linked] = confidence(model, found, posterior)
    mixed = indicator(linked, n).T @ shares(model, found, posterior)[:, by_size]
    return Communities(labels, sureness, names, evidence, mixed.tocsr(), edges, network.mask)


def _partition(search: Search) -> tuple[np.ndarray, sparse.csr_array, Any]:
    """The labels of the nodes with an edge, their posterior, and the evidence for the count."""
    count, together = search.count, np.zeros(search.model.graph.n, np.int32)
    if count == 1:
        return together, indicator(together, 1), None
    trials = search.trials()
    chosen = search.choose(trials)
    verdict = support(search.model, chosen.labels, search.rng)
    if verdict is Support.NONE and count is None:
        _warn(
            "no community structure was found: the observed edges are no more clustered than in a "
            "random network with the same degrees, so all are in one community",
            depth=1,
        )
        return together, indicator(together, 1), evidence_table(trials, None, 1)
    if verdict is not Support.CLEAR:
        _warn(
            "the communities may be chance: the observed edges are "
            + ("too few to tell them from" if verdict is Support.TOO_SPARSE else "clustered like")
            + " those of a random network with no community structure",
            depth=1,
        )
    labels, posterior = search.settle(chosen.resolution)
    evidence = evidence_table(trials, chosen, labels.max() + 1) if count is None else None
    return labels, posterior, evidence


def _warn(message: str, depth: int = 0) -> None:
    warnings.warn(message, UserWarning, stacklevel=4 + depth)


def _count(n_communities: Any, n: int) -> int | None:
    if isinstance(n_communities, str) and n_communities == "auto":
        return None
    whole = isinstance(n_communities, Integral) and not isinstance(n_communities, bool)
    if not whole or not 1 <= n_communities <= n:
        raise InputError(
            f'n_communities must be "auto" or a whole number from 1 to {n}, got {n_communities!r}'
        )
    return int(n_communities)


def _generator(random_state: Any) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31, size=4)
    elif isinstance(random_state, np.random.Generator):
        random_state = random_state.integers(2**31, size=4)
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise InputError(
            "random_state must be None, a whole number from 0 up or a NumPy generator, "
            f"got {random_state!r}"
        ) from None


def _threads(n_jobs: Any) -> int:
    if n_jobs is not None and not (isinstance(n_jobs, Integral) and n_jobs):
        raise InputError(f"n_jobs must be None or a nonzero integer, got {n_jobs!r}")
    return int(effective_n_jobs(n_jobs))
