"""Sorting millions of integers at a steady speed.

NumPy's sort takes half the time of this one with AVX2, but nearly three times as long with AVX-512
on AMD's Zen 4.
"""

import numpy as np

from masked_symnmf.compiled import compiled

_WORTH_COMPILING = 1_000_000
_MOST_BUCKETS, _SHORT_RUN = 2048, 40


def sort_keys(keys: np.ndarray) -> None:
    """Sort 64-bit integers in place."""
    if len(keys) < _WORTH_COMPILING:
        keys.sort()
    else:
        radix_sort(keys, np.empty_like(keys))


@compiled
def radix_sort(keys: np.ndarray, scratch: np.ndarray) -> None:
    """Deal each run into buckets by its leading bits, until the runs are short."""
    waiting = [(0, len(keys))]
    while waiting:
        first, last = waiting.pop()
        run = keys[first:last]
        low, high = run.min(), run.max()
        if low == high:
            continue
        base, shift = np.uint64(low), np.uint64(0)
        while (np.uint64(high) - base) >> shift >= min(len(run), _MOST_BUCKETS):
            shift += np.uint64(1)
        places = np.zeros(np.int64((np.uint64(high) - base) >> shift) + 1, np.int64)
        for key in run:
            places[(np.uint64(key) - base) >> shift] += 1
        start = 0
        for bucket in range(len(places)):
            size, places[bucket] = places[bucket], start
            if size > _SHORT_RUN:
                waiting.append((first + start, first + start + size))
            start += size
        for key in run:
            its_bucket = (np.uint64(key) - base) >> shift
            scratch[places[its_bucket]] = key
            places[its_bucket] += 1
        for i in range(len(run)):
            run[i] = scratch[i]

    for i in range(1, len(keys)):  # by insertion, as no key is far from its place
        key, place = keys[i], i
        while place > 0 and keys[place - 1] > key:
            keys[place] = keys[place - 1]
            place -= 1
        keys[place] = key
