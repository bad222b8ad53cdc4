"""The method from end to end, in the five steps of the manual."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.base import Doubt, Model, Mover, Significance, label_cost
from masked_symnmf.communities.model.judgments import Judgments
from masked_symnmf.communities.request import Request
from masked_symnmf.communities.search.central import central, matched
from masked_symnmf.communities.search.chains import Chain, sampled
from masked_symnmf.communities.search.consensus import agreed_start, average, fill_empty
from masked_symnmf.communities.search.fixed import around_fixed, known_first
from masked_symnmf.communities.search.ladder import Ladder, descend, finest, tightest
from masked_symnmf.communities.search.merging import merge_down, merge_small
from masked_symnmf.communities.search.moves import partition
from masked_symnmf.communities.search.sampling import posterior
from masked_symnmf.communities.search.scales import Scale, Scales
from masked_symnmf.communities.search.splitting import split_up
from masked_symnmf.communities.search.starts import Starts
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.rows import (
    alone,
    indicator,
    likeliest,
    pieces,
    renumber,
    with_own_labels,
)


class Found(NamedTuple):
    model: Model  # on the nodes that got a community
    labels: np.ndarray
    posterior: sparse.csr_array
    scales: Scales
    doubt: Doubt | None
    significance: Callable[[np.random.Generator], Significance]
    is_forced: bool  # to a given count
    samples: np.ndarray | None = None  # whole partitions, for judgments

    def evidence(self) -> Any:
        count, chosen = self.labels.max() + 1, self.scales.chosen
        if self.scales.request.min_size > 1:  # which may have made the labels something else
            fit = self.model.log_likelihood(self.labels), label_cost(self.labels)
            chosen = Scale(chosen.step, chosen.resolution, count, *fit)
        return self.scales.table(count, None if self.doubt and self.doubt.is_final else chosen)


def search(model: Model, request: Request, known: np.ndarray, may_be_chance: bool) -> Found:
    """`known` has a number from 0 for each of the network's nodes whose label is fixed, or -1."""
    # 1. Ladders.
    starts = Starts(model, request)
    ladders = _ladders(model, request, starts)

    # 2. The scale, if there is anything to find.
    mover = partial(sampled, model.alone) if isinstance(model, Judgments) else partition
    is_free = request.count is None and request.resolution is None
    shortest = tightest(ladders)
    doubt, test = None, partial(_significance, model, shortest if is_free else None, mover)
    if may_be_chance and request.count != 1:
        doubt = model.doubt(shortest, mover, request.rng)
    if doubt and not is_free:  # the caller overrules it
        doubt = doubt._replace(is_final=False)
    scales = Scales.of(ladders, model, request)
    placed = model.on(_placed(model, ladders, scales, known) if model.has_scales else model.nodes)
    together, fixed = np.zeros(len(placed.nodes), np.int32), known[placed.nodes]
    found = Found(
        placed, together, indicator(together, 1), scales, doubt, test, bool(request.count)
    )
    if model.has_scales and (request.count == 1 or (doubt and doubt.is_final)):
        return found

    # 3. Consensus.
    starts.renew()
    start = agreed_start(placed, _near(ladders, scales, model.places(placed.nodes)), request)
    partitions = starts.each(start, scales.resolutions(starts.count))

    # 4. The count, and the fixed nodes.
    partitions = starts.each(partial(_constrained, placed, request, fixed), partitions)

    # 5. Sampling.
    sample = _sampled_labels if model.has_scales else _sampled_partitions
    return sample(found, fixed, partitions, starts)


def _significance(
    model: Model, labels: np.ndarray | None, mover: Mover, rng: np.random.Generator
) -> Significance:
    """The test is of the network, so a given count or resolution needs a ladder without it."""
    if labels is None:
        labels = tightest([descend(model, 1.0, None, False, finest(model, 1.0, rng), rng)])
    return model.significance(labels, mover, rng)


def _ladders(model: Model, request: Request, starts: Starts) -> list[Ladder]:
    resolution, thorough = request.resolution or 1.0, starts.count > TUNING.fewest_starts
    tops = starts.each(partial(finest, model), [resolution] * starts.count)
    return starts.each(partial(descend, model, resolution, request.count, thorough), tops)


