"""From the communities of all the waves pooled to each node's course through them."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.waves import Copies, tidy
from masked_symnmf.communities.search.consensus import fill_empty
from masked_symnmf.communities.search.merging import merge_small
from masked_symnmf.communities.search.moves import partition
from masked_symnmf.communities.search.paths import sampled_paths
from masked_symnmf.communities.search.starts import Starts
from masked_symnmf.communities.search.steps import Found
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.rows import at_labels, indicator, likeliest, pieces, ranks
from masked_symnmf.network.waves import Waves


class Courses(NamedTuple):
    """Waves by nodes."""

    labels: np.ndarray
    confidence: np.ndarray


def through_waves(found: Found, waves: Waves, known: np.ndarray) -> tuple[Found, Courses | None]:
    """Each node's main community, and its course. Both number the communities alike."""
    request, nodes = found.scales.request, found.model.nodes
    copies = Copies.of(waves, nodes) if len(waves.names) > 1 else None
    if copies is None:
        return found, None
    is_fixed, starts = known[nodes] >= 0, Starts(copies.ties, request)
    paths = np.tile(found.labels.astype(np.int32), (len(waves.names), 1))
    if not (request.count or request.min_size > 1 or is_fixed.any()):
        resolution = request.resolution or max(found.scales.chosen.resolution, 1)
        paths = _with_events(copies, paths, resolution, request.rng)
        if found.doubt and paths.max() > found.labels.max():  # pooling hid them
            test = partial(copies.ties.significance, copies.labels(paths), partition)
            found = found._replace(doubt=None, significance=test)

    chains = starts.each(partial(sampled_paths, copies, is_fixed), [paths] * starts.count)
    chances = sum(chains[1:], chains[0]) / len(chains)
    mean = (
        indicator(np.arange(paths.size) // len(paths), len(nodes)).T.tocsr() @ chances / len(paths)
    )
    labels = likeliest(mean)
    if request.count or request.min_size > 1:
        labels = fill_empty(labels, mean, is_fixed)
    sizes = np.bincount(labels, np.where(is_fixed, request.min_size, 1), mean.shape[1])
    if request.min_size > 1:
        number = merge_small(found.model.relation, labels, request.min_size, sizes)
    else:
        number = ranks(sizes).astype(np.int32)  # those that are nobody's main community come last
    members = indicator(number, number.max() + 1)
    chances, labels, mean = chances @ members, number[labels], mean @ members
    course = likeliest(chances)
    sure = np.minimum(at_labels(chances, course), 1)
    courses = Courses(course.reshape(len(nodes), -1).T, sure.reshape(len(nodes), -1).T)
    return found._replace(labels=labels, posterior=mean[:, : labels.max() + 1]), courses


def _settled(copies: Copies, paths: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    chances = sampled_paths(copies, np.zeros(paths.shape[1], bool), paths, rng)
    return tidy(likeliest(chances).reshape(-1, len(paths)).T)


def _with_events(
    copies: Copies, paths: np.ndarray, resolution: float, rng: np.random.Generator
) -> np.ndarray:
    """With the births, ends, splits and merges that shorten the description.

    No single node's move can make those, so they come from partitions of the copies.
    """
    ties = copies.ties
    paths = _settled(copies, paths, rng)
    overcount = ties.overcount(copies.labels(paths), rng)
    length = partial(copies.description_length, overcount=overcount)
    for bond in TUNING.bonds:
        labels = partition(copies.bonded(bond), resolution * ties.density, rng)
        other = _settled(copies, tidy(copies.paths(labels, paths[0])), rng)
        before, shortest = paths, length(paths)
        for is_touched, labels in _events(before, other):
            changed = np.where(is_touched, labels, paths)
            # What holds in every wave is for the pooled fit to say: a tie that lasts would
            # count here once for each wave.
            unmoved = np.where(is_touched.any(axis=0), changed[len(changed) // 2], changed)
            if (new := length(changed)) < shortest and new < length(unmoved):
                paths, shortest = changed, new
        paths = tidy(paths)
    return paths


def _events(ours: np.ndarray, theirs: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Where `theirs` differs by more than single nodes, and labels for there. Last, all of it.

    Each community is linked to its best match. An event is a linked set of more than two.
    """
    count = ours.max() + 1
    overlap = sparse.csr_array((np.ones(ours.size), (theirs.ravel(), ours.ravel())))
    our_match = likeliest(overlap)
    match = np.r_[count + likeliest(overlap.T), our_match]
    links = indicator(match, len(match))
    event = pieces(links + links.T)
    ours_in, theirs_in = event[ours], event[count + theirs]
    events = np.flatnonzero(np.bincount(event) > 2)
    largest = np.argsort(-np.bincount(ours_in.ravel())[events], kind="stable")
    for each in events[largest[: TUNING.most_events]]:
        is_new = theirs_in == each
        yield is_new | (ours_in == each), np.where(is_new, count + theirs, our_match[theirs])
    yield np.ones(ours.shape, bool), theirs
