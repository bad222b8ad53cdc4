"""From the pairs as they were listed, and what is said to have been observed, to a network."""

from collections.abc import Iterable
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.io.listing import Listing
from masked_symnmf.io.origin import Origin
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.wording import counted

_RULE_NAMES = {"max": "largest", "sum": "summed", "mean": "mean", "min": "smallest"}
_CONFLICTS = {
    "surveyed": "{} lists neither node as surveyed",
    "unknown_pairs": "{} lists it as unknown",
    "observed_pairs": "{} does not list it as observed",
    "groups": "{} does not put its nodes in one group",
    "present": "{} does not list both nodes as present",
}


class Statement(NamedTuple):
    """About what was observed, by node name. A pair is observed if every statement says so."""

    kind: str  # nodes, surveyed, unknown_pairs, observed_pairs, groups or present
    given_by: str
    content: Any  # pairs of nodes; or for each node its group, or whether it was surveyed
    wave: int | None = None  # the place of the only wave that it is about

    def chosen(self) -> list[Any]:
        """Of a list of nodes."""
        return [name for name, counts in self.content.items() if counts]

    def mentions(self) -> list[Any]:
        given = chain.from_iterable(self.content) if "pairs" in self.kind else self.content
        return list(dict.fromkeys(given))

    def mask(self, nodes: list[Any]) -> Mask:
        position = {name: at for at, name in enumerate(nodes)}

        def positions(names: Iterable[Any]) -> np.ndarray:
            return np.fromiter(map(position.__getitem__, names), dtype=np.int32)

        if self.kind == "surveyed":
            return Mask.surveyed(len(nodes), positions(self.chosen()))
        if self.kind == "present":
            return Mask.groups(np.array([self.content.get(name) or None for name in nodes]))
        if self.kind == "groups":
            return Mask.groups(np.fromiter(map(self.content.get, nodes), dtype=object))
        pairs = positions(chain.from_iterable(self.content)).reshape(-1, 2)
        return getattr(Mask, self.kind)(len(nodes), pairs)


def as_answers(listing: Listing, statements: list[Statement], origin: Origin) -> Answers:
    """Here a statement hides the answers that lie outside it."""
    for statement in statements:
        observed = statement.mask(listing.names).observes(listing.pairs)
        if not observed.all():
            hidden = counted(np.count_nonzero(~observed), "row")
            origin.say(f"left out {hidden} of answers, as {statement.given_by} says")
            listing.keep_pairs(observed)
    same, times, judge = map(np.asarray, (listing.weights, listing.times, listing.judge))
    has_answered = np.zeros(len(listing.judges) + 1, bool)  # the last stands for -1
    has_answered[judge] = True
    place = np.append(has_answered[:-1].cumsum() - 1, -1)
    judges = list(compress(listing.judges, has_answered))
    return Answers(listing.pairs, same, times, place[judge], judges)


def as_ties(
    listing: Listing, statements: list[Statement], origin: Origin, loops: bool
) -> MaskedMatrix:
    """Merge the listed pairs, and check that every edge lies among the observed pairs."""
    n, statements = len(listing.names), _with_respondents(statements, listing, origin)
    if silent := set(listing.silent):
        others = {name: name not in silent for name in listing.names}
        statements = [*statements, Statement("surveyed", "the matrix", others)]
    if origin.options.mutual:
        _keep_mutual(listing, statements, origin)
    pairs, weights = _merge(listing, origin, loops)
    mask = _own_mask(n, pairs, weights, origin)
    for statement in statements:
        outside = ~(stated := statement.mask(listing.names)).observes(pairs)
        if len(hidden := pairs[outside & (weights > 0) & (pairs[:, 0] != pairs[:, 1])]):
            more = f" (and {counted(len(hidden) - 1, 'other pair')})" if len(hidden) > 1 else ""
            conflict = _CONFLICTS[statement.kind].format(statement.given_by)
            pair = listing.pair_name(hidden[0])
            raise origin.error(f"the pair {pair} is an edge, but {conflict}{more}")
        if zeros := np.count_nonzero(outside & (weights == 0)):
            zeros_named = f"{counted(zeros, 'pair')} of weight 0"
            origin.say(f"{zeros_named} taken as unknown, as {statement.given_by} says")
        weights[outside] = np.nan
        mask &= stated
    if not (is_edge := weights > 0).all():
        pairs, weights = pairs[is_edge], weights[is_edge]
    starts = np.append(0, np.bincount(pairs[:, 0], minlength=n).cumsum()).astype(np.int32)
    upper = sparse.csr_array((weights, pairs[:, 1].copy(), starts), shape=(n, n))
    return MaskedMatrix(upper.maximum(upper.T), mask)


def _with_respondents(
    statements: list[Statement], listing: Listing, origin: Origin
) -> list[Statement]:
    """Those whom the layout shows as surveyed count, unless the user lists them or says not to."""
    stated = origin.options.sources_surveyed
    if stated and listing.respondents is None:
        raise origin.needs_direction("sources_surveyed")
    given = next((statement for statement in statements if statement.kind == "surveyed"), None)
    if listing.respondents is None or stated is False or (given and not stated):
        return statements
    respondents = (given.content if given else {}) | dict.fromkeys(listing.respondents, True)
    count, n = sum(respondents.values()), len(listing.names)
    undo = f" ({origin.option('sources_surveyed', False)} takes all)" * (not stated and count != n)
    share = f"{count:,} of {counted(n, 'node')}"
    origin.say(f"{share} answered in {origin.name}, and count as surveyed{undo}")
    others = [statement for statement in statements if statement is not given]
    return [*others, Statement("surveyed", origin.name, respondents)]


