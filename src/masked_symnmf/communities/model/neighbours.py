"""Pairs of nodes with like attributes, found without comparing all pairs."""

from collections.abc import Iterator

import numpy as np

from masked_symnmf.communities.tuning import TUNING

_COMPARISONS, _SMALLEST_GROUP = 1 << 24, 128


def alike_pairs(features: np.ndarray, correlation: np.ndarray) -> np.ndarray:
    """For each node, some that an edge would lead to if each column had this correlation along it.

    They are drawn, and not simply the nearest. Those would chain nodes that differ by a hair, as in
    age, and the chains would pass for communities.
    """
    n, rng, r = len(features), np.random.default_rng(0), correlation.astype(np.float32)
    points = np.multiply(features, np.sqrt(TUNING.sharpness * r / (1 - r**2)), order="C")
    remoteness = points**2 @ r / 2
    largest = max(_COMPARISONS // n, _SMALLEST_GROUP)
    trees, count = TUNING.trees, TUNING.neighbours_a_tree
    if n <= largest:  # among few nodes, many ties each would have to join unlike ones
        trees, count = 1, min(TUNING.neighbours, int(n**0.5))
    pairs = []
    for _ in range(trees):
        for group in _groups(points, largest, rng):
            near, k = points[group], min(count, len(group) - 1)
            # The log odds of an edge between normal variables, with Gumbel's noise to draw by them.
            odds = near @ near.T - remoteness[group]
            odds -= np.log(rng.standard_exponential(odds.shape, np.float32) + 1e-30)
            np.fill_diagonal(odds, -np.inf)
            drawn = np.argpartition(odds, -k, axis=1)[:, -k:]
            pairs.append(np.column_stack([np.repeat(group, k), group[drawn.ravel()]]))
    return np.concatenate(pairs)


def _groups(points: np.ndarray, largest: int, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Halve the nodes along the line through two of them, until each group is small enough."""
    waiting = [rng.permutation(len(points))]  # so that equal nodes part at random
    while waiting:
        if len(group := waiting.pop()) <= largest:
            yield group
            continue
        first, second = points[group[rng.integers(len(group), size=2)]]
        half = len(group) // 2
        group = group[np.argpartition(points.take(group, axis=0) @ (first - second), half)]
        waiting += [group[:half], group[half:]]
