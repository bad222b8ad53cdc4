"""The one gate between a caller's matrix and any fit: hidden entries end here."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.network.mask import Mask, as_mask, mask_among, observed_in_rows, submatrix
from masked_symnmf.network.wording import counted


class NotNumericError(InputError, TypeError):
    """A TypeError too, as scikit-learn expects."""


class NotUndirected(InputError):
    """The two sides of a pair differ."""


class MaskedMatrix(NamedTuple):
    adjacency: sparse.csr_array  # P(X): symmetric, positive entries, sorted, float32 or float64
    mask: Mask

    @property
    def n(self) -> int:
        return self.mask.n

    def in_words(self) -> str:
        share, loops = self.mask.observed_fraction, np.count_nonzero(self.adjacency.diagonal())
        percent = f"{share:.1%}" if 0.001 <= share <= 0.999 else f"{100 * share:.6g}%"
        edges = counted((self.adjacency.nnz - loops) // 2, "edge")
        return f"{counted(self.n, 'node')}, {edges}, {percent} of pairs observed"

    def among(self, nodes: np.ndarray) -> "MaskedMatrix":
        """The network on these nodes alone, in this order."""
        return MaskedMatrix(submatrix(self.adjacency, nodes), mask_among(self.mask, nodes))

    def within(self, mask: Mask) -> "MaskedMatrix":
        """What is left if only `mask` is observed, which must be part of this network's mask."""
        adjacency = self.adjacency.copy()
        adjacency.data[~mask._at(*adjacency.tocoo().coords)] = 0
        adjacency.eliminate_zeros()
        return MaskedMatrix(adjacency, mask)

    def thinned(self, share: float, rng: np.random.Generator) -> "MaskedMatrix":
        """With each edge left out by this chance. Its pair still counts as observed."""
        half = sparse.triu(self.adjacency, 1, format="csr")
        half.data[rng.random(half.nnz) < share] = 0
        return self._replace(adjacency=(half + half.T).sorted_indices())

    def without_loops(self) -> sparse.csr_array:
        """The observed edges between distinct nodes."""
        edges = self.adjacency - sparse.diags_array(self.adjacency.diagonal(), dtype=None)
        return sparse.csr_array(edges)


def observe(X: Any, mask: Any = None) -> MaskedMatrix:
    """Check X and keep a copy of its observed entries.

    An entry is hidden where the mask says so or X has NaN. Hidden entries may hold anything.
    """
    adjacency = sparse_copy(X)
    n = adjacency.shape[0]
    mask = as_mask(mask, n)
    pairs = np.column_stack(adjacency.tocoo().coords)
    adjacency.data[~mask.observes(pairs)] = 0

    missing = np.isnan(adjacency.data)
    if missing.any():
        mask &= _unknown_where_nan(adjacency, pairs[missing])
        adjacency.data[missing] = 0

    for bad, problem in (
        (np.isinf(adjacency.data), "Infinite values in data"),
        (adjacency.data < 0, "Negative values in data"),  # scikit-learn's own wording
    ):
        if bad.any():
            (i, j), value = pairs[bad.argmax()], adjacency.data[bad.argmax()]
            raise InputError(
                f"{problem}: X[{i}, {j}] is {value:g}, and weights must be finite and not negative"
            )
    del pairs
    adjacency.eliminate_zeros()
    return require_observed(MaskedMatrix(_symmetric(adjacency), mask))


def require_observed(network: MaskedMatrix) -> MaskedMatrix:
    if not network.adjacency.nnz and not observed_in_rows(network.mask).any():
        raise InputError("no entry of X is observed, so there is nothing to fit")
    return network


def sparse_copy(X: Any, square: bool = True) -> sparse.csr_array:
    try:
        if np.ma.isMaskedArray(X):
            X = np.ma.filled(X.astype(np.float32 if X.dtype == np.float32 else float), np.nan)
        if not sparse.issparse(X):
            X = np.asarray(X)
            X = X if X.dtype.kind in "biufc" else X.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise NotNumericError(f"X must be a matrix of numbers: {error}") from error
    if X.dtype.kind == "c":
        raise InputError("Complex data not supported: X must be real")
    if 0 in X.shape:  # scikit-learn's own wording
        raise InputError(
            f"X is empty: 0 feature(s) (shape={X.shape}) while a minimum of 1 is required."
        )
    if X.ndim != 2 or (square and X.shape[0] != X.shape[1]):
        raise InputError(f"X must be a square matrix, got shape {X.shape}")
    dtype = np.float32 if X.dtype == np.float32 else np.float64
    adjacency = sparse.csr_array(X.astype(dtype, copy=sparse.issparse(X)))
    adjacency.sum_duplicates()
    return adjacency


def _unknown_where_nan(adjacency: sparse.csr_array, pairs: np.ndarray) -> Mask:
    mirrored = np.isnan(adjacency[pairs[:, 1], pairs[:, 0]])
    if not mirrored.all():
        i, j = pairs[mirrored.argmin()]
        raise NotUndirected(f"X must be symmetric: X[{i}, {j}] is NaN, but X[{j}, {i}] is not")
    return Mask.unknown_pairs(adjacency.shape[0], pairs)


def _symmetric(adjacency: sparse.csr_array) -> sparse.csr_array:
    """Even out rounding, such as a matrix product leaves, and refuse any larger difference."""
    difference = (adjacency - adjacency.T).tocoo()
    if difference.nnz == 0:
        return adjacency
    rows, columns = difference.coords
    allowed = np.finfo(adjacency.dtype).eps ** 0.5 * adjacency[rows, columns]
    rounding = 64 * np.finfo(adjacency.dtype).eps * np.median(adjacency.data)
    unequal = abs(difference.data) > allowed + rounding
    if unequal.any():
        i, j = rows[unequal.argmax()], columns[unequal.argmax()]
        raise NotUndirected(
            f"X must be symmetric: X[{i}, {j}] is {adjacency[i, j]:g}, but X[{j}, {i}] is "
            f"{adjacency[j, i]:g}"
        )
    return sparse.csr_array((adjacency + adjacency.T) / 2)
