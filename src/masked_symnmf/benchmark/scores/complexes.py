"""How many of a dataset's known complexes, which overlap, some community matches."""

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.scores._judged import Judged

MATCH = 0.5  # Jaccard index


def score(fit: Judged) -> dict[str, float]:
    if (complexes := fit.task.dataset.complexes) is None:
        return {}
    return {"complexes": complexes.shape[1], "complexes_matched": matched(complexes, fit.labels)}


def curve(fit: Judged) -> list[dict[str, float]]:
    """A row for each level, from the coarsest."""
    return [
        {"level": level, "n_found": len(np.unique(labels[labels >= 0]))}
        | {"complexes_matched": matched(fit.task.dataset.complexes, labels)}
        for level, labels in enumerate(fit.arrays.get("levels", ()))
    ]


def matched(complexes: sparse.csr_array, labels: np.ndarray) -> int:
    """`complexes` has a row for each node. An unassigned node is in no community."""
    nodes = np.flatnonzero(labels >= 0)
    _, community, sizes = np.unique(labels[nodes], return_inverse=True, return_counts=True)
    members = sparse.csr_array((np.ones(len(nodes)), (community, nodes)), (len(sizes), len(labels)))
    shared = (members @ complexes).tocoo()
    either = sizes[shared.row] + complexes.sum(axis=0)[shared.col] - shared.data
    return len(np.unique(shared.col[shared.data >= MATCH * either]))
