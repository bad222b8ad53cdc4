"""One entry for each pair, however often and whichever way round it was listed."""

import numpy as np

from masked_symnmf.io.listing import Listing
from masked_symnmf.io.source import Source
from masked_symnmf.network.wording import counted

_RULE_NAMES = {"max": "largest", "sum": "summed", "mean": "mean", "min": "smallest"}


def merge(listing: Listing, source: Source, loops: bool) -> tuple[np.ndarray, np.ndarray]:
    """The distinct pairs, sorted and with the lower end first, and their weights.

    The order of the list makes no difference. A pair is unknown only if all its entries are.
    Summing gives A + Aᵀ, so a loop that is kept then counts twice.
    """
    rule, is_loop = source.options.repeats or "max", listing.pairs[:, 0] == listing.pairs[:, 1]
    if not loops and is_loop.any():
        source.say(f"ignored {counted(is_loop.sum(), 'self-loop')}")
        listing.keep_pairs(~is_loop)
    first, second = listing.pairs.T
    keys = np.minimum(first, second).astype("<i8") << 32 | np.maximum(first, second)
    if listing.weights is None:
        keys.sort()
        weights = np.ones(len(keys))
    else:
        order = _order(keys, len(listing.names))
        keys, weights = keys.take(order), listing.weights.take(order)

    is_first = np.ones(len(keys), dtype=bool)
    is_first[1:] = keys[1:] != keys[:-1]
    pairs = keys[is_first].view("<i4").reshape(-1, 2)[:, ::-1]
    if len(pairs) < len(keys):
        plain = listing.weights is None and rule != "sum"
        source.say(
            f"merged {counted(len(keys) - len(pairs), 'repeated or reversed pair')}: each pair is "
            f"one edge {'of weight 1' if plain else f'with the {_RULE_NAMES[rule]} weight'} "
            f"({source.option('repeats', rule)})"
        )
        weights = _combined(weights, is_first, rule)
    if rule == "sum":
        weights[pairs[:, 0] == pairs[:, 1]] *= 2
    if np.isinf(weights).any():
        pair = listing.pair_name(pairs[np.isinf(weights).argmax()])
        raise source.error(f"the pair {pair} has weights that are too large to add up")
    return pairs, weights


def _order(keys: np.ndarray, n: int) -> np.ndarray:
    """`argsort`. A plain sort is far faster, so the index travels in the low bits if it fits."""
    if n * n * (room := 1 << len(keys).bit_length()) > 2**64:
        return np.argsort(keys)
    packed = ((keys >> 32) * n + (keys & 0xFFFFFFFF)).view(np.uint64)
    packed *= room
    packed |= np.arange(len(keys), dtype=np.uint64)
    packed.sort()
    return (packed & (room - 1)).view(np.int64)


def _combined(weights: np.ndarray, is_first: np.ndarray, rule: str) -> np.ndarray:
    """One weight for each run, which starts where `is_first`."""
    starts = np.flatnonzero(is_first)
    if rule in ("max", "min"):
        return (np.fmax if rule == "max" else np.fmin).reduceat(weights, starts)
    weights = weights[np.lexsort((weights, is_first.cumsum()))]  # or rounding would show the order
    known = np.add.reduceat(~np.isnan(weights), starts, dtype=weights.dtype)
    with np.errstate(over="ignore", invalid="ignore"):
        total = np.add.reduceat(np.nan_to_num(weights), starts)
        return total / (known if rule == "mean" else np.sign(known))  # 0 / 0 is unknown
