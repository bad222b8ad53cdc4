"""The recommended way to get communities."""

import warnings
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.communities.attributes import attribute_layer, reliability
from masked_symnmf.communities.chance import Support, observation_bias, pieces, support
from masked_symnmf.communities.evidence import evidence_table
from masked_symnmf.communities.fit import Fit
from masked_symnmf.communities.graph import Graph, observed_graph
from masked_symnmf.communities.informative import with_mask_as_evidence
from masked_symnmf.communities.known import anchored
from masked_symnmf.communities.levels import nested_levels
from masked_symnmf.communities.planted import Model, damped
from masked_symnmf.communities.request import Parts, Question, Request
from masked_symnmf.communities.result import Communities
from masked_symnmf.communities.rows import indicator, renumber
from masked_symnmf.communities.search import Search
from masked_symnmf.io.library import with_side
from masked_symnmf.network.attributes import NO_SIDE, Side
from masked_symnmf.network.mask import as_mask
from masked_symnmf.network.observed import ObservedNetwork
from masked_symnmf.network.wording import counted


def find_communities(
    X: Any,
    n_communities: int | str = "auto",
    *,
    mask: Any = None,
    attributes: Any = None,
    known_labels: Any = None,
    resolution: float | None = None,
    min_size: int = 1,
    informative_mask: bool = False,
    random_state: Any = None,
    n_jobs: int | None = None,
    verbose: bool = False,
    surveyed: Any = None,
    unknown_pairs: Any = None,
    observed_pairs: Any = None,
    groups: Any = None,
    weight: Any = "auto",
    **reading: Any,
) -> Communities:
    """Find the communities of a network in which some pairs were never observed.

    Parameters
    ----------
    X : path, pandas frame, NetworkX or igraph graph, or matrix
        The network, with or without weights. NaN is an unobserved pair. Self-loops are ignored.
    n_communities : int or "auto"
        "auto" chooses from the observed pairs, and gives one community if they show none.
    mask : Mask, boolean matrix or None
        The pairs that were observed, by position. None means all.
    attributes : frame indexed by name, matrix with a row for each node, path, or None
        Numbers, categories or sparse counts, with gaps. They count as far as the edges follow them.
    known_labels : mapping from node to label, path, or None
        These nodes keep their labels, and different labels are never merged.
    resolution : float or None
        As in modularity: 1 is its usual scale, and more gives smaller communities. None chooses.
    min_size : int
        A community of fewer nodes joins a neighbour, or is left unassigned if it has none.
    informative_mask : bool
        Whether pairs inside a community were likelier to be observed, so that the mask is evidence.
    random_state : int, Generator, RandomState or None
        The same seed gives the same result, for any `n_jobs`.
    n_jobs : int or None
        Threads to use. None means 1, and -1 all cores.
    verbose : bool
        Whether to say on standard error how X was read, and how far a long fit has come.
    surveyed, unknown_pairs, observed_pairs, groups
        What was observed, by node name, as in the `Mask` constructors of the same names. Each
        may also be a path or a frame.
    weight : str, int or None
        The column or edge attribute of the weights. None ignores weights.
    **reading
        The options of `masked-symnmf detect` for reading X, such as `sources_surveyed=True`,
        `missing_code=9`, `columns=["ego", "alter"]` or `layout="matrix"`.

    Returns
    -------
    Communities
        With `labels`, `levels`, `memberships`, `confidence`, `n_communities`, `nodes`, `evidence`,
        `label_names`, `attribute_weight`, `score_pairs`, `missing_edges`,
        `likeliest_missing_edges`, `to_frame`, `plot` and `to_html`.

    Warns
    -----
    UserWarning
        If the reading of X is in doubt, if the communities are no more marked than chance, or if
        observation is tied to them.
    """
    network, names, side = with_side(
        X,
        mask,
        attributes,
        known_labels,
        surveyed=surveyed,
        unknown_pairs=unknown_pairs,
        observed_pairs=observed_pairs,
        groups=groups,
        weight=weight,
        verbose=verbose,
        **reading,
    )
    request = Request.checked(
        network.n,
        n_communities,
        Parts(),
        resolution=resolution,
        min_size=min_size,
        informative_mask=informative_mask,
        random_state=random_state,
        n_jobs=n_jobs,
        verbose=verbose,
    )
    return fulfil(request, network, names, side)


