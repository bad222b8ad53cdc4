"""The paper's models as a scikit-learn estimator."""

import warnings
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import fields
from numbers import Integral
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, validate_data
from tqdm import tqdm

from masked_symnmf.errors import InputError
from masked_symnmf.factorize.descent import Descent
from masked_symnmf.factorize.fitted import fitted_values, has_ties, labels_of, mean_squared_error
from masked_symnmf.factorize.memory import require_memory
from masked_symnmf.factorize.problem import Point
from masked_symnmf.factorize.rank import choose_rank
from masked_symnmf.factorize.settings import Settings, checked_ranks
from masked_symnmf.factorize.solve import Factorization
from masked_symnmf.io.library import as_network, as_similarity
from masked_symnmf.network.by_name import pair_positions, positions
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import MaskedMatrix

Callback = Callable[[int, np.ndarray, np.ndarray], object]


class MaskedSymNMF(ClusterMixin, BaseEstimator):
    """Symmetric nonnegative matrix factorisation of the observed entries of a network.

    With P keeping observed entries and L the Laplacian of the observed edges, or of a given
    `similarity`, minimises over nonnegative U and V::

        1/2 ‖P(X - U V^T)‖^2 + lam/2 ‖U - V‖^2
        + alpha/2 Tr(V^T L V) + beta ‖U‖_1 + gamma/4 ‖U^T U - I‖^2

    Parameters
    ----------
    n_components : int, list of int or "auto"
        The rank, from 1 to the number of nodes. Among a list, or among all under "auto", it is
        chosen by the error on observed pairs that are held out.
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
        None is 1e-6 for `stop="paper"`. For `stop="kkt"` it is 1e-5, and the fit also ends once
        the objective has stalled. 0 runs `max_iter` iterations.
    stop : {"kkt", "paper"}
        "kkt": the projected gradient's norm is below `tol` times that of P(X) V and P(X) U.
        "paper": that norm itself, or the objective's change over 100 iterations (50 for PGD), is
        below `tol`.
    max_time : float or None
        Seconds of iteration after which the fit stops.
    random_state : int, Generator, RandomState or None
        For `init="random"`, and for the held-out pairs, which are always the same under None.
    n_jobs : int or None
        Threads: None is one, -1 is all. The result does not depend on it.
    verbose : bool
        Show a progress bar on standard error.

    Attributes
    ----------
    U_, V_ : arrays of shape (n, n_components), float32 if X is
    labels_ : each row's largest column of `U_`; -1 if the row is zero, or the node has no tie
    n_components_ : the rank that was fitted
    evidence_ : a frame of each `rank` tried, its held-out mean squared `error`, the
        `standard_error` of its distance from the lowest, and the one `chosen`. None if the rank
        was given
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
        n_components: Any = 2,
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
        similarity: Any = None,
        callback: Callback | None = None,
        **reading: Any,
    ) -> Self:
        """Fit the network X: a nonnegative matrix, or anything else that `find_communities` takes.

        `mask` is a `Mask` or a boolean matrix, True where observed; NaN in X also hides an entry.
        `reading` takes `surveyed`, `weight` and the like, as that function does. `y` is ignored.
        `similarity` is a graph on the same nodes, in any form that X can have, and replaces the
        observed edges in the term that `alpha` weighs.
        `callback(iteration, U, V)` gets copies of the factors, at the start and after each step.
        """
        settings = Settings(**{field.name: getattr(self, field.name) for field in fields(Settings)})
        _refuse_mask_as_y(y)
        self._refuse_too_large(X, mask, settings)
        network, names = _read(X, mask, reading)
        ranks = checked_ranks(self.n_components, network.n)
        is_matrix = getattr(X, "shape", None) == network.adjacency.shape
        validate_data(self, X if is_matrix else network.adjacency, skip_check_array=True)
        ties = None if similarity is None else as_similarity(similarity, network.n, names)
        if ties is not None and not self.alpha:
            warnings.warn("similarity has no effect while alpha is 0", UserWarning, stacklevel=2)
            ties = None

        if ranks and isinstance(self.n_components, Integral):
            rank, evidence = ranks[0], None
        else:
            rank, evidence = choose_rank(network, ranks, settings, ties, self.verbose)
        fit, tied = Factorization(network, rank, settings, ties), has_ties(network, ties)
        del network  # on a large one, a sixth of the peak memory
        point, reason, history = self._run(fit, callback)

        self.n_components_, self.evidence_, self.nodes_ = rank, evidence, names
        self.U_, self.V_ = point.U, point.V
        self.labels_ = labels_of(point.U, tied)
        self.objective_, self.lam_ = point.objective, float(history["lam"][-1])
        self.stop_reason_, self.history_ = reason, history
        self.n_iter_ = len(history["objective"]) - 1
        self._warn_unless_converged()
        return self

    def score_pairs(self, pairs: Any, by: str | None = None) -> np.ndarray:
        """The fitted value of each of the m x 2 pairs, hidden or not: `(U V^T + V U^T) / 2` there.

        `by` is "name" or "position". Without it, integers are positions and anything else a name.
        """
        check_is_fitted(self, "U_")
        return fitted_values(self.U_, self.V_, pair_positions(pairs, by, len(self.U_), self.nodes_))

    def score(self, X: Any, y: Any = None, *, mask: Any = None, **reading: Any) -> float:
        """Minus the mean squared error of the fitted values, over the observed entries of X.

        The arguments are those of `fit`. To compare settings, give a `mask` of pairs that the fit
        did not see: `Mask.split` makes one.
        """
        check_is_fitted(self, "U_")
        _refuse_mask_as_y(y)
        U, V = self.U_, self.V_
        if isinstance(X, np.ndarray) and X.ndim == 2 and not reading:
            _require_nodes(X.shape[1], len(U))  # sooner than the complaint that it is not square
        network, names = _read(X, mask, reading)
        if names is not None:
            rows = positions(names, self.nodes_ or range(len(U)), "X")
            U, V = U[rows], V[rows]
        _require_nodes(network.n, len(U))
        return -mean_squared_error(U, V, network)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = True
        tags.input_tags.sparse = tags.input_tags.allow_nan = True
        return tags

    def _refuse_too_large(self, X: Any, mask: Any, settings: Settings) -> None:
        """Before a sparse X is copied, since even that may be too much."""
        if sparse.issparse(X) and X.ndim == 2 and X.shape[0] == X.shape[1]:
            rank = max(checked_ranks(self.n_components, X.shape[0]) or [1])
            require_memory(X, mask if isinstance(mask, Mask) else None, rank, settings)

    def _run(self, fit: Factorization, callback: Callback | None) -> Descent:
        with tqdm(total=self.max_iter) if self.verbose else nullcontext() as bar:

            def watch(iteration: int, point: Point) -> None:
                if bar is not None:
                    bar.set_postfix(objective=f"{point.objective:.6g}", refresh=False)
                    bar.update(iteration - bar.n)
                if callback is not None:
                    callback(iteration, *fit.by_node(point)[:2])

            return fit.run(watch)

    def _warn_unless_converged(self) -> None:
        advice = {
            "max_iter": "raise max_iter or tol" if self.tol != 0 and self.max_iter else None,
            "time_limit": "raise max_time or tol",
            "diverged": "the objective overflowed, so scale X and the penalties down",
        }.get(self.stop_reason_)
        if advice:
            message = f"MaskedSymNMF did not converge in {self.n_iter_} iterations: {advice}"
            warnings.warn(message, ConvergenceWarning, stacklevel=3)


def _read(X: Any, mask: Any, reading: dict[str, Any]) -> tuple[MaskedMatrix, list[Any] | None]:
    network = as_network(X, mask, **reading)
    if network.waves:
        raise InputError("MaskedSymNMF fits one matrix, not waves: use find_communities")
    return network.matrix, network.own_names


def _require_nodes(given: int, fitted: int) -> None:
    if given != fitted:
        raise InputError(  # in scikit-learn's own wording
            f"X has {given} features, but MaskedSymNMF is expecting {fitted} features as input: "
            "one for each node that it was fitted on"
        )


def _refuse_mask_as_y(y: Any) -> None:
    """`fit(X, mask)` would otherwise quietly fit the zero-filled matrix."""
    shape: tuple[int, ...] = getattr(y, "shape", ())
    if isinstance(y, Mask) or (len(shape) == 2 and shape[0] == shape[1] > 1):
        raise InputError("pass the mask by name, as in fit(X, mask=mask): the second argument is y")
