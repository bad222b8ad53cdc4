"""The tables of a fit through waves."""

from typing import TYPE_CHECKING, Any

import numpy as np

from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.errors import InputError
from masked_symnmf.network.waves import Waves

if TYPE_CHECKING:
    import pandas as pd


def waves_of(solution: Solution, asker: str) -> Waves:
    if solution.network.waves is None:
        raise InputError(f"{asker} needs a network with waves: see `wave` or --wave")
    return solution.network.waves


def by_wave(solution: Solution) -> "pd.DataFrame":
    present = waves_of(solution, "by_wave").present
    node, wave = np.indices(present.T.shape).reshape(2, -1)
    labels, confidence = solution.courses
    columns = {"community": labels, "confidence": confidence, "present": present}
    return _table(solution, node, wave, {title: of[wave, node] for title, of in columns.items()})


def moves(solution: Solution) -> "pd.DataFrame":
    """From one wave in which a node was present to its next."""
    node, wave = np.nonzero(waves_of(solution, "moves").present.T)
    labels, confidence = (of[wave, node] for of in solution.courses)
    after = 1 + np.flatnonzero((np.diff(node) == 0) & (np.diff(labels) != 0))
    columns = {"before": labels[after - 1], "after": labels[after]}
    both = confidence[after - 1] * confidence[after]
    return _table(solution, node[after], wave[after], columns | {"confidence": both})


def _table(
    solution: Solution, node: np.ndarray, wave: np.ndarray, columns: dict[str, Any]
) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and nothing in a fit needs it

    network = solution.network
    assert network.waves is not None
    nodes, waves = (pd.Series(list(names)).array for names in (network.names, network.waves.names))
    return pd.DataFrame({"node": nodes[node], "wave": waves[wave]} | columns)
