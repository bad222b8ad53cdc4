"""What the page says of the changes from wave to wave."""

from typing import Any

import numpy as np

from masked_symnmf.communities.results import waves
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.network.rows import ranks
from masked_symnmf.view import values
from masked_symnmf.view.palette import COMMUNITIES

ABSENT, SMALLER = -2, -3  # groups of the flows, beside the communities and -1
_MAX_MOVES = 20_000


def flows(labels: np.ndarray, present: np.ndarray) -> list[Any]:
    """Rows of a wave, a group in the one before, a group in it, and the nodes that are in both."""
    is_large = ranks(np.bincount(labels[labels >= 0], minlength=1)) < len(COMMUNITIES)
    groups = np.where(present, np.where((labels < 0) | is_large[labels], labels, SMALLER), ABSENT)
    wave = np.repeat(np.arange(1, len(labels)), labels.shape[1])
    steps = np.array([wave, groups[:-1].ravel(), groups[1:].ravel()])
    distinct, counts = np.unique(steps, axis=1, return_counts=True)
    return values.rows(*distinct, counts)


def moves(solution: Solution, listed: np.ndarray, shown: np.ndarray) -> dict[str, Any]:
    """Those of the listed nodes, the surest first, each with the first wave `shown` since."""
    every, network = waves.moves(solution), solution.network
    assert network.waves is not None
    node_at = {network.names[node]: at for at, node in enumerate(listed.tolist())}
    wave_at = {name: at for at, name in enumerate(network.waves.names)}
    surest = every.sort_values("confidence", ascending=False, kind="stable")
    rows = [
        (node_at[node], int(np.searchsorted(shown, wave_at[wave])), values.name(wave), *rest)
        for node, wave, *rest in surest.round({"confidence": 3}).itertuples(index=False)
        if node in node_at
    ]
    return {"moves": rows[:_MAX_MOVES], "total": len(every)}
