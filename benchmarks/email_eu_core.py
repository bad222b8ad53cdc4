"""The solvers on the paper's Table 1 case: rank 42, lam = 1, float64."""

from collections.abc import Iterator
from functools import partial
from time import perf_counter

import numpy as np
import twins
from cases import Case, table_1
from cmfrec import CMF
from scipy import sparse
from threadpoolctl import threadpool_limits
from timing import Figure, median_ratio, our_iteration, scikit_learn_iteration, seconds

from masked_symnmf import Mask, MaskedSymNMF
from masked_symnmf.factorize.stopping import DEFAULT_TOL

RANK, LAM = 42, 1.0


def measure() -> Iterator[Figure]:
    case = table_1()
    start = MaskedSymNMF(RANK, lam=LAM, max_iter=0).fit(case.X, mask=case.mask).U_
    with threadpool_limits(1):
        yield from _iterations(case, start)
        yield from _against_numpy(case, start)
    yield from _against_cmfrec(case)


def _iterations(case: Case, start: np.ndarray) -> Iterator[Figure]:
    U, V = np.random.default_rng(0).random((2, *start.shape))

    def product() -> float:
        return float(np.median([seconds(lambda: U @ V.T) for _ in range(100)]))

    for solver, most in (("hals", 3), ("mu", 4.5), ("pgd", 4.3)):
        ratio = median_ratio(partial(our_iteration, case, start, 100, solver=solver), product, 5)
        yield (
            f"Table 1 case: one {solver.upper()} iteration / one `U @ V.T`",
            ratio,
            f"at most {most}",
        )

    one, two = (partial(our_iteration, case, start, 100, n_jobs=threads) for threads in (1, 2))
    yield "Table 1 case: one thread / two", median_ratio(one, two, 9), "at least 1.6"

    unmasked = case._replace(mask=Mask.unknown_pairs(len(start), []))
    ours, theirs = (
        partial(f, unmasked, start, 100) for f in (our_iteration, scikit_learn_iteration)
    )
    what = "Table 1 case, zero-filled: one iteration / scikit-learn's"
    yield what, median_ratio(ours, theirs, 5), "at most 1"


def _against_numpy(case: Case, start: np.ndarray) -> Iterator[Figure]:
    """Both run from one start to the same small gradient, each to its own local minimum."""
    times, objectives = _column_wise(case, start)
    model = MaskedSymNMF(RANK, lam=LAM, init=start, tol=DEFAULT_TOL["kkt"])
    whole = seconds(lambda: model.fit(case.X, mask=case.mask))
    ours = model.history_["time"] + whole - model.history_["time"][-1]  # set-up counts
    sweeps = np.diff(times).mean() / np.diff(ours).mean()
    yield "Table 1 case: column-wise NumPy sweep / one HALS iteration", sweeps, "at least 10"

    near = np.argmax(objectives <= 1.001 * objectives[-1])
    we_near = np.argmax(model.history_["objective"] <= 1.001 * model.objective_)
    what = (
        f"Table 1 case: time to within 0.1% of the converged objective, NumPy ({near} sweeps, "
        f"ends at {objectives[-1]:.0f}) / ours ({we_near}, ends at {model.objective_:.0f})"
    )
    yield what, times[near] / ours[we_near], "at least 40"


def _column_wise(case: Case, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    X, M = case.X.toarray(), case.mask.to_dense().astype(float)
    U, V, everywhere = start, start, np.ones(start.shape, dtype=bool)
    stiffness = X.sum() / X.any(axis=1).sum()
    times, objectives, residual = [0.0], [twins.errors(X, M, U, V)[0] / 2], 1.0
    while residual >= DEFAULT_TOL["kkt"]:
        began = perf_counter()
        U = twins.hals_sweep(X, M, U, V, LAM, everywhere)
        V = twins.hals_sweep(X, M, V, U, LAM, everywhere)
        times.append(times[-1] + perf_counter() - began)
        objectives.append(np.dot(twins.errors(X, M, U, V), (1, LAM)) / 2)
        sides = ((U, V), (V, U))
        projected = [np.minimum(twins.gradient(X, M, F, G, LAM), stiffness * F) for F, G in sides]
        residual = float(np.linalg.norm(projected) / np.linalg.norm([X @ V, X @ U]))
    return np.array(times), np.array(objectives)


def _against_cmfrec(case: Case) -> Iterator[Figure]:
    """Whole fits on one thread, each from its own start, with both kinds of lambda near 0."""
    X, M, small = case.X.toarray(), case.mask.to_dense(), 1e-3
    observed = sparse.coo_matrix((X[M], np.nonzero(M)), shape=X.shape)
    plain = {"center": False, "user_bias": False, "item_bias": False, "use_float": False}
    peer = CMF(
        RANK, small, nonneg=True, niter=20, nthreads=1, precompute_for_predictions=False, **plain
    )
    with threadpool_limits(1):
        theirs = seconds(lambda: peer.fit(observed))
    goal = twins.errors(X, M, peer.A_, peer.B_)[0]

    model = MaskedSymNMF(RANK, lam=small, max_iter=500, tol=0).fit(case.X, mask=case.mask)
    reached = 2 * model.history_["objective"] - small * model.history_["gap"] ** 2 <= goal
    model.set_params(max_iter=int(reached.argmax()))
    ours = np.median([seconds(lambda: model.fit(case.X, mask=case.mask)) for _ in range(5)])
    what = "Table 1 case: time to cmfrec's error after 20 iterations, cmfrec / ours"
    yield what, theirs / ours if reached.any() else 0.0, "at least 20"
