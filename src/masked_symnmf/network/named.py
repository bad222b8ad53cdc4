"""A network whose nodes have names, with what was observed given by those names."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.network.listing import Listing, merge
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import ObservedNetwork
from masked_symnmf.network.wording import counted, examples

_CONFLICTS = {
    "surveyed": "is an edge, but {} lists neither node as surveyed",
    "unknown_pairs": "is an edge, but {} lists it as unknown",
    "observed_pairs": "is an edge, but {} does not list it as observed",
    "groups": "is an edge, but {} does not put its nodes in one group",
}


class NamedNetwork(NamedTuple):
    network: ObservedNetwork
    names: list[Any]
    notes: list[str]  # how the input was understood, and what was merged or ignored


@dataclass
class Observation:
    """What was observed, by node name. A pair is observed if every part that is given says so."""

    surveyed: list[Any] | None = None
    unknown_pairs: list[Any] | None = None
    observed_pairs: list[Any] | None = None
    groups: Mapping[Any, Any] | None = None
    nodes: list[Any] | None = None  # says nothing of pairs, but may add isolated nodes
    files: dict[str, str] = field(default_factory=dict)  # where each part came from

    def origin(self, part: str) -> str:
        return self.files.get(part, f"`{part}`")

    def mentions(self) -> dict[str, list[Any]]:
        """The distinct names in each part that is given."""
        parts = {part: getattr(self, part) for part in ("nodes", *_CONFLICTS)}
        return {
            part: list(dict.fromkeys(chain.from_iterable(given) if "pairs" in part else given))
            for part, given in parts.items()
            if given is not None
        }

    def masks(self, names: list[Any]) -> dict[str, Mask]:
        if all(getattr(self, part) is None for part in _CONFLICTS):
            return {}
        n, masks = len(names), {}
        position = {name: index for index, name in enumerate(names)}

        def positions(some: Iterable[Any]) -> np.ndarray:
            return np.fromiter(map(position.__getitem__, some), dtype=np.int32)

        if self.surveyed is not None:
            masks["surveyed"] = Mask.surveyed(n, positions(self.surveyed))
        for part in ("unknown_pairs", "observed_pairs"):
            if (pairs := getattr(self, part)) is not None:
                masks[part] = getattr(Mask, part)(
                    n, positions(chain.from_iterable(pairs)).reshape(-1, 2)
                )
        if self.groups is not None:
            masks["groups"] = Mask.groups(np.fromiter(map(self.groups.get, names), dtype=object))
        return masks


def add_mentioned_nodes(listing: Listing, observation: Observation) -> None:
    """Make a node of every name that is only in a mask or a node list."""
    mentions = observation.mentions()
    listed = set(listing.names) if mentions else set()
    added: dict[Any, None] = {}
    for part, names in mentions.items():
        new = [name for name in names if name not in listed]
        origin = observation.origin(part)
        if part != "nodes" and names and len(new) == len(names) and not added.keys() & new:
            raise InputError(
                f"no id in {origin} matches a node of the network: it has {examples(names)}, "
                f"and the network has {examples(listing.names)}"
            )
        if new := [name for name in new if name not in added]:
            listing.notes.append(
                f"added {counted(len(new), 'node')} from {origin} that no edge names: "
                f"{examples(sorted(new, key=str))}"
            )
        added.update(dict.fromkeys(new))
    listing.names.extend(added)
    listing.ordered &= not added


def sort_nodes(listing: Listing) -> None:
    """Put the nodes in an order that owes nothing to the order of the list."""
    if listing.ordered:
        return
    order = _name_order(listing.names)
    position = np.empty(len(order), dtype=np.int32)
    position[order] = np.arange(len(order))
    listing.names = np.fromiter(listing.names, dtype=object)[order].tolist()
    listing.pairs = position[listing.pairs]


def assemble(
    listing: Listing,
    observation: Observation,
    *,
    repeats: str = "max",
    loops: bool = False,
    unlisted: str = "absent",
) -> NamedNetwork:
    """Merge the listed pairs, and check that every edge lies among the observed pairs."""
    if unlisted not in ("absent", "unknown"):
        raise InputError(f"unlisted must be 'absent' or 'unknown', got {unlisted!r}")
    adjacency = merge(listing, repeats, loops)
    mask = _own_mask(listing, adjacency, unlisted)
    for part, given in observation.masks(listing.names).items():
        everywhere = np.column_stack(adjacency.tocoo().coords)
        outside = ~given.observes(everywhere)
        hidden = _pairs(adjacency, outside & (adjacency.data > 0))
        if len(hidden := hidden[hidden[:, 0] != hidden[:, 1]]):
            others = f" (and {counted(len(hidden) - 1, 'other pair')})" if len(hidden) > 1 else ""
            conflict = _CONFLICTS[part].format(observation.origin(part))
            raise InputError(f"the pair {listing.pair_name(hidden[0])} {conflict}{others}")
        if zeros := len(_pairs(adjacency, outside & (adjacency.data == 0))):
            listing.notes.append(
                f"{counted(zeros, 'pair')} of weight 0 taken as unknown, "
                f"as {observation.origin(part)} says"
            )
        adjacency.data[outside] = np.nan
        mask &= given
    if not adjacency.data.min(initial=1) > 0:
        np.nan_to_num(adjacency.data, copy=False)
        adjacency.eliminate_zeros()
    return NamedNetwork(ObservedNetwork(adjacency, mask), listing.names, listing.notes)


def _pairs(adjacency: sparse.csr_array, chosen: np.ndarray) -> np.ndarray:
    """The pairs of the chosen entries, each in one direction."""
    at = np.flatnonzero(chosen)
    rows = np.searchsorted(adjacency.indptr, at, side="right") - 1
    pairs = np.column_stack([rows, adjacency.indices[at]])
    return pairs[rows <= pairs[:, 1]]


def _own_mask(listing: Listing, adjacency: sparse.csr_array, unlisted: str) -> Mask:
    n, is_unknown = len(listing.names), np.isnan(adjacency.data)
    unknown = _pairs(adjacency, is_unknown)
    if len(unknown):
        listing.notes.append(f"{counted(len(unknown), 'pair')} with a blank or NA weight: unknown")
    if zeros := len(_pairs(adjacency, adjacency.data == 0)):
        hint = "; if the pairs not listed are unknown, pass --unlisted unknown"
        listing.notes.append(
            f"{counted(zeros, 'pair')} of weight 0: known non-edges"
            + (hint if unlisted == "absent" else "")
        )
    if unlisted == "unknown":
        return Mask.observed_pairs(n, _pairs(adjacency, ~is_unknown))
    return Mask.unknown_pairs(n, unknown)


def _name_order(names: list[Any]) -> np.ndarray:
    """Whole numbers first and the shorter first, so 9 is before 10; then the rest as text."""
    if set(map(type, names)) != {str}:
        try:
            return np.array(sorted(range(len(names)), key=names.__getitem__))
        except TypeError:
            return _name_order(list(map(repr, names)))
    order = sorted(range(len(names)), key=names.__getitem__)
    digits = [len(name) if name.isdecimal() else np.inf for name in names]
    return np.array(order)[np.argsort(np.take(digits, order), kind="stable")]
