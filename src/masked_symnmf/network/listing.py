"""Pairs as a file or a graph lists them, and the rule that makes one entry of each."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.network.radix import sort_keys
from masked_symnmf.network.wording import counted, shown

REPEAT_RULES = {"max": "largest", "sum": "summed", "mean": "mean", "min": "smallest"}


@dataclass
class Listing:
    names: list[Any]
    pairs: np.ndarray  # m x 2 positions in `names`, in either direction, perhaps repeated
    weights: np.ndarray | None = None  # 0 is a known non-edge and NaN an unknown pair
    notes: list[str] = field(default_factory=list)  # how the source was understood
    ordered: bool = False  # whether the names are known to be as `sort_nodes` leaves them

    def pair_name(self, pair: Any) -> str:
        return f"({shown(self.names[pair[0]])}, {shown(self.names[pair[1]])})"


def merge(listing: Listing, repeats: str, loops: bool) -> sparse.csr_array:
    """The symmetric matrix of the listed pairs, with their zeros and NaNs stored.

    The order of the list makes no difference. Summing gives A + Aᵀ, so a loop that is kept then
    counts twice. What was merged or ignored is added to the listing's notes.
    """
    if repeats not in REPEAT_RULES:
        raise InputError(f"repeats must be one of {', '.join(REPEAT_RULES)}, got {repeats!r}")
    n, m = len(listing.names), len(listing.pairs)
    first, second = listing.pairs.T
    keys = np.empty(2 * m, dtype="<i8")  # each pair in both directions
    rows, columns = _halves(keys)
    rows[:m] = columns[m:] = first
    rows[m:] = columns[:m] = second
    looped = np.flatnonzero(first == second)
    dropped = np.concatenate([looped + m, looped[: 0 if loops else None]])
    keys[dropped] = -1  # sorts first
    if len(looped) and not loops:
        listing.notes.append(f"ignored {counted(len(looped), 'self-loop')}")

    weights = None
    if listing.weights is None:
        sort_keys(keys)
    else:
        weights = listing.weights.take(_sort(keys, n, m)[len(dropped) :])
    keys = keys[len(dropped) :]
    rows, columns = _halves(keys)
    repeated = np.flatnonzero(keys[1:] == keys[:-1]) + 1
    starts = np.searchsorted(keys, np.arange(n + 1) << 32)
    starts -= np.searchsorted(repeated, starts)
    indices = np.delete(columns, repeated)

    plain = weights is None and repeats != "sum"
    if merged := np.count_nonzero(rows[repeated] <= columns[repeated]):
        rule = "of weight 1" if plain else f"with the {REPEAT_RULES[repeats]} weight"
        listing.notes.append(
            f"merged {counted(merged, 'repeated or reversed pair')}: "
            f"each pair is one edge {rule} (--repeats {repeats})"
        )
    if plain:
        values = keys.view(np.float64)[: len(indices)]  # their memory is no longer needed
        values[:] = 1
    else:
        weights = np.ones(len(keys)) if weights is None else weights
        if loops and repeats == "sum":
            weights[rows == columns] *= 2
        values = _combine(listing, keys, weights, repeated, repeats)
    return sparse.csr_array((values, indices, starts.astype(np.int32)), shape=(n, n))


def _halves(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Views of the row and the column in each key, so that keys sort by row and then column."""
    halves = keys.view("<i4")
    return halves[1::2], halves[::2]


def _sort(keys: np.ndarray, n: int, m: int) -> np.ndarray:
    """Sort the keys of m pairs in place, and return the pair that each now stands for."""
    node_bits, pair_bits = n.bit_length(), m.bit_length()
    if 2 * node_bits + pair_bits > 64:
        order = np.argsort(keys)
        keys[:] = keys[order]
        return order % m

    # Sorting is far faster than finding an order, so the pair's number travels in the low bits.
    rows, columns = _halves(keys)
    packed = rows.astype(np.int64)
    packed <<= node_bits
    packed |= columns
    packed += 1  # -1 becomes 0, and stays first without a sign
    packed <<= pair_bits
    packed.reshape(2, m)[:] |= np.arange(m, dtype=np.int32)
    unsigned = packed.view(np.uint64)
    sort_keys(unsigned)
    order = np.bitwise_and(packed, 2**pair_bits - 1, out=np.empty(2 * m, dtype=np.int32))
    unsigned >>= pair_bits
    packed -= 1
    np.right_shift(packed, node_bits, out=rows)
    np.bitwise_and(packed, 2**node_bits - 1, out=columns)
    return order


def _combine(
    listing: Listing, keys: np.ndarray, weights: np.ndarray, repeated: np.ndarray, rule: str
) -> np.ndarray:
    """One weight for each run of equal keys; `repeated` lists all but the first of each run."""
    if not len(repeated):
        return weights
    in_run = np.zeros(len(keys), dtype=bool)
    in_run[repeated] = in_run[repeated - 1] = True
    members = np.flatnonzero(in_run)
    runs, values = keys[members], weights[members]
    starts = np.flatnonzero(np.diff(runs, prepend=-1))

    def refuse(bad: np.ndarray, problem: str) -> None:
        if bad.any():
            pair = divmod(int(runs[starts[bad.argmax()]]), 2**32)
            raise InputError(f"the pair {listing.pair_name(pair)} {problem}")

    refuse(
        np.isnan(np.maximum.reduceat(values, starts)) & ~np.isnan(np.fmax.reduceat(values, starts)),
        "is given both with a weight and as unknown (blank or NA)",
    )
    if rule in ("max", "min"):
        combined = (np.maximum if rule == "max" else np.minimum).reduceat(values, starts)
    else:
        values = values[np.lexsort((values, runs))]  # or rounding would show the lines' order
        with np.errstate(over="ignore"):
            combined = np.add.reduceat(values, starts)
        refuse(np.isinf(combined), "has weights that are too large to add up")
        combined /= np.diff(starts, append=len(runs)) if rule == "mean" else 1
    weights[members[starts]] = combined
    return np.delete(weights, repeated)