def _placed(model: Model, ladders: list[Ladder], scales: Scales, known: np.ndarray) -> np.ndarray:
    """The nodes that get a community. With a count given, a small separate piece is left out unless
    it holds a fixed node or one of that many largest communities: nothing says which to join."""
    relation, count, nodes = model.relation, scales.request.count, model.nodes
    if count is not None and count > 1:
        rungs = (ladder[scales.chosen.step] for ladder in ladders)
        labels = max(rungs, key=lambda rung: rung.likelihood).labels
        piece = pieces(relation.edges.matrix())
        largest = np.argsort(-relation.volumes(labels), kind="stable")[:count]
        is_held = np.isin(piece, piece[np.isin(labels, largest) | (known[nodes] >= 0)])
        nodes = nodes[is_held | (np.bincount(piece)[piece] >= relation.n / count)]
    return np.union1d(nodes, np.flatnonzero(known >= 0))


def _near(ladders: list[Ladder], scales: Scales, places: np.ndarray) -> list[np.ndarray]:
    """The partitions around the chosen scale. A node that no ladder had is alone in each."""
    return [
        with_own_labels(np.where(places < 0, -1, rung.labels[places]), rung.labels.max() + 1)
        for ladder in ladders
        for step, rung in ladder.items()
        if abs(step - scales.chosen.step) <= TUNING.reach
    ]


def _constrained(
    model: Model, request: Request, fixed: np.ndarray, labels: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """With the count that was given, and one community for each known label."""
    if request.count is not None:
        lone = int(np.sum(np.diff(model.relation.edges.start)[fixed >= 0] == 0))
        labels = split_up(model, labels, min(request.count + lone, len(labels)), rng)
    labels = around_fixed(model.relation, labels, fixed)
    if request.count is not None:
        labels = merge_down(model, labels, request.count, labels[fixed >= 0])
    return known_first(labels, fixed)


def _sampled_labels(
    found: Found, fixed: np.ndarray, partitions: list[np.ndarray], starts: Starts
) -> Found:
    """The likeliest labels over all the starts, whose communities stay as they are."""
    model, scales, request, is_fixed = found.model, found.scales, found.scales.request, fixed >= 0

    def sample(labels: np.ndarray, rng: np.random.Generator) -> tuple[float, sparse.csr_array]:
        probabilities = indicator(labels, labels.max() + 1)
        if request.uses("sampling") and request.resolution is None:
            probabilities = posterior(model, labels, starts.count, rng, is_fixed)
            labels = likeliest(probabilities)
        return scales.score(model.log_likelihood(labels), label_cost(labels)), probabilities

    chains = sorted(starts.each(sample, partitions), key=lambda chain: -chain[0])
    mean = average([chain for _, chain in chains], fixed.max() + 1)
    labels = likeliest(mean)
    if request.count is not None:
        labels = fill_empty(labels, mean, is_fixed)
    labels, mean = renumber(labels), mean[:, np.unique(labels)]
    if request.resolution is not None:  # sampling would undo it, so it moves no node
        mean = posterior(model, labels, starts.count, request.rng, is_fixed)
    sizes = np.bincount(labels, np.where(is_fixed, request.min_size, 1))  # a label overrules size
    kept = merge_small(model.relation, labels, request.min_size, sizes)
    return found._replace(labels=kept[labels], posterior=mean @ indicator(kept, kept.max() + 1))


def _sampled_partitions(
    found: Found, fixed: np.ndarray, partitions: list[np.ndarray], starts: Starts
) -> Found:
    """The labels that agree best with whole partitions, sampled from all the starts."""
    model, request = found.model, found.scales.request
    assert isinstance(model, Judgments)
    chain = Chain.of(model.relation, request.resolution or 1.0, model.alone, fixed >= 0)
    samples = np.concatenate(starts.each(chain.samples, partitions))
    if found.doubt and found.doubt.is_final:  # nothing speaks for one pair above another
        labels, samples = alone(len(fixed)), request.rng.permuted(samples, axis=1)
    else:
        labels = central(samples, request.rng)
    labels = _constrained(model, request, fixed, labels, request.rng)
    return found._replace(labels=labels, posterior=matched(samples, labels), samples=samples)