def _keep_mutual(listing: Listing, statements: list[Statement], origin: Origin) -> None:
    """One no settles a pair. A yes needs the other's answer, and is unknown without it."""
    n, (first, second) = len(listing.names), listing.pairs.T.astype(np.int64)
    weights = np.ones(len(first)) if listing.weights is None else listing.weights
    only_listed = origin.options.unlisted == "unknown"
    unlisted = np.full(n, np.nan if only_listed else 0.0)  # what each said of those not listed
    for surveyed in (statement for statement in statements if statement.kind == "surveyed"):
        unlisted[[not surveyed.content.get(name) for name in listing.names]] = np.nan
    sides, side = np.unique(np.append(first * n + second, second * n + first), return_inverse=True)
    own, back = side.reshape(2, -1)
    said = unlisted[sides // n]
    said[own] = np.nan
    np.fmax.at(said, own, weights)
    is_no = (said[own] == 0) | (said[back] == 0)
    listing.weights = np.where(is_no, 0, np.where(np.isnan(said[back]), np.nan, weights))
    origin.say(f"dropped {counted((is_no & (weights > 0)).sum(), 'tie')} that only one end named")
    listing.keep_pairs(~is_no | only_listed)


def _merge(listing: Listing, origin: Origin, loops: bool) -> tuple[np.ndarray, np.ndarray]:
    """The distinct pairs, sorted and with the lower end first, and their weights.

    The order of the list makes no difference. A pair is unknown only if all its entries are.
    Summing gives A + Aᵀ, so a loop that is kept then counts twice.
    """
    rule, (first, second) = origin.options.repeats or "max", listing.pairs.T
    halves = np.empty((len(first), 2), "<i4")  # filled in place, as fresh memory is slow
    np.maximum(first, second, out=halves[:, 0])
    np.minimum(first, second, out=halves[:, 1])
    keys = halves.view("<i8").ravel()
    ignored = np.empty(0, int) if loops else np.flatnonzero(first == second)
    halves[ignored] = len(listing.names) - 1  # so that they sort last, and go without a copy
    if listing.weights is None:
        keys.sort()
        weights = np.ones(len(keys))
    else:
        weights = listing.weights.take(_sort(keys, len(listing.names)))
    if len(ignored):
        origin.say(f"ignored {counted(len(ignored), 'self-loop')}")
        keys, weights = keys[: -len(ignored)], weights[: -len(ignored)]

    is_first = np.ones(len(keys), dtype=bool)
    is_first[1:] = keys[1:] != keys[:-1]
    pairs = keys[is_first].view("<i4").reshape(-1, 2)[:, ::-1]
    if len(pairs) < len(keys):
        plain = listing.weights is None and rule != "sum"
        origin.say(
            f"merged {counted(len(keys) - len(pairs), 'repeated or reversed pair')}: each pair is "
            f"one edge {'of weight 1' if plain else f'with the {_RULE_NAMES[rule]} weight'} "
            f"({origin.option('repeats', rule)})"
        )
        weights = _combined(weights, is_first, rule)
    if rule == "sum":
        weights[pairs[:, 0] == pairs[:, 1]] *= 2
    if np.isinf(weights).any():
        pair = listing.pair_name(pairs[np.isinf(weights).argmax()])
        raise origin.error(f"the pair {pair} has weights that are too large to add up")
    return pairs, weights


def _sort(keys: np.ndarray, n: int) -> np.ndarray:
    """In place, giving the order. A plain sort is far faster, so the index rides in spare bits."""
    width, room = (n - 1).bit_length(), len(keys).bit_length()
    if 2 * width + room > 64:
        keys[:] = keys[order := np.argsort(keys)]
        return order
    upper, lower = keys.view("<u4").reshape(-1, 2).T
    packed = np.left_shift(lower, width, dtype=np.uint64)
    packed |= upper
    packed <<= room
    packed |= np.arange(len(keys), dtype=np.uint32)
    packed.sort()
    np.right_shift(packed, room + width, out=lower, casting="unsafe")
    np.right_shift(packed, room, out=upper, casting="unsafe")
    upper &= (1 << width) - 1
    packed &= (1 << room) - 1
    return packed.view(np.int64)


def _combined(weights: np.ndarray, is_first: np.ndarray, rule: str) -> np.ndarray:
    """One weight for each run, which starts where `is_first`."""
    if rule in ("max", "min"):
        combined, later = weights[is_first], np.flatnonzero(~is_first)  # mostly few
        run = later - np.arange(1, len(later) + 1)
        (np.fmax if rule == "max" else np.fmin).at(combined, run, weights[later])
        return combined
    starts = np.flatnonzero(is_first)
    weights = weights[np.lexsort((weights, is_first.cumsum()))]  # or rounding would show the order
    known = np.add.reduceat(~np.isnan(weights), starts, dtype=weights.dtype)
    with np.errstate(over="ignore", invalid="ignore"):
        total = np.add.reduceat(np.nan_to_num(weights), starts)
        return total / (known if rule == "mean" else np.sign(known))  # 0 / 0 is unknown


def _own_mask(n: int, pairs: np.ndarray, weights: np.ndarray, origin: Origin) -> Mask:
    is_unknown, only_listed = np.isnan(weights), origin.options.unlisted == "unknown"
    if unknown := np.count_nonzero(is_unknown):
        origin.say(f"{counted(unknown, 'pair')} with a blank or missing weight: unknown")
    if zeros := np.count_nonzero(weights == 0):
        hint = f"; if the pairs not listed are unknown, pass {origin.option('unlisted', 'unknown')}"
        hint = "" if only_listed else hint
        origin.say(f"{counted(zeros, 'pair')} of weight 0: known non-edges{hint}")
    if only_listed:
        return Mask.observed_pairs(n, pairs[~is_unknown])
    return Mask.unknown_pairs(n, pairs[is_unknown])
