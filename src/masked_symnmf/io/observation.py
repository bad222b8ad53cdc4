"""Joining the listed pairs with what is said to have been observed."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.io.listing import Listing
from masked_symnmf.io.merge import merge
from masked_symnmf.io.source import Source
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.wording import counted

_CONFLICTS = {
    "surveyed": "{} lists neither node as surveyed",
    "unknown_pairs": "{} lists it as unknown",
    "observed_pairs": "{} does not list it as observed",
    "groups": "{} does not put its nodes in one group",
}


class Statement(NamedTuple):
    """About what was observed, by node name. A pair is observed if every statement says so."""

    kind: str  # nodes, surveyed, unknown_pairs, observed_pairs or groups
    origin: str
    content: Any  # pairs of nodes; or for each node its group, or whether it was surveyed

    def mentions(self) -> list[Any]:
        given = chain.from_iterable(self.content) if "pairs" in self.kind else self.content
        return list(dict.fromkeys(given))

    def mask(self, position: dict[Any, int]) -> Mask:
        def positions(names: Iterable[Any]) -> np.ndarray:
            return np.fromiter(map(position.__getitem__, names), dtype=np.int32)

        if self.kind == "surveyed":
            return Mask.surveyed(len(position), positions(filter(self.content.get, self.content)))
        if self.kind == "groups":
            return Mask.groups(np.fromiter(map(self.content.get, position), dtype=object))
        pairs = positions(chain.from_iterable(self.content)).reshape(-1, 2)
        return getattr(Mask, self.kind)(len(position), pairs)


def assemble(
    listing: Listing, statements: list[Statement], source: Source, loops: bool
) -> MaskedMatrix:
    """Merge the listed pairs, and check that every edge lies among the observed pairs."""
    pairs, weights = merge(listing, source, loops)
    mask = _own_mask(listing, pairs, weights, source)
    for statement, stated in _masks(listing, statements):
        outside = ~stated.observes(pairs)
        if len(hidden := pairs[outside & (weights > 0) & (pairs[:, 0] != pairs[:, 1])]):
            others = f" (and {counted(len(hidden) - 1, 'other pair')})" if len(hidden) > 1 else ""
            conflict = _CONFLICTS[statement.kind].format(statement.origin)
            pair = listing.pair_name(hidden[0])
            raise source.error(f"the pair {pair} is an edge, but {conflict}{others}")
        if zeros := np.count_nonzero(outside & (weights == 0)):
            zeros_named = f"{counted(zeros, 'pair')} of weight 0"
            source.say(f"{zeros_named} taken as unknown, as {statement.origin} says")
        weights[outside] = np.nan
        mask &= stated
    return MaskedMatrix(_adjacency(len(listing.names), pairs, weights), mask)


def _own_mask(listing: Listing, pairs: np.ndarray, weights: np.ndarray, source: Source) -> Mask:
    n, is_unknown = len(listing.names), np.isnan(weights)
    only_listed = source.options.unlisted == "unknown"
    if unknown := np.count_nonzero(is_unknown):
        source.say(f"{counted(unknown, 'pair')} with a blank or missing weight: unknown")
    if zeros := np.count_nonzero(weights == 0):
        hint = f"; if the pairs not listed are unknown, pass {source.option('unlisted', 'unknown')}"
        source.say(
            f"{counted(zeros, 'pair')} of weight 0: known non-edges{hint * (not only_listed)}"
        )
    if only_listed:
        return Mask.observed_pairs(n, pairs[~is_unknown])
    return Mask.unknown_pairs(n, pairs[is_unknown])


def _masks(listing: Listing, statements: list[Statement]) -> Iterator[tuple[Statement, Mask]]:
    statements = [statement for statement in statements if statement.kind in _CONFLICTS]
    if silent := set(listing.silent):
        others = {name: name not in silent for name in listing.names}
        statements.append(Statement("surveyed", "the matrix", others))
    position = {name: at for at, name in enumerate(listing.names)} if statements else {}
    return ((statement, statement.mask(position)) for statement in statements)


def _adjacency(n: int, pairs: np.ndarray, weights: np.ndarray) -> sparse.csr_array:
    if not (is_edge := weights > 0).all():
        pairs, weights = pairs[is_edge], weights[is_edge]
    rows, columns = pairs.T
    starts = np.append(0, np.bincount(rows, minlength=n).cumsum()).astype(np.int32)
    upper = sparse.csr_array((weights, columns.copy(), starts), shape=(n, n))
    return upper.maximum(upper.T)
