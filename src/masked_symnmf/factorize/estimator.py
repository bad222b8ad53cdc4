"""The paper's models as a scikit-learn estimator."""

import warnings
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import cache
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from joblib import effective_n_jobs
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import validate_data
from threadpoolctl import ThreadpoolController
from tqdm import tqdm

from masked_symnmf.errors import InputError
from masked_symnmf.factorize import coupling, starts
from masked_symnmf.factorize.descent import descend
from masked_symnmf.factorize.memory import needed_bytes, require_memory
from masked_symnmf.factorize.penalties import make_penalties
from masked_symnmf.factorize.problem import Point, Problem
from masked_symnmf.factorize.products import aligned_copy
from masked_symnmf.factorize.solvers import NAMES, SYMMETRIC_NAMES, make_solver
from masked_symnmf.factorize.stopping import DEFAULT_TOL, Stopping
from masked_symnmf.factorize.workers import Workers
from masked_symnmf.io.library import as_network
from masked_symnmf.network.mask import Mask

Callback = Callable[[int, np.ndarray, np.ndarray], object]

_thread_pools = cache(ThreadpoolController)  # finding them takes longer than a small fit


class MaskedSymNMF(ClusterMixin, BaseEstimator):
    """Symmetric nonnegative matrix factorisation of the observed entries of a network.

    With P keeping observed entries and L the Laplacian of the observed edges, minimises over
    nonnegative U and V::

        1/2 ‖P(X - U V^T)‖^2 + lam/2 ‖U - V‖^2
        + alpha/2 Tr(V^T L V) + beta ‖U‖_1 + gamma/4 ‖U^T U - I‖^2

    Parameters
    ----------
    n_components : int
        The rank, from 1 to the number of nodes.
    solver : {"hals", "mu", "pgd", "anls"}
    symmetric : bool
        Fit U U^T directly, with V = U and no `lam`. Needs `solver="mu"`.
    lam : float, "auto" or "bound"
        "auto" doubles it until ‖U - V‖ is at most 0.1% of ‖U‖. "bound" takes the value above
        which U and V provably meet in a model without penalties; it is large, and slow.
    alpha, beta, gamma : float
        Weights of the graph, l1 and orthogonality penalties.
    init : "svd", "random" or array of shape (n, n_components)
    max_iter : int
    tol : float or None
        None is 1e-5 for `stop="kkt"` and 1e-6 for `stop="paper"`. 0 runs `max_iter` iterations.
    stop : {"kkt", "paper"}
        "kkt": the projected gradient's norm is below `tol` times that of P(X) V and P(X) U.
        "paper": that norm itself, or the objective's change over 100 iterations (50 for PGD), is
        below `tol`. Either is tested every 10 iterations.
    max_time : float or None
        Seconds of iteration after which the fit stops.
    random_state : int, Generator, RandomState or None
        For `init="random"`; nothing else is random.
    n_jobs : int or None
        Threads: None is one, -1 is all. The result does not depend on it.
    verbose : bool
        Show a progress bar on standard error.

    Attributes
    ----------
    U_, V_ : arrays of shape (n, n_components), float32 if X is
    labels_ : each row's largest column of `U_`
    nodes_ : the name of each row's node, or None if X is a plain matrix
    objective_ : the objective at `U_`, `V_` and `lam_`
    lam_ : the last value of lam; 0 in a symmetric model
    n_iter_ : int
    stop_reason_ : "converged", "max_iter", "time_limit" or "diverged"
    history_ : dict of the arrays "objective", "gap" (‖U - V‖), "time" (seconds) and "lam", at
        the start and after each iteration
    """

    def __init__(
        self,
        n_components: int = 2,
        *,
        solver: str = "hals",
        symmetric: bool = False,
        lam: float | str = "auto",
        alpha: float = 0.0,
        beta: float = 0.0,
        gamma: float = 0.0,
        init: Any = "svd",
        max_iter: int = 2000,
        tol: float | None = None,
        stop: str = "kkt",
        max_time: float | None = None,
        random_state: Any = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.n_components = n_components
        self.solver = solver
        self.symmetric = symmetric
        self.lam = lam
        self.alpha = alpha
        self.beta = beta
        self.gamma = gamma
        self.init = init
        self.max_iter = max_iter
        self.tol = tol
        self.stop = stop
        self.max_time = max_time
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(
        self,
        X: Any,
        y: Any = None,
        *,
        mask: Any = None,
        callback: Callback | None = None,
        **reading: Any,
    ) -> Self:
        """Fit the network X: a nonnegative matrix, or anything else that `find_communities` takes.

        `mask` is a `Mask` or a boolean matrix, True where observed; NaN in X also hides an entry.
        `reading` takes `surveyed`, `weight` and the like, as that function does. `y` is ignored.
        `callback(iteration, U, V)` gets copies of the factors, at the start and after each step.
        """
        self._check_parameters()
        _refuse_mask_as_y(y)
        threads = effective_n_jobs(self.n_jobs)
        self._check_size(X, mask, threads)
        network, names = as_network(X, mask, **reading)
        self._check_size(network.adjacency, network.mask, threads)
        is_matrix = getattr(X, "shape", None) == network.adjacency.shape
        validate_data(self, X if is_matrix else network.adjacency, skip_check_array=True)
        stopping = Stopping.make(self.stop, self.tol, self.solver, self.max_iter, self.max_time)
        weights = float(self.alpha), float(self.beta), float(self.gamma)

        with ExitStack() as stack:
            # How BLAS splits a sum depends on its threads, and results must not.
            stack.enter_context(_thread_pools().limit(limits=1, user_api="blas"))
            stack.enter_context(np.errstate(over="ignore", invalid="ignore"))  # see "diverged"
            workers = stack.enter_context(closing(Workers(threads)))
            bar = stack.enter_context(tqdm(total=self.max_iter)) if self.verbose else None

            def watch(iteration: int, point: Point) -> None:
                if bar is not None:
                    bar.set_postfix(objective=f"{point.objective:.6g}", refresh=False)
                    bar.update(iteration - bar.n)
                if callback is not None:
                    callback(iteration, point.U.copy(), point.V.copy())

            penalties = make_penalties(network, *weights)
            problem = Problem(network, int(self.n_components), workers, penalties, self.symmetric)
            solver = make_solver(self.solver, problem)
            start = aligned_copy(self._start(problem))
            if solver.multiplicative:
                starts.lift_zeros(problem, start)
            problem.lam = self._first_lam(problem, start)
            raises_lam = self.lam == "auto" and not self.symmetric
            point, reason, history = descend(problem, solver, start, stopping, raises_lam, watch)

        self.U_, self.V_ = point.U, point.V.copy() if self.symmetric else point.V
        self.labels_, self.nodes_ = point.U.argmax(axis=1), names
        self.objective_, self.lam_ = point.objective, problem.lam
        self.stop_reason_, self.history_ = reason, history
        self.n_iter_ = len(history["objective"]) - 1
        self._warn_unless_converged(stopping)
        return self

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = True
        tags.input_tags.sparse = tags.input_tags.allow_nan = True
        return tags

    def _check_parameters(self) -> None:
        _check_choice("symmetric", self.symmetric, (False, True))
        _check_choice("solver", self.solver, NAMES)
        if self.symmetric:
            _check_choice("with symmetric=True, solver", self.solver, SYMMETRIC_NAMES)
        _check_choice("stop", self.stop, tuple(DEFAULT_TOL))
        if isinstance(self.init, str) and self.init not in ("svd", "random"):
            raise InputError(f"init must be 'svd', 'random' or an array, got {self.init!r}")
        _check_number("lam", self.lam, Real, also=("auto", "bound"))
        for name in ("alpha", "beta", "gamma"):
            _check_number(name, getattr(self, name), Real)
        for name in ("tol", "max_time"):
            _check_number(name, getattr(self, name), Real, also=(None,))
        _check_number("max_iter", self.max_iter, Integral)
        if self.n_jobs is not None and not (isinstance(self.n_jobs, Integral) and self.n_jobs):
            raise InputError(f"n_jobs must be None or a nonzero integer, got {self.n_jobs!r}")

    def _check_size(self, X: Any, mask: Any, threads: int) -> None:
        """Called before X is copied, as far as its form allows, and again afterwards."""
        if not sparse.issparse(X) or X.ndim != 2 or X.shape[0] != X.shape[1]:
            return
        n, rank = X.shape[0], self.n_components
        if isinstance(rank, bool) or not isinstance(rank, Integral) or not 1 <= rank <= n:
            raise InputError(
                f"n_components (the rank) must be an integer from 1 to {n}, the number of nodes "
                f"(n_samples={n}), got {rank!r}"
            )
        itemsize = 4 if X.dtype == np.float32 else 8
        penalised = bool(self.alpha or self.beta or self.gamma)
        mask = mask if isinstance(mask, Mask) else None
        needed = needed_bytes(n, X.nnz, mask, int(rank), itemsize, penalised, threads)
        require_memory(needed, n, int(rank))

    def _start(self, problem: Problem) -> np.ndarray:
        if not isinstance(self.init, str):
            return starts.given_start(problem, self.init)
        if self.init == "svd":
            return starts.svd_start(problem)
        try:
            random = np.random.default_rng(self.random_state)
        except (TypeError, ValueError) as error:
            raise InputError(f"random_state cannot seed a generator: {error}") from error
        return starts.random_start(problem, random)

    def _first_lam(self, problem: Problem, start: np.ndarray) -> float:
        if self.symmetric:
            return 0.0
        if self.lam == "auto":
            return coupling.first_lam(problem)
        return coupling.theorem_bound(problem, start) if self.lam == "bound" else float(self.lam)

    def _warn_unless_converged(self, stopping: Stopping) -> None:
        advice = {
            "max_iter": "raise max_iter or tol" if stopping.tol and stopping.max_iter else None,
            "time_limit": "raise max_time or tol",
            "diverged": "the objective overflowed, so scale X and the penalties down",
        }.get(self.stop_reason_)
        if advice:
            message = f"MaskedSymNMF did not converge in {self.n_iter_} iterations: {advice}"
            warnings.warn(message, ConvergenceWarning, stacklevel=3)


def _check_choice(name: str, value: Any, allowed: tuple[Any, ...]) -> None:
    if np.ndim(value) or value not in allowed:
        raise InputError(f"{name} must be {' or '.join(map(repr, allowed))}, got {value!r}")


def _check_number(name: str, value: Any, kind: Any, also: tuple[Any, ...] = ()) -> None:
    if isinstance(value, str | None) and value in also:
        return
    if isinstance(value, bool) or not isinstance(value, kind) or not 0 <= value < np.inf:
        number = "an integer" if kind is Integral else "a finite number"
        allowed = " or ".join([f"{number} of at least 0", *map(repr, also)])
        raise InputError(f"{name} must be {allowed}, got {value!r}")


def _refuse_mask_as_y(y: Any) -> None:
    """`fit(X, mask)` would otherwise quietly fit the zero-filled matrix."""
    shape: tuple[int, ...] = getattr(y, "shape", ())
    if isinstance(y, Mask) or (len(shape) == 2 and shape[0] == shape[1] > 1):
        raise InputError("pass the mask by name, as in fit(X, mask=mask): the second argument is y")
