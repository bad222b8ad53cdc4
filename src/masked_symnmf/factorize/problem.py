"""The objective: `1/2 ‖P(X - U V^T)‖^2 + lam/2 ‖U - V‖^2 + penalties`, and how to judge a point."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from masked_symnmf.factorize.layout import lay_out, segments_of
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
from masked_symnmf.network.observed import ObservedNetwork

_NUMBERS_IN_A_SPAN = 1 << 16  # so that its products stay in the cache until they are used


class Point(NamedTuple):
    U: np.ndarray
    V: np.ndarray  # the same array as U in a symmetric model
    objective: float
    gap: float  # ‖U - V‖


class Stationarity(NamedTuple):
    norm: float  # of the projected gradient
    relative: float  # the same, over the norm of the data's pull, P(X) V and P(X) U


def mean_degree(network: ObservedNetwork) -> float:
    """Weighted, over nodes with an edge: the scale of lam, curvatures and large eigenvalues."""
    connected = np.count_nonzero(np.diff(network.adjacency.indptr))
    return float(network.adjacency.data.sum(dtype=np.float64)) / connected if connected else 1.0


def negligible_entry(network: ObservedNetwork) -> float:
    """An entry of a factor below this counts as zero."""
    typical = (mean_degree(network) / network.n) ** 0.5
    return typical * (1e-12 if network.adjacency.dtype == np.float64 else 1e-7)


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
        self.layout = lay_out(network, rank)

        weights = network.adjacency.data[None, :]
        self.squared_norm = inner(weights, weights)
        self.scale, self.negligible = mean_degree(network), negligible_entry(network)

        n, width = network.n, padded_width(rank)
        self._longest = longest = min(_NUMBERS_IN_A_SPAN // width + 1, n)
        self.light_spans = workers.split(np.full(n, 4 * rank))
        self._products = [aligned_zeros((2, longest, width)) for _ in range(workers.count)]
        self._scratch = [Scratch.allocate(self.layout, rank) for _ in range(workers.count)]
        self._padded = aligned_zeros((n, width), self.dtype) if width > rank else None
        self._supports = np.zeros(n, np.uint64)
        self.leave_out(np.zeros(n, bool))

    def leave_out(self, resting: np.ndarray) -> None:
        """Visit all rows but these, which must have no edge and stay zero in both factors."""
        layout, rank, split = self.layout, self.rank, self.workers.split
        edge_counts, listed_counts = np.diff(layout.edges.starts), np.diff(layout.listed.starts)
        # Short rows of one length go together, or much of their time is lost on mispredicted loops.
        order = np.lexsort([np.minimum(counts, 8) for counts in (listed_counts, edge_counts)])
        self._rows = order[~resting[order]].astype(np.uint32)
        work = rank * (edge_counts + 4 * listed_counts + rank + 32)
        self._spans = split(work[self._rows], self._longest)
        self._segments = segments_of(layout, self._rows)
        self._gram_spans = split(np.diff(self._segments.members.starts) * rank**2 / 4)
        self._by_row = np.zeros((2, len(resting)))

    def fix(self, G: np.ndarray) -> Fixed:
        """Prepare to visit rows with G as the fixed factor. This ends the use of the last one."""
        layout, (members, first) = self.layout, self._segments
        padded = G if self._padded is None else self._padded
        grams = np.zeros((len(members.starts) - 1, self.rank, padded.shape[1]))
        fixed = Fixed(padded, self._supports, grams, layout.blocks, layout.listed)
        if padded is not G or len(layout.listed.columns):
            self._run(lambda _, rows: pad_rows(G, fixed, rows))
        add_up = partial(segment_grams, members, padded, grams)
        self.workers.run(lambda _, a, b: add_up(a, b), self._gram_spans)
        if len(first) < len(grams):
            return fixed._replace(grams=np.add.reduceat(grams, first))
        return fixed

    def visit_rows(
        self, fixed: Fixed, F: np.ndarray, visit: Callable[[Span], None], with_model: bool = True
    ) -> list[float]:
        """Call `visit` with the products of every span of rows, and total its two outputs."""

        def prepare(worker: int, rows: np.ndarray) -> None:
            (data, model), scratch = self._products[worker][:, : len(rows)], self._scratch[worker]
            data_products(self.layout.edges, fixed.G, rows, data)
            if with_model:
                model_products(fixed, F, rows, model, scratch)
            visit(Span(worker, rows, data, model, scratch, self._by_row))

        return self._total(prepare)

    def errors(self, U: np.ndarray, V: np.ndarray) -> list[float]:
        """`‖P(X - U V^T)‖^2` and `‖U - V‖^2`."""
        measure, rooms = partial(row_errors, self.fix(V), self.layout, U), self._products
        return self._total(
            lambda w, rows: measure(rooms[w][0, 0], self._scratch[w], self._by_row, rows)
        )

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
        rows, f = span.rows, F.take(span.rows, axis=0)
        with np.errstate(over="ignore", invalid="ignore"):  # which each thread must say for itself
            gradient = (span.model - span.data)[:, : self.rank] + self.lam * (f - G.take(rows, axis=0))
            if len(slope):
                gradient += slope[rows]
            residual = np.minimum(gradient, self.scale * f, out=gradient)
            span.out[:, rows] = [np.einsum("ij,ij->i", A, A) for A in (residual, span.data)]

    def _total(self, task: Callable[[int, np.ndarray], None]) -> list[float]:
        self._run(task)
        return list(self._by_row.sum(axis=1).tolist())

    def _run(self, task: Callable[[int, np.ndarray], None]) -> None:
        self.workers.run(lambda worker, a, b: task(worker, self._rows[a:b]), self._spans)
