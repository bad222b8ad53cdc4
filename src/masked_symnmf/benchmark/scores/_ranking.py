"""How well hidden edges are ranked above hidden non-edges."""

import numpy as np


def score_ranking(ranking: np.ndarray) -> dict[str, float]:
    """`ranking` has the weight of non-edges and of edges at each rank, from the lowest up."""
    others, edges = ranking[:, ::-1]
    if not (others.any() and edges.any()):
        return {"auc": np.nan, "average_precision": np.nan}
    found, mistaken = edges.cumsum(), others.cumsum()
    beaten = 1 - (mistaken - others / 2) / mistaken[-1]  # a tie counts half
    at = edges > 0
    precision = found[at] / (found[at] + mistaken[at])
    return {
        "auc": float(np.average(beaten, weights=edges)),
        "average_precision": float(np.average(precision, weights=edges[at])),
    }
