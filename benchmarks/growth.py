"""`find_communities` on an LFR network ten times as large."""

from collections.abc import Iterator

from communities import NODES, REPEATS, lfr, ours, plm
from timing import Figure

LARGE = 10 * NODES


def measure() -> Iterator[Figure]:
    small, large, name = lfr(NODES), lfr(LARGE), f"LFR, {LARGE:,} nodes"
    before, after = ours(small, repeats=REPEATS), ours(large)
    yield f"{name}: NMI with the planted communities", after["nmi"], "at least 0.935"
    yield f"{name}: peak memory, GB", after["peak memory"], "at most 8"
    for what in ("time", "peak memory"):
        yield f"{name}: {what} / at {NODES:,}", after[what] / before[what], "at most 15"
    yield f"{name}: PLM's time / at {NODES:,}", plm(large)[0] / plm(small, REPEATS)[0], ""
