"""The objective: `1/2 ‖P(X - U V^T)‖^2 + lam/2 ‖U - V‖^2 + penalties`, and how to judge a point."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from masked_symnmf.factorize.layout import lay_out
from masked_symnmf.factorize.penalties import Penalty, inner, total_gradient
from masked_symnmf.factorize.products import (
    Fixed,
    Scratch,
    Span,
    data_products,
    model_products,
    pad_rows,
    row_errors,
    segment_grams,
)
from masked_symnmf.factorize.rows import aligned_zeros, padded_width
from masked_symnmf.factorize.workers import Workers
from masked_symnmf.network.observed import MaskedMatrix

NEGLIGIBLE = {"float64": 1e-12, "float32": 1e-7}  # of a factor's typical entry
_NUMBERS_IN_A_SPAN = 1 << 16  # so that its products stay in the cache until they are used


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
        network: MaskedMatrix,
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
        edges, listed = np.diff(self.layout.edges.starts), np.diff(self.layout.listed.starts)
        connected = np.count_nonzero(edges)
        # The mean weighted degree: the scale of lam, of curvatures and of X's large eigenvalues.
        self.scale = float(weights.sum(dtype=np.float64)) / connected if connected else 1.0
        typical_entry = (self.scale / network.n) ** 0.5
        self.negligible = typical_entry * NEGLIGIBLE[self.dtype.name]

        n, width = network.n, padded_width(rank)
        longest = min(_NUMBERS_IN_A_SPAN // width + 1, n)
        self._spans = workers.split(rank * (edges + 4 * listed + rank + 32), longest)
        self.light_spans = workers.split(np.full(n, 4 * rank))
        self._gram_spans = workers.split(np.diff(self._segments.members.starts) * rank**2 / 4)
        self._products = [aligned_zeros((2, longest, width)) for _ in range(workers.count)]
        self._scratch = [Scratch.allocate(self.layout, rank) for _ in range(workers.count)]
        self._padded = aligned_zeros((n, width), self.dtype) if width > rank else None
        self._supports, self._by_row = np.zeros(n, np.uint64), np.zeros((2, n))

    def fix(self, G: np.ndarray) -> Fixed:
        """Prepare to visit rows with G as the fixed factor. This ends the use of the last one."""
        layout, (members, first) = self.layout, self._segments
        padded = G if self._padded is None else self._padded
        grams = np.zeros((len(members.starts) - 1, self.rank, padded.shape[1]))
        fixed = Fixed(padded, self._supports, grams, layout.blocks, layout.listed)
        if padded is not G or len(layout.listed.columns):
            self.workers.run(lambda _, a, b: pad_rows(G, fixed, a, b), self.light_spans)
        add_up = partial(segment_grams, members, padded, grams)
        self.workers.run(lambda _, a, b: add_up(a, b), self._gram_spans)
        if len(first) < len(grams):
            return fixed._replace(grams=np.add.reduceat(grams, first))
        return fixed

    def visit_rows(
        self, fixed: Fixed, F: np.ndarray, visit: Callable[[Span], None], with_model: bool = True
    ) -> list[float]:
        """Call `visit` with the products of every span of rows, and total its two outputs."""

        def prepare(worker: int, start: int, stop: int) -> None:
            data, model = self._products[worker][:, : stop - start]
            scratch = self._scratch[worker]
            data_products(self.layout.edges, fixed.G, data, start)
            if with_model:
                model_products(fixed, F, model, scratch, start, np.empty(0))
            visit(Span(worker, start, data, model, scratch, self._by_row))

        return self._total(prepare)

    def errors(self, U: np.ndarray, V: np.ndarray) -> list[float]:
        """`‖P(X - U V^T)‖^2` and `‖U - V‖^2`."""
        fixed, layout, out = self.fix(V), self.layout, self._by_row

        def measure(worker: int, start: int, stop: int) -> None:
            room, scratch = self._products[worker][0, : stop - start], self._scratch[worker]
            model_products(fixed, U, room, scratch, start, out[0])
            row_errors(layout.edges, layout.has_non_edge, U, fixed.G, scratch.f, out, start, stop)

        return self._total(measure)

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
            squares += self.visit_rows(self.fix(G), F, partial(self._residuals, F, G, slope))
        residual, pull = np.sqrt(squares).tolist()
        least_pull = 1e-2 * self.scale * self.scale**0.5  # for factors that a penalty takes to zero
        return Stationarity(data_weight * residual, residual / max(pull, least_pull))

    def _residuals(self, F: np.ndarray, G: np.ndarray, slope: np.ndarray, span: Span) -> None:
        """Each row's squared norm of `min(gradient, scale F)`, and of `P(X) G`.

        The first is zero exactly at a KKT point. `slope` is the penalties' gradient, or empty.
        """
        rows = span.rows
        with np.errstate(over="ignore", invalid="ignore"):  # which each thread must say for itself
            gradient = (span.model - span.data)[:, : self.rank] + self.lam * (F[rows] - G[rows])
            if len(slope):
                gradient += slope[rows]
            residual = np.minimum(gradient, self.scale * F[rows], out=gradient)
            span.out[:, rows] = [np.einsum("ij,ij->i", A, A) for A in (residual, span.data)]

    def _total(self, task: Callable[[int, int, int], None]) -> list[float]:
        self.workers.run(task, self._spans)
        return list(self._by_row.sum(axis=1).tolist())
