"""Pairs as a file or a graph lists them, and the rule that makes one entry of each."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.network.wording import counted, shown

REPEAT_RULES = {"max": "largest", "sum": "summed", "mean": "mean", "min": "smallest"}


@dataclass
class Listing:
    names: list[Any]
    pairs: np.ndarray  # m x 2 positions in `names`, in either direction, perhaps repeated
    weights: np.ndarray | None = None  # 0 is a known non-edge and NaN an unknown pair
    notes: list[str] = field(default_factory=list)  # how the source was understood

    def pair_name(self, pair: Any) -> str:
        return f"({shown(self.names[pair[0]])}, {shown(self.names[pair[1]])})"


class Entries(NamedTuple):
    """Each pair once, sorted, with row <= column."""

    rows: np.ndarray
    columns: np.ndarray
    weights: np.ndarray

    def pairs(self, chosen: np.ndarray) -> np.ndarray:
        return np.column_stack([self.rows[chosen], self.columns[chosen]])

    def adjacency(self, n: int) -> sparse.csr_array:
        """The symmetric matrix of the positive weights."""
        edges = self.weights > 0
        rows, columns, weights = self if edges.all() else (part[edges] for part in self)
        starts = np.searchsorted(rows, np.arange(n + 1, dtype=rows.dtype)).astype(np.int32)
        if (weights == 1).all():  # sorting both directions beats a transpose, which jumps about
            keys = np.concatenate([_keys(rows, columns), _keys(columns, rows)[rows != columns]])
            keys.sort()
            starts = np.searchsorted(keys, np.arange(n + 1) << 32).astype(np.int32)
            return sparse.csr_array((np.ones(len(keys)), keys.astype(np.int32), starts), (n, n))
        halved = np.where(rows == columns, weights / 2, weights)
        upper = sparse.csr_array((halved, columns, starts), shape=(n, n))
        return upper + upper.T


def merge(listing: Listing, repeats: str, loops: bool) -> Entries:
    """One entry a pair, whatever the order of the list. Adds what it did to the listing's notes.

    Summing gives A + Aᵀ, so a loop that is kept then counts twice.
    """
    if repeats not in REPEAT_RULES:
        raise InputError(f"repeats must be one of {', '.join(REPEAT_RULES)}, got {repeats!r}")
    first, second = listing.pairs.T
    keys, weights = _keys(np.minimum(first, second), np.maximum(first, second)), listing.weights
    is_loop = first == second
    if not loops and is_loop.any():
        listing.notes.append(f"ignored {counted(is_loop.sum(), 'self-loop')}")
        keys, weights = keys[~is_loop], None if weights is None else weights[~is_loop]

    if weights is None:
        keys.sort()
    else:
        order = np.argsort(keys)
        keys, weights = keys[order], weights[order]
    is_new = np.ones(len(keys), dtype=bool)
    is_new[1:] = keys[1:] != keys[:-1]
    if not is_new.all():
        rule = f"with the {REPEAT_RULES[repeats]} weight"
        if weights is None and repeats != "sum":
            rule = "of weight 1"
        else:
            weights = _combine(listing, keys, weights, is_new, repeats)
        listing.notes.append(
            f"merged {counted(len(keys) - is_new.sum(), 'repeated or reversed pair')}: "
            f"each pair is one edge {rule} (--repeats {repeats})"
        )
        keys = keys[is_new]

    rows, columns = (keys >> 32).astype(np.int32), keys.astype(np.int32)
    weights = np.ones(len(keys)) if weights is None else weights
    if loops and repeats == "sum":
        weights[rows == columns] *= 2
    return Entries(rows, columns, weights)


def _keys(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    keys = rows.astype(np.int64)
    keys <<= 32
    keys |= columns
    return keys


def _combine(
    listing: Listing, keys: np.ndarray, weights: np.ndarray | None, is_new: np.ndarray, rule: str
) -> np.ndarray:
    starts = np.flatnonzero(is_new)
    counts = np.diff(starts, append=len(keys))
    if weights is None:
        return counts.astype(np.float64)
    unknown = np.isnan(weights)
    clash = (unknown[1:] != unknown[:-1]) & ~is_new[1:]
    if clash.any():
        pair = listing.pair_name(divmod(int(keys[clash.argmax()]), 1 << 32))
        raise InputError(
            f"the pair {pair} is given both with a weight and as unknown (blank or NA)"
        )
    if rule in ("max", "min"):
        return (np.maximum if rule == "max" else np.minimum).reduceat(weights, starts)

    # Rounding would let the order of three or more terms show in their sum.
    many = np.repeat(counts > 2, counts)
    weights[many] = weights[many][np.lexsort((weights[many], keys[many]))]
    with np.errstate(over="ignore"):
        totals = np.add.reduceat(weights, starts)
    if np.isinf(totals).any():
        pair = listing.pair_name(divmod(int(keys[starts[np.isinf(totals).argmax()]]), 1 << 32))
        raise InputError(f"the weights of the pair {pair} are too large to add up")
    return totals if rule == "sum" else totals / counts
