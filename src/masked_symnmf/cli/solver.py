"""A masked SymNMF fit, presented as the recommended method presents its answer."""

import warnings

import numpy as np
import pandas as pd

from masked_symnmf.factorize.estimator import MaskedSymNMF
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import ObservedNetwork
from masked_symnmf.view.finding import Finding, Level

MAX_NODES_FOR_MISSING_EDGES = 20_000  # every pair is scored
_BLOCK_PAIRS = 2**21


class SolverAnswer:
    """A node's memberships are its row of U as shares, and its confidence is the largest."""

    def __init__(self, network: ObservedNetwork, k: int, solver: str, seed: int, jobs: int) -> None:
        self._network, self._settings = network, (k, solver, seed, jobs)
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
        n = self._network.n
        pairs, scores = np.empty((0, 2), dtype=np.int64), np.empty(0)
        step = max(_BLOCK_PAIRS // n, 1)
        for first in range(0, n, step):
            block = np.triu(self._between(slice(first, first + step), slice(None)), first + 1)
            contenders = block > (scores[-1] if len(scores) == count else 0)
            new = np.argwhere(contenders) + np.array([first, 0])
            unknown = ~self._network.mask.observes(new)
            pairs = np.concatenate([pairs, new[unknown]])
            scores = np.concatenate([scores, block[contenders][unknown]])
            best = np.argsort(-scores, kind="stable")[:count]
            pairs, scores = pairs[best], scores[best]
        return pairs, scores

    def finding(self, evidence: pd.DataFrame | None) -> Finding:
        levels = [Level(self.labels, self.confidence)]
        scores = self._between, "the pair's entry in the fitted matrix"
        return Finding(self._network, levels, 0, *scores, self._refit, evidence)

    def _between(self, rows: np.ndarray | slice, columns: np.ndarray | slice) -> np.ndarray:
        U, V = self.model.U_, self.model.V_
        return (U[rows] @ V[columns].T + V[rows] @ U[columns].T) / 2

    def _refit(self, mask: Mask, has_new_seed: bool) -> np.ndarray:
        if mask is self._network.mask:
            return self.labels  # the start draws nothing, so no seed changes them
        with warnings.catch_warnings(action="ignore"):
            return SolverAnswer(self._network._replace(mask=mask), *self._settings).labels
