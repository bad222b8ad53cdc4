"""From a matrix to its pairs. Each row is one node's answers, so the two sides may differ."""

import numpy as np
from scipy import sparse

from masked_symnmf.io import checks
from masked_symnmf.io.content import NamedMatrix, numbered, two_mode_names
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.weights import without_codes
from masked_symnmf.network.wording import counted, examples

_ONE_TRIANGLE = "only one triangle of the matrix is filled, and stands for both"


def matrix_listing(matrix: NamedMatrix, origin: Origin) -> Listing:
    """A pair is unknown only if both of its sides are."""
    values = matrix.values
    values.data = without_codes(values.data, origin)
    names = matrix.rows or numbered(values.shape[0])
    if matrix.columns is not None or origin.is_two_mode(values.shape):
        return _two_mode(matrix, names, origin)

    checks.judge_codes_of_rows(values, names, origin)
    entries, silent = _with_gaps_filled(values, names, origin)
    if origin.options.weights_are == "distances" and 2 * entries.nnz > len(names) ** 2:
        dense = entries.toarray()  # in a full table, 0 is the shortest distance
        entries = sparse.coo_array(np.where(np.eye(len(names)), 0, dense + 1e-30 * (dense == 0)))
    pairs = np.column_stack(entries.coords)
    listing = Listing(matrix.description, names, pairs, entries.data, silent=silent)
    if origin.options.sources_surveyed:
        listing.respondents = names  # every row is an answer already
    if origin.options.mutual:
        return listing
    if _is_symmetric(entries):
        listing.keep_pairs(entries.row >= entries.col)
    elif (entries.row <= entries.col).all() or (entries.row >= entries.col).all():
        origin.say(_ONE_TRIANGLE)
    else:
        note = origin.say if origin.options.repeats else origin.doubt
        note(
            f"{origin.name} is not symmetric, so it was read as a directed network: the two sides "
            f"of a pair make one edge ({origin.option('repeats', origin.options.repeats or 'max')})"
        )
    return listing


def _two_mode(matrix: NamedMatrix, rows: list[str], origin: Origin) -> Listing:
    entries, width = matrix.values.tocoo(), matrix.values.shape[1]
    by_position = list(range(width)) if isinstance(rows[0], int) else numbered(width)
    names = two_mode_names(rows, matrix.columns or by_position)
    origin.say(f"its {counted(len(rows), 'row')} and {counted(width, 'column')} are separate nodes")
    pairs = np.column_stack([entries.row, entries.col + len(rows)])
    return Listing(matrix.description, names, pairs, entries.data)


def _with_gaps_filled(
    values: sparse.csr_array, names: list[str], origin: Origin
) -> tuple[sparse.coo_array, list[str]]:
    """The entries with each gap filled from the other side, and the nodes whose rows are blank."""
    entries, n = values.tocoo(copy=True), len(names)
    gaps = np.flatnonzero(np.isnan(entries.data) & (entries.row != entries.col))
    rows, columns = entries.row[gaps], entries.col[gaps]
    mirrored = values[columns, rows] if len(gaps) else np.empty(0)
    if np.isnan(mirrored).all() or origin.options.mutual:  # which needs each side as it is
        return entries, []

    entries.data[gaps] = mirrored
    is_silent = np.bincount(rows, minlength=n) == n - 1
    is_triangle = 2 * max((rows < columns).sum(), (rows > columns).sum()) == n * (n - 1)
    if is_triangle:
        origin.say(_ONE_TRIANGLE)
        is_silent[:] = False
    elif one_sided := np.count_nonzero(~np.isnan(mirrored) & ~is_silent[rows]):
        origin.say(f"{counted(one_sided, 'pair')} with a gap on one side: the other side stands")
    silent = [names[at] for at in np.flatnonzero(is_silent).tolist()]
    if silent:
        origin.say(
            f"{counted(len(silent), 'node')} with no row, or a blank one, taken as not surveyed: "
            f"{examples(silent, 5)}"
        )
    entries.data[gaps[is_silent[rows] & is_silent[columns]]] = 0  # `silent` says it in less room
    entries.eliminate_zeros()
    return entries, silent if len(silent) > 1 else []


def _is_symmetric(entries: sparse.coo_array) -> bool:
    """Up to rounding."""
    matrix = sparse.csr_array((np.nan_to_num(entries.data, nan=-1), entries.coords), entries.shape)
    mirror = matrix.T.tocsr()
    return (
        np.array_equal(matrix.indptr, mirror.indptr)
        and np.array_equal(matrix.indices, mirror.indices)
        and np.allclose(matrix.data, mirror.data, rtol=np.finfo(matrix.dtype).eps ** 0.5, atol=0)
    )
