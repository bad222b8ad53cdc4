"""Numbering millions of ids, several times faster than `pandas.factorize` does.

An id is a row of 64-bit words. The hash table is open-addressed, and a slot holds an id's words
followed by its number plus one, so that a look-up touches one cache line.
"""

import numpy as np

from masked_symnmf.compiled import compiled

_BATCH = 512
_MAX_DIRECT_KEY = 2**27


def number_keys(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The m x 2 ranks of 2 x m keys, which it overwrites, and the distinct keys in order."""
    largest = int(keys.max())
    if largest > _MAX_DIRECT_KEY:
        pairs, distinct = number_rows(*keys[:, :, None].astype(np.uint64))
        distinct, rank = np.unique(distinct.ravel().astype(np.int64), return_inverse=True)
        return rank.astype(np.int32)[pairs], distinct
    return keys.T, _rank(keys[0], keys[1], largest)


@compiled
def _rank(sources: np.ndarray, targets: np.ndarray, largest: int) -> np.ndarray:
    """Replace each key by its rank, and return the distinct keys in order."""
    present = np.zeros(largest + 1, dtype=np.bool_)
    for row in range(len(sources)):
        present[sources[row]] = present[targets[row]] = True
    distinct = np.flatnonzero(present)
    rank = np.empty(largest + 1, dtype=np.int32)
    for at in range(len(distinct)):
        rank[distinct[at]] = at
    for row in range(len(sources)):
        sources[row], targets[row] = rank[sources[row]], rank[targets[row]]
    return distinct


def number_rows(sources: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct rows of two arrays: the m x 2 numbers, and the row for each number."""
    m, words = sources.shape
    numbers = np.empty((2, m), dtype=np.int32)
    slots, found = np.zeros((8 * _BATCH, words + 1), dtype=np.uint64), 0
    for ids, out in zip((sources, targets), numbers, strict=True):
        done = 0
        while done < m:
            done, found = _number(slots, found, ids, out, done)
            if done < m:
                known = _by_number(slots, found)
                slots = np.zeros((4 * len(slots), words + 1), dtype=np.uint64)
                _number(slots, 0, known, np.empty(found, dtype=np.int32), 0)
    return numbers.T, _by_number(slots, found)


@compiled
def _number(
    slots: np.ndarray, found: int, ids: np.ndarray, out: np.ndarray, done: int
) -> tuple[int, int]:
    """Go on from row `done` until the table is half full. Returns the new `done` and `found`."""
    words, last = ids.shape[1], len(slots) - 1
    starts = np.empty(_BATCH, dtype=np.int64)
    while done < len(ids) and 2 * (found + _BATCH) <= len(slots):
        size = min(_BATCH, len(ids) - done)
        for at in range(size):
            mixed = np.uint64(0)
            for word in range(words):
                mixed = (mixed ^ ids[done + at, word]) * np.uint64(0x9E3779B97F4A7C15)
                mixed ^= mixed >> np.uint64(29)
            starts[at] = np.int64((mixed * np.uint64(0xBF58476D1CE4E5B9)) >> np.uint64(32)) & last
        for at in range(size):  # a loop with no branch lets the cache misses overlap
            out[done + at] = slots[starts[at], words]
        for row in range(done, done + size):
            slot = starts[row - done]
            while slots[slot, words]:
                difference = np.uint64(0)
                for word in range(words):
                    difference |= slots[slot, word] ^ ids[row, word]
                if not difference:
                    break
                slot = (slot + 1) & last
            if not slots[slot, words]:
                found += 1
                slots[slot, words] = found
                for word in range(words):
                    slots[slot, word] = ids[row, word]
            out[row] = np.int64(slots[slot, words]) - 1
        done += size
    return done, found


def _by_number(slots: np.ndarray, found: int) -> np.ndarray:
    used = slots.compress(slots[:, -1] != 0, axis=0)
    ids = np.empty((found, slots.shape[1] - 1), dtype=np.uint64)
    ids[used[:, -1].astype(np.int64) - 1] = used[:, :-1]
    return ids