def fulfil(
    request: Request, network: ObservedNetwork, names: list[Any] | None, side: Side = NO_SIDE
) -> Communities:
    question = Question(deepcopy(request), network, side)
    n, edges, known = network.n, network.without_loops(), side.numbered_labels(network.n)
    weight = None if side.attributes is None else 0.0
    linked = _with_enough_company(edges, request.min_size)
    if len(linked) == 0:
        evidence = evidence_table([], None, known.max() + 1) if request.count is None else None
        given = known, 1.0 * (known >= 0), names, evidence
        return Communities(*given, weight, question, None, edges)

    edges, mask = damped(edges), network.mask if request.parts.mask else as_mask(None, n)
    request, graph = _within_reach(request, len(linked)), observed_graph(edges, mask, linked)
    if request.informative_mask and request.count != 1:
        graph = with_mask_as_evidence(graph, partial(_first_labels, request))
    model, nodes = Model.fit(graph, request.parts.degree_correction), linked
    if side.attributes is not None:
        weight, ties = attribute_layer(side.attributes, model, linked)
    if weight:
        nodes = np.union1d(linked, np.flatnonzero(np.diff(ties.indptr)))
        model = model.spread(np.searchsorted(nodes, linked), len(nodes))
        model = model.with_layer(ties[nodes][:, nodes])

    search = Search(model, request)
    found, posterior, evidence = _partition(search, may_be_chance=not (weight or known.max() > 0))
    if side.known:
        request = _with_room_for(request, known.max() + 1)
        model, nodes, found = _with_known_nodes(search, nodes, found, known)
        found, posterior = anchored(model, found, known[nodes], request)
        if evidence is not None:
            evidence = evidence_table(search.scales, search.chosen, found.max() + 1)
    else:
        model, nodes = search.model_of_placed, nodes[search.placed]
    is_linked = np.isin(nodes, linked)
    _warn_of_doubts(request, model, found, is_linked, len(linked), bool(side.known))

    seed = int(request.rng.integers(2**31))
    levels = partial(nested_levels, model, found, search.chosen.resolution, request.min_size, seed)
    fit = Fit(n, nodes, model, found, posterior, request.count is not None, seed, levels)
    if side.known:  # another level would join or part them
        fit = replace(fit, known=known[nodes] >= 0, find_levels=partial(list, [found]))
    if weight:
        sure = reliability(ties[nodes][:, nodes], found, np.flatnonzero(is_linked))
        fit = replace(fit, trust=np.where(is_linked, 1, sure))
    answer = fit.of_all_nodes(found), fit.confidence(), names, evidence
    return Communities(*answer, weight, question, fit, edges)


def _within_reach(request: Request, linked: int) -> Request:
    if request.count is None or request.count <= linked:
        return request
    _warn(f"only {linked} nodes can be placed, so there are no more communities", depth=1)
    return replace(request, count=linked)


def _with_room_for(request: Request, labels: int) -> Request:
    if request.count is None or request.count >= labels:
        return request
    _warn(f"{labels} labels are known, so the count is {labels} and not {request.count}", depth=1)
    return replace(request, count=int(labels))


def _with_known_nodes(
    search: Search, nodes: np.ndarray, found: np.ndarray, known: np.ndarray
) -> tuple[Model, np.ndarray, np.ndarray]:
    """The model, nodes and labels, with each piece that was left out but has a known member."""
    every = np.union1d(nodes, np.flatnonzero(known >= 0))
    places = np.searchsorted(every, nodes)
    model = search.model.spread(places, len(every))
    labels = pieces(model.graph.edges.matrix(len(every))) + found.max() + 1
    labels[places[search.placed]] = found
    kept = np.flatnonzero((labels <= found.max()) | np.isin(labels, labels[known[every] >= 0]))
    return model.among(kept), every[kept], renumber(labels[kept])


