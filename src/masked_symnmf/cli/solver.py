"""A masked SymNMF fit as a solution, for `detect --solver`."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy import sparse
from sklearn.base import clone

from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.factorize.estimator import MaskedSymNMF
from masked_symnmf.factorize.fitted import fitted_values
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.network import Network

MAX_NODES_FOR_MISSING_EDGES = 20_000  # every pair is scored
_BLOCK_PAIRS = 2**21


@dataclass(frozen=True)
class FittedMatrix:
    meaning: ClassVar[str] = "the pair's entry in the fitted matrix"
    U: np.ndarray
    V: np.ndarray
    mask: Mask

    def of(self, pairs: np.ndarray) -> np.ndarray:
        return fitted_values(self.U, self.V, pairs)

    def between(self, rows: np.ndarray | slice, columns: np.ndarray | slice) -> np.ndarray:
        return (self.U[rows] @ self.V[columns].T + self.V[rows] @ self.U[columns].T) / 2

    def best_unobserved(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        pairs, scores = np.empty((0, 2), dtype=np.int64), np.empty(0)
        step = max(_BLOCK_PAIRS // self.mask.n, 1)
        for first in range(0, self.mask.n, step):
            block = np.triu(self.between(slice(first, first + step), slice(None)), first + 1)
            contenders = block > (scores[-1] if len(scores) == count else 0)
            new = np.argwhere(contenders) + np.array([first, 0])
            unknown = ~self.mask.observes(new)
            pairs = np.concatenate([pairs, new[unknown]])
            scores = np.concatenate([scores, block[contenders][unknown]])
            best = np.argsort(-scores, kind="stable")[:count]
            pairs, scores = pairs[best], scores[best]
        return pairs, scores


class Factored(Solution):
    """A node's memberships are its row of U as shares, and its confidence is the largest."""

    def __init__(self, network: Network, model: MaskedSymNMF) -> None:
        adjacency, mask = network.matrix
        self.model = model.fit(adjacency, mask=mask)
        totals = model.U_.sum(axis=1)
        assigned = (totals > 0) & (np.diff(adjacency.indptr) > 0)
        shares = model.U_ / np.where(assigned, totals, np.inf)[:, None]
        super().__init__(network, np.where(assigned, model.labels_, -1), shares.max(axis=1))
        self.shares = sparse.csr_array(shares)

    @cached_property
    def scores(self) -> FittedMatrix:
        return FittedMatrix(self.model.U_, self.model.V_, self.network.matrix.mask)

    def refit(self, network: Network, seed: int | None) -> np.ndarray:
        if network is self.network:
            return self.labels  # the start draws nothing, so no seed changes them
        with warnings.catch_warnings(action="ignore"):
            return Factored(network, clone(self.model)).labels


def factored(network: Network, count: int, solver: str, seed: int, jobs: int) -> Factored:
    name = solver.removeprefix("symmetric-")
    model = MaskedSymNMF(
        count, solver=name, symmetric=name != solver, random_state=seed, n_jobs=jobs
    )
    return Factored(network, model)
