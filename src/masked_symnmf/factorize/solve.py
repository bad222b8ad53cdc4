"""One fit at one rank, from the start to the stop."""

from contextlib import closing
from functools import cache

import numpy as np
from joblib import effective_n_jobs
from scipy import sparse
from threadpoolctl import ThreadpoolController

from masked_symnmf.factorize import coupling, starts
from masked_symnmf.factorize.descent import Outcome, Watcher, descend
from masked_symnmf.factorize.memory import require_memory
from masked_symnmf.factorize.penalties import make_penalties
from masked_symnmf.factorize.problem import Problem
from masked_symnmf.factorize.rows import aligned_copy
from masked_symnmf.factorize.settings import Settings
from masked_symnmf.factorize.solvers import make_solver
from masked_symnmf.factorize.stopping import Stopping
from masked_symnmf.factorize.workers import Workers
from masked_symnmf.network.observed import ObservedNetwork

_thread_pools = cache(ThreadpoolController)  # finding them takes longer than a small fit


def solve(
    network: ObservedNetwork,
    rank: int,
    settings: Settings,
    similarity: sparse.csr_array | None = None,
    watch: Watcher = lambda iteration, point: None,
) -> Outcome:
    """Without `similarity`, the graph term has the observed edges."""
    require_memory(network.adjacency, network.mask, rank, settings)
    stopping = Stopping.make(
        settings.stop, settings.tol, settings.solver, settings.max_iter, settings.max_time
    )
    with (
        # How BLAS splits a sum depends on its threads, and results must not.
        _thread_pools().limit(limits=1, user_api="blas"),
        np.errstate(over="ignore", invalid="ignore"),  # an overflow ends the fit as "diverged"
        closing(Workers(effective_n_jobs(settings.n_jobs))) as workers,
    ):
        weights = float(settings.alpha), float(settings.beta), float(settings.gamma)
        penalties = make_penalties(network, *weights, similarity)
        problem = Problem(network, rank, workers, penalties, settings.symmetric)
        solver = make_solver(settings.solver, problem)
        start = aligned_copy(starts.make_start(problem, settings.init, settings.random_state))
        if solver.multiplicative:
            starts.lift_zeros(problem, start)
        # Where nothing pulls on a zero row, it stays zero. Surveys leave many such nodes.
        pulls = [np.diff(W.indptr) for W in (network.adjacency, similarity) if W is not None]
        problem.leave_out(~np.any(pulls, axis=0) & ~start.any(axis=1))
        problem.lam = coupling.first_lam(problem, settings.lam, start)
        raises_lam = settings.lam == "auto" and not settings.symmetric
        return descend(problem, solver, start, stopping, raises_lam, watch)
