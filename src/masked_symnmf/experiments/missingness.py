"""Missingness designs: ways in which pairs of a known network come to be hidden.

`rate` is the expected fraction of pairs of distinct nodes that is hidden, except in `paper`.
Every design leaves the diagonal observed, as the paper's convergence proof assumes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.network.mask import Mask

SITES = 4
CRAWL_SEEDS = 5
EDGE_ODDS_RATIO = 3.0
MAX_NODES_FOR_COINS = 20_000

Design = Callable[[sparse.csr_array, float, Generator], Mask]


def hide(adjacency: Any, design: str, rate: float, rng: Generator) -> Mask:
    """Draw the pairs that stay observed when `design` hides `rate` of them."""
    check_rate(design, rate)
    n = adjacency.shape[0]
    if rate == 0:
        return Mask.unknown_pairs(n, [])
    diagonal = Mask.groups(np.arange(n))
    mask = DESIGNS[design](sparse.csr_array(adjacency), rate, rng)
    return mask if mask.observes(np.tile(np.arange(n), (2, 1)).T).all() else mask | diagonal


def check_rate(design: str, rate: float) -> None:
    """Refuse an unknown design, or a rate that it cannot reach."""
    if design not in DESIGNS:
        raise InputError(f"unknown design {design!r}; choose from {', '.join(DESIGNS)}")
    if not 0 <= rate < 1:
        raise InputError(f"a rate must be at least 0 and below 1, got {rate:g}")
    highest = {"sites": 1 - 1 / SITES, "given": 0}.get(design, 1)
    if rate > highest:
        raise InputError(f"the highest rate of design {design!r} is {highest:g}, got {rate:g}")


def given(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    """Nothing is hidden beyond what the data itself lacks."""
    return Mask.unknown_pairs(adjacency.shape[0], [])


def uniform(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    """A coin decides each pair."""
    return _toss(adjacency.shape[0], lambda i: rate, rng)


def paper(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    """Observed where the mean of two uniform draws is at least `rate`: a triangular law."""
    hidden = 2 * rate**2 if rate <= 0.5 else 1 - 2 * (1 - rate) ** 2
    return uniform(adjacency, hidden, rng)


def surveyed(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    """Observed when either end answered; all nodes are equally likely to."""
    n = adjacency.shape[0]
    return Mask.surveyed(n, rng.random(n) >= np.sqrt(rate))


def snowball(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    """Observed when either end was visited by a breadth-first crawl from a few random nodes."""
    n = adjacency.shape[0]
    wanted = _answers_needed(n, rate, rng)
    shuffled = rng.permutation(n)
    visited = np.zeros(n, dtype=bool)
    while (room := wanted - visited.sum()) > 0:
        wave = np.flatnonzero((adjacency @ visited > 0) & ~visited)
        if len(wave) == 0:  # the start, or the components reached so far are used up
            wave = shuffled[~visited[shuffled]][:CRAWL_SEEDS]
        visited[rng.permutation(wave)[:room]] = True
    return Mask.surveyed(n, visited)


def sites(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    """Observed inside each of four random sites, and by a coin between them."""
    n = adjacency.shape[0]
    site = rng.integers(SITES, size=n)
    between = rate / (1 - 1 / SITES)
    if between >= 1:
        return Mask.groups(site)
    return _toss(n, lambda i: between * (site[i + 1 :] != site[i]), rng)


def degree(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    """As `surveyed`, with respondents drawn in proportion to one plus their neighbours."""
    n = adjacency.shape[0]
    weight = 1.0 + (adjacency != 0).sum(axis=1) - (adjacency.diagonal() != 0)
    answered = rng.choice(n, _answers_needed(n, rate, rng), replace=False, p=weight / weight.sum())
    return Mask.surveyed(n, answered)


def edge_biased(adjacency: sparse.csr_array, rate: float, rng: Generator) -> Mask:
    """A coin decides each pair, and an edge has three times a non-edge's odds of being seen."""
    from scipy.optimize import brentq  # slow to import, and the Snakefile reads this module

    n = adjacency.shape[0]
    density = sparse.triu(adjacency, 1).count_nonzero() / max(n * (n - 1) / 2, 1)

    def for_edges(for_others: float) -> float:
        return for_others / (for_others + EDGE_ODDS_RATIO * (1 - for_others))

    for_others = brentq(lambda p: density * for_edges(p) + (1 - density) * p - rate, 0, 1)

    def chances(i: int) -> np.ndarray:
        is_edge = adjacency[[i]].toarray()[0, i + 1 :] != 0
        return np.where(is_edge, for_edges(for_others), for_others)

    return _toss(n, chances, rng)


def _toss(n: int, chance_hidden: Callable[[int], Any], rng: Generator) -> Mask:
    """One coin a pair; `chance_hidden(i)` is for the pairs of node i with the nodes after it."""
    if n > MAX_NODES_FOR_COINS:
        raise InputError(
            f"this design tosses a coin for each pair, and takes at most {MAX_NODES_FOR_COINS:,} "
            f"nodes, not {n:,}: use surveyed, snowball, degree or given"
        )
    hidden = np.zeros((n, n), dtype=bool)
    for i in range(n):
        hidden[i, i + 1 :] = rng.random(n - i - 1) < chance_hidden(i)
    if 4 * np.count_nonzero(hidden) <= n * n:
        return Mask.unknown_pairs(n, np.argwhere(hidden))
    return Mask.observed_pairs(n, np.argwhere(np.triu(~hidden)))


def _answers_needed(n: int, rate: float, rng: Generator) -> int:
    """How many nodes answer, rounded at random so that the rest hide `rate` of pairs on average."""
    target = rate * n * (n - 1)
    silent = int((1 + np.sqrt(1 + 4 * target)) / 2)
    silent += rng.random() < (target - silent * (silent - 1)) / (2 * silent)
    return n - silent


DESIGNS: dict[str, Design] = {
    "uniform": uniform,
    "paper": paper,
    "surveyed": surveyed,
    "snowball": snowball,
    "sites": sites,
    "degree": degree,
    "edge-biased": edge_biased,
    "given": given,
}
