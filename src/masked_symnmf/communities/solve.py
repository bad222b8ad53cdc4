"""From a network and a request to a solution: build the model, search, and say what is in doubt."""

import warnings
from copy import deepcopy
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.attributes import attribute_ties
from masked_symnmf.communities.model.informative import warn_if_tied, with_mask_as_evidence
from masked_symnmf.communities.model.ties import Ties, damped
from masked_symnmf.communities.request import Request
from masked_symnmf.communities.results.grouping import Grouping
from masked_symnmf.communities.results.partition import Again, Partition
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.search.chains import learnt
from masked_symnmf.communities.search.courses import through_waves
from masked_symnmf.communities.search.scales import Scales
from masked_symnmf.communities.search.steps import search
from masked_symnmf.errors import InputError, warn
from masked_symnmf.network.answers import Ballots
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.network import Network
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import pieces
from masked_symnmf.network.wording import counted


def solve(network: Network, request: Request) -> Solution:
    solution = _fit(network, request)
    # Attributes and known members are evidence too, which the test leaves out.
    is_of_edges = network.answers is None and not (solution.attribute_weight or network.known)
    if isinstance(solution, Partition) and is_of_edges and solution.labels.max() > 0:
        test = None if solution.found.doubt else solution.significance
        if test and not test.is_real:
            warn(f"the communities may be chance: p = {test.p_value:.2g} against {test.null_model}")
    return solution


def _fit(network: Network, request: Request) -> Solution:
    again = partial(_solve_again, network.matrix.mask, deepcopy(request))
    solution = (_of_ties if network.answers is None else _of_judgments)(network, request, again)
    if network.attributes and solution.attribute_weight is None:
        solution.attribute_weight = 0.0
    return solution


def _of_ties(network: Network, request: Request, again: Again) -> Solution:
    edges, known = network.matrix.without_loops(), network.known_numbers()
    if len(linked := _with_enough_company(edges, request.min_size)) == 0:
        solution = Solution(network, known, 1.0 * (known >= 0))
        solution.evidence = None if request.count else Scales([], request).table(known.max() + 1)
        return solution
    request, weight = _within_reach(request, len(linked), known.max() + 1), None
    model = _model_of_ties(edges, network.matrix.mask, linked, request)
    if network.waves and len(network.waves.names) > 1:
        each = [matrix.mask.observed_fraction for matrix in network.waves.matrices]
        model = replace(
            model, coverage=float(np.mean(each)) / network.matrix.mask.observed_fraction
        )
    if network.attributes:
        weight, alike = attribute_ties(network.attributes, model)
        model = model.plus(alike) if weight else model
    found = search(model, request, known, may_be_chance=not (weight or known.max() > 0))
    courses = None
    if network.waves:
        found, courses = through_waves(found, network.waves, known)

    solution = Partition(network, found, again, int(request.rng.integers(2**31)))
    if courses:
        solution.follow(courses)
    solution.evidence = None if request.count else found.evidence()
    solution.attribute_weight, solution.is_count_chosen = weight, request.resolution is None
    if left_out := np.count_nonzero(solution.labels[linked] < 0):
        warn(
            f"{counted(left_out, 'node')} in small separate pieces are left unassigned: no "
            f"observed edge ties them to any of the {request.count} communities"
        )
    _warn_of_doubts(solution, "all are in one community")
    warn_if_tied(model.observed, solution.labels[linked])
    return solution


def _of_judgments(network: Network, request: Request, again: Again) -> Solution:
    assert network.answers is not None
    if request.informative_mask:
        raise InputError("informative_mask is for ties: judgments allow for who was compared")
    known, edges, weight = network.known_numbers(), network.matrix.adjacency, None
    request = _within_reach(request, network.n, known.max() + 1)
    model, labels = learnt(Ballots.of(network.answers, network.n), known, request.rng)
    if network.attributes and len(linked := np.flatnonzero(np.diff(edges.indptr))):
        of_yeses = _model_of_ties(edges, network.matrix.mask, linked, request)
        weight, alike = attribute_ties(network.attributes, of_yeses)
        model = model.plus(alike, labels) if weight else model
    found = search(model, request, known, may_be_chance=not (weight or known.max() > 0))

    solution = Grouping(network, found, again, int(request.rng.integers(2**31)))
    solution.attribute_weight = weight
    _warn_of_doubts(solution, "each item is left alone")
    return solution


def _model_of_ties(
    edges: sparse.csr_array, mask: Mask, linked: np.ndarray, request: Request
) -> Ties:
    observed = Relation.of(damped(edges), mask if request.uses("mask") else None).among(linked)
    if request.informative_mask and request.count != 1:
        observed = with_mask_as_evidence(observed, partial(_first_labels, request))
    return Ties.fit(observed, linked, request.uses("degree-correction"))


def _solve_again(mask: Mask, request: Request, network: Network, seed: int | None) -> Solution:
    request = replace(
        request,
        rng=deepcopy(request.rng) if seed is None else np.random.default_rng(seed),
        threads=request.threads if seed is None else 1,  # those with new seeds run side by side
        informative_mask=request.informative_mask and mask is network.matrix.mask,
        verbose=False,
    )
    with warnings.catch_warnings(action="ignore"):  # they would be taken for the answer's
        return _fit(network, request)


def _within_reach(request: Request, linked: int, known: int) -> Request:
    if request.count is not None and request.count > max(linked, known):
        warn(f"only {linked} nodes can be placed, so there are no more communities")
        return replace(request, count=int(max(linked, known)))
    if request.count is not None and request.count < known:
        warn(f"{known} labels are known, so the count is {known} and not {request.count}")
        return replace(request, count=int(known))
    return request


def _with_enough_company(edges: sparse.csr_array, min_size: int) -> np.ndarray:
    """The nodes with an edge, in connected pieces that can hold a community."""
    linked = np.flatnonzero(np.diff(edges.indptr))
    if len(linked) == 0:
        warn("no edge between two nodes was observed, so no node has a community")
    if len(linked) == 0 or min_size <= 2:
        return linked
    piece = pieces(edges)
    kept = np.flatnonzero(np.bincount(piece)[piece] >= min_size)
    if left_out := len(linked) - len(kept):
        where = f"separate pieces of fewer than {min_size:,} nodes"
        warn(f"{counted(left_out, 'node')} in {where} are left unassigned")
    return kept


def _first_labels(request: Request, observed: Relation) -> np.ndarray:
    """Those of every node, with no test against chance."""
    model = Ties.fit(observed, np.arange(observed.n), request.uses("degree-correction"))
    found = search(model, replace(request, verbose=False), np.full(observed.n, -1), False)
    labels = pieces(observed.edges.matrix()) + observed.n
    labels[found.model.nodes] = found.labels
    return np.unique(labels, return_inverse=True)[1]


def _warn_of_doubts(solution: Partition, outcome: str) -> None:
    found, has_known = solution.found, bool(solution.network.known)
    request, met = found.scales.request, solution.labels.max() + 1
    if found.doubt and found.doubt.is_final:
        warn(f"no community structure was found: {found.doubt.reason}, so {outcome}")
    elif found.doubt:
        warn(f"the communities may be chance: {found.doubt.reason}")
    if request.count is not None and met < request.count:
        cause = "joining by known label" if has_known else f"the minimum size of {request.min_size}"
        warn(f"{cause} leaves {met} of the {request.count} communities")