def _with_enough_company(edges: sparse.csr_array, min_size: int) -> np.ndarray:
    """The nodes with an edge, in connected pieces that can hold a community."""
    linked = np.flatnonzero(np.diff(edges.indptr))
    if len(linked) == 0:
        _warn("no edge between two nodes was observed, so no node has a community", depth=1)
    if len(linked) == 0 or min_size <= 2:
        return linked
    piece = pieces(edges)
    kept = np.flatnonzero(np.bincount(piece)[piece] >= min_size)
    if left_out := len(linked) - len(kept):
        where = f"separate pieces of fewer than {min_size:,} nodes"
        _warn(f"{counted(left_out, 'node')} in {where} are left unassigned", depth=1)
    return kept


def _first_labels(request: Request, graph: Graph) -> np.ndarray:
    """Those of every node, with no test against chance."""
    model = Model.fit(graph, request.parts.degree_correction)
    search = Search(model, replace(request, verbose=False))
    labels = pieces(graph.edges.matrix(graph.n)) + graph.n
    labels[search.placed] = search.settle()[0]
    return np.unique(labels, return_inverse=True)[1]


def _partition(search: Search, may_be_chance: bool) -> tuple[np.ndarray, sparse.csr_array, Any]:
    """The labels of the placed nodes, their posterior, and the evidence for the count."""
    request, together = search.request, np.zeros(len(search.placed), np.int32)
    if request.count == 1:
        return together, indicator(together, 1), None
    verdict = (
        support(search.model, search.tightest, request.rng) if may_be_chance else Support.CLEAR
    )
    if verdict is Support.NONE and request.count is None and request.resolution is None:
        _warn(
            "no community structure was found: the observed edges are no more clustered than in a "
            "random network with the same degrees, so all are in one community",
            depth=1,
        )
        return together, indicator(together, 1), evidence_table(search.scales, None, 1)
    if verdict is not Support.CLEAR:
        _warn(
            "the communities may be chance: the observed edges are "
            + ("too few to tell them from" if verdict is Support.TOO_SPARSE else "clustered like")
            + " those of a random network with no community structure",
            depth=1,
        )
    labels, posterior = search.settle()
    if request.count is not None:
        return labels, posterior, None
    return (
        labels,
        posterior,
        evidence_table(search.scales, search.scale_of(labels), labels.max() + 1),
    )


def _warn_of_doubts(
    request: Request,
    model: Model,
    labels: np.ndarray,
    is_linked: np.ndarray,
    linked: int,
    has_known: bool,
) -> None:
    """`is_linked` says which of the model's nodes are among the `linked` ones that have an edge."""
    count, seen = request.count, np.flatnonzero(is_linked)
    if left_out := linked - len(seen):
        _warn(
            f"{counted(left_out, 'node')} in small separate pieces are left unassigned: no "
            f"observed edge ties them to any of the {count} communities",
            depth=1,
        )
    if count is not None and labels.max() + 1 < count:
        cause = "joining by known label" if has_known else f"the minimum size of {request.min_size}"
        _warn(f"{cause} leaves {labels.max() + 1} of the {count} communities", depth=1)
    if len(seen) and (
        bias := observation_bias(model.among(seen).unit_graph, renumber(labels[seen]))
    ):
        _warn(
            f"observation is tied to the communities found: {bias[0]:.0%} of the pairs inside them "
            f"were observed, and {bias[1]:.0%} of those between. They may reflect how the data "
            "were collected. If pairs in a community were likelier to be observed, say so with "
            "informative_mask=True (--informative-mask)",
            depth=1,
        )


def _warn(message: str, depth: int = 0) -> None:
    warnings.warn(message, UserWarning, stacklevel=4 + depth)
