"""The objective: `1/2 ‖P(X - U V^T)‖^2 + lam/2 ‖U - V‖^2 + penalties`, and how to judge a point."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from masked_symnmf.factorize.layout import lay_out
from masked_symnmf.factorize.penalties import Penalty, inner, total_gradient
from masked_symnmf.factorize.products import (
    Fixed,
    Sums,
    row_errors,
    row_residuals,
    row_supports,
    segment_grams,
)
from masked_symnmf.factorize.workers import Workers
from masked_symnmf.network.observed import ObservedNetwork


class Point(NamedTuple):
    U: np.ndarray
    V: np.ndarray  # the same array as U in a symmetric model
    objective: float
    gap: float  # ‖U - V‖


class Stationarity(NamedTuple):
    norm: float  # of the projected gradient
    relative: float  # the same, over the norm of the data's pull, P(X) V and P(X) U


class Problem:
    """One network, rank and set of penalties. `lam` may change during a fit."""

    def __init__(
        self,
        network: ObservedNetwork,
        rank: int,
        workers: Workers,
        penalties: Sequence[Penalty] = (),
        symmetric: bool = False,
    ) -> None:
        self.network, self.rank, self.workers, self.symmetric = network, rank, workers, symmetric
        self.lam = 0.0
        self.dtype = network.adjacency.dtype
        self.penalties = {
            factor: [p for p in penalties if factor == ("U" if symmetric else p.factor)]
            for factor in "UV"
        }
        self.layout, self._segments = lay_out(network, rank)

        weights = network.adjacency.data[None, :]
        self.squared_norm = inner(weights, weights)
        edge_counts = np.diff(self.layout.edges.starts)
        connected = np.count_nonzero(edge_counts)
        # The mean weighted degree: the scale of lam, of curvatures and of X's large eigenvalues.
        self.scale = float(weights.sum(dtype=np.float64)) / connected if connected else 1.0
        typical_entry = (self.scale / network.n) ** 0.5
        self.negligible = typical_entry * (1e-12 if self.dtype == np.float64 else 1e-7)

        listed_counts = np.diff(self.layout.listed.starts)
        self.spans = workers.split(rank * (edge_counts + 4 * listed_counts + rank + 32))
        self.light_spans = workers.split(np.full(network.n, 4 * rank))
        self._gram_spans = workers.split(np.diff(self._segments.starts) * rank**2 / 4)
        self.sums = [Sums.allocate(self.layout, rank) for _ in range(workers.count)]
        self._by_row = np.empty((2, network.n))

    def fix(self, G: np.ndarray) -> Fixed:
        """Prepare to visit rows with G as the fixed factor."""
        segments = self._segments
        grams = np.empty((len(segments.weights), self.rank, self.rank))
        self.workers.run(lambda _, a, b: segment_grams(segments, G, grams, a, b), self._gram_spans)
        if len(segments.first) < len(grams):
            grams = np.add.reduceat(grams, segments.first)
        supports = np.empty(len(G), np.uint64)
        if len(self.layout.listed.columns):
            self.workers.run(lambda _, a, b: row_supports(G, supports, a, b), self.light_spans)
        return Fixed(self.layout, G, grams, supports)

    def visit_rows(
        self, kernel: Callable[..., None], rooms: Sequence[Any], *arguments: Any
    ) -> list[float]:
        """Run `kernel(*arguments, out, room, start, stop)`, and total its two outputs a row."""
        out = self._by_row
        self.workers.run(lambda w, a, b: kernel(*arguments, out, rooms[w], a, b), self.spans)
        return list(out.sum(axis=1).tolist())

    def errors(self, U: np.ndarray, V: np.ndarray) -> list[float]:
        """`‖P(X - U V^T)‖^2` and `‖U - V‖^2`."""
        return self.visit_rows(row_errors, self.sums, self.fix(V), U)

    def point(self, U: np.ndarray, V: np.ndarray, errors: Sequence[float] | None = None) -> Point:
        """Evaluate the objective. A solver that knows the two `errors` already passes them."""
        error, squared_gap = errors or self.errors(U, V)
        objective = (error + self.lam * squared_gap) / 2
        objective += sum(penalty.value(U) for penalty in self.penalties["U"])
        objective += sum(penalty.value(V) for penalty in self.penalties["V"])
        return Point(U, V, objective, squared_gap**0.5)

    def stationarity(self, point: Point) -> Stationarity:
        """How far the point is from the KKT conditions."""
        U, V = point.U, point.V
        sides = [("U", U, U)] if self.symmetric else [("U", U, V), ("V", V, U)]
        # U appears twice in U U^T, which doubles the data term's gradient.
        data_weight = 2 if self.symmetric else 1
        squares = np.zeros(2)
        for factor, F, G in sides:
            slope = total_gradient(self.penalties[factor], F) / data_weight
            arguments = (self.fix(G), F, self.lam, slope, self.scale)
            squares += self.visit_rows(row_residuals, self.sums, *arguments)
        residual, pull = np.sqrt(squares).tolist()
        least_pull = 1e-2 * self.scale * self.scale**0.5  # for factors that a penalty takes to zero
        return Stationarity(data_weight * residual, residual / max(pull, least_pull))
