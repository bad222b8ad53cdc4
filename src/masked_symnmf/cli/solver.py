"""A masked SymNMF fit, presented as the recommended method presents its answer."""

import numpy as np

from masked_symnmf.factorize.estimator import MaskedSymNMF
from masked_symnmf.network.observed import ObservedNetwork

MAX_NODES_FOR_MISSING_EDGES = 20_000  # every pair is scored
_BLOCK_PAIRS = 2**21


class SolverAnswer:
    """A node's memberships are its row of U as shares, and its confidence is the largest."""

    def __init__(self, network: ObservedNetwork, k: int, solver: str, seed: int, jobs: int) -> None:
        self._mask = network.mask
        self.model = MaskedSymNMF(
            k,
            solver=solver.removeprefix("symmetric-"),
            symmetric=solver.startswith("symmetric-"),
            random_state=seed,
            n_jobs=jobs,
        ).fit(network.adjacency, mask=network.mask)
        totals = self.model.U_.sum(axis=1)
        assigned = (totals > 0) & (np.diff(network.adjacency.indptr) > 0)
        self.memberships = self.model.U_ / np.where(assigned, totals, np.inf)[:, None]
        self.labels = np.where(assigned, self.model.labels_, -1)
        self.confidence = self.memberships.max(axis=1)

    def likeliest_missing_edges(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The unknown pairs with the largest entries in the fitted matrix."""
        U, V, n = self.model.U_, self.model.V_, self._mask.n
        pairs, scores = np.empty((0, 2), dtype=np.int64), np.empty(0)
        step = max(_BLOCK_PAIRS // n, 1)
        for first in range(0, n, step):
            rows = slice(first, first + step)
            block = np.triu(U[rows] @ V.T + V[rows] @ U.T, first + 1) / 2
            contenders = block > (scores[-1] if len(scores) == count else 0)
            new = np.argwhere(contenders) + np.array([first, 0])
            unknown = ~self._mask.observes(new)
            pairs = np.concatenate([pairs, new[unknown]])
            scores = np.concatenate([scores, block[contenders][unknown]])
            best = np.argsort(-scores, kind="stable")[:count]
            pairs, scores = pairs[best], scores[best]
        return pairs, scores
