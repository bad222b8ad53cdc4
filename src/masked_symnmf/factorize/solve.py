"""One fit at one rank, from the start to the stop."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache

import numpy as np
from joblib import effective_n_jobs
from scipy import sparse
from threadpoolctl import ThreadpoolController

from masked_symnmf.factorize import coupling, starts
from masked_symnmf.factorize.descent import Descent, Watcher, descend
from masked_symnmf.factorize.memory import require_memory
from masked_symnmf.factorize.penalties import make_penalties
from masked_symnmf.factorize.problem import Point, Problem
from masked_symnmf.factorize.rows import aligned_zeros
from masked_symnmf.factorize.settings import Settings
from masked_symnmf.factorize.solvers import solver_class
from masked_symnmf.factorize.stopping import Stopping
from masked_symnmf.factorize.workers import Workers
from masked_symnmf.network.mask import submatrix
from masked_symnmf.network.observed import MaskedMatrix

_thread_pools = cache(ThreadpoolController)  # finding them takes longer than a small fit


class Factorization:
    """A fit at its start. It has its own copy of the network, so the caller's can be let go.

    Without `similarity`, the graph term has the observed edges.
    """

    def __init__(
        self,
        network: MaskedMatrix,
        rank: int,
        settings: Settings,
        similarity: sparse.csr_array | None = None,
    ) -> None:
        require_memory(network.adjacency, network.mask, rank, settings)
        self._n, self._rank, self._settings = network.n, rank, settings
        self._solver = solver_class(settings.solver, settings.symmetric)
        with self._workers() as workers:
            problem = Problem(network, rank, workers, symmetric=settings.symmetric)
            start = starts.make_start(problem, settings.init, settings.random_state)
            if self._solver.multiplicative:
                starts.lift_zeros(problem, start)
            self._lam = coupling.first_lam(problem, settings.lam, start)
        self._nodes = nodes = _nodes_to_visit(problem, start, similarity)
        self._start = start.take(nodes, 0, aligned_zeros((len(nodes), rank), start.dtype), "clip")
        del problem, start  # before the network is copied
        self._network = network.among(nodes)
        self._similarity = None if similarity is None else submatrix(similarity, nodes)

    def run(self, watch: Watcher = lambda iteration, point: None) -> Descent:
        """Once only. `watch` gets the factors in the fit's own order: see `by_node`."""
        settings = self._settings
        stopping = Stopping.make(
            settings.stop, settings.tol, settings.solver, settings.max_iter, settings.max_time
        )
        weights = float(settings.alpha), float(settings.beta), float(settings.gamma)
        raises_lam = settings.lam == "auto" and not settings.symmetric
        with self._workers() as workers:
            penalties = make_penalties(self._network, *weights, self._similarity)
            problem = Problem(self._network, self._rank, workers, penalties, settings.symmetric)
            problem.lam, solver = self._lam, self._solver(problem)
            outcome = descend(problem, solver, self._start, stopping, raises_lam, watch)
        del self._start
        return outcome._replace(point=self.by_node(outcome.point))

    def by_node(self, point: Point) -> Point:
        """The point with new factors, which have a row for each node of the caller's network."""
        U, V = (np.zeros((self._n, self._rank), point.U.dtype) for _ in "UV")
        U[self._nodes], V[self._nodes] = point.U, point.V
        return point._replace(U=U, V=V)

    @contextmanager
    def _workers(self) -> Iterator[Workers]:
        with (
            # How BLAS splits a sum depends on its threads, and results must not.
            _thread_pools().limit(limits=1, user_api="blas"),
            np.errstate(over="ignore", invalid="ignore"),  # an overflow ends as "diverged"
            closing(Workers(effective_n_jobs(self._settings.n_jobs))) as workers,
        ):
            yield workers


def _nodes_to_visit(
    problem: Problem, start: np.ndarray, similarity: sparse.csr_array | None
) -> np.ndarray:
    """By the start's communities, so that a row's neighbours are in the cache, and within those
    with short rows of one length together, so that their loops are predicted.

    A zero row with no tie stays zero, and is left out. Surveys leave many.
    """
    edges, listed = np.diff(problem.layout.edges.starts), np.diff(problem.layout.listed.starts)
    order = np.lexsort([np.minimum(listed, 8), np.minimum(edges, 8), start.argmax(axis=1)])
    order = order.astype(np.int32)
    moves = (edges > 0) | start.any(axis=1)
    if similarity is not None:
        moves |= np.diff(similarity.indptr) > 0
    return order[moves[order]] if moves.any() else order
