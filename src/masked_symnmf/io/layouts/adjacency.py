"""From a matrix to its pairs. Each row is one node's answers, so the two sides may differ."""

import numpy as np
from scipy import sparse

from masked_symnmf.io.content import NamedMatrix, numbered, two_mode_names
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.source import Source
from masked_symnmf.io.weights import ask_about_code, likely_code, without_codes
from masked_symnmf.network.wording import counted, examples, shown

_USUAL_ROW_CODES = (7, 8, 9, 77, 88, 98, 99, 999, 9999)
_ONE_TRIANGLE = "only one triangle of the matrix is filled, and stands for both"


def matrix_listing(matrix: NamedMatrix, source: Source) -> Listing:
    """A pair is unknown only if both of its sides are."""
    values = matrix.values
    values.data = without_codes(values.data, source)
    names = matrix.rows or numbered(values.shape[0])
    source.say(f"read {source.name} as {matrix.description}")
    if matrix.columns is not None or source.is_two_mode(values.shape):
        return _two_mode(matrix, names, source)

    _check_codes(values, names, source)
    entries, silent = _with_gaps_filled(values, names, source)
    listing = Listing(names, np.column_stack(entries.coords), entries.data, silent=silent)
    if source.options.sources_surveyed:
        listing.respondents = names  # every row is an answer already
    if _is_symmetric(entries):
        listing.keep_pairs(entries.row >= entries.col)
    elif (entries.row <= entries.col).all() or (entries.row >= entries.col).all():
        source.say(_ONE_TRIANGLE)
    else:
        note = source.say if source.options.repeats else source.doubt
        note(
            f"{source.name} is not symmetric, so it was read as a directed network: the two sides "
            f"of a pair make one edge ({source.option('repeats', source.options.repeats or 'max')})"
        )
    return listing


def _two_mode(matrix: NamedMatrix, rows: list[str], source: Source) -> Listing:
    entries, width = matrix.values.tocoo(), matrix.values.shape[1]
    by_position = list(range(width)) if isinstance(rows[0], int) else numbered(width)
    names = two_mode_names(rows, matrix.columns or by_position)
    source.say(f"its {counted(len(rows), 'row')} and {counted(width, 'column')} are separate nodes")
    if code := likely_code(entries.data, source):
        source.doubt(ask_about_code(code, source))
    return Listing(names, np.column_stack([entries.row, entries.col + len(rows)]), entries.data)


def _with_gaps_filled(
    values: sparse.csr_array, names: list[str], source: Source
) -> tuple[sparse.coo_array, list[str]]:
    """The entries with each gap filled from the other side, and the nodes whose rows are blank."""
    entries, n = values.tocoo(copy=True), len(names)
    gaps = np.flatnonzero(np.isnan(entries.data) & (entries.row != entries.col))
    rows, columns = entries.row[gaps], entries.col[gaps]
    mirrored = values[columns, rows] if len(gaps) else np.empty(0)
    if np.isnan(mirrored).all():
        return entries, []

    entries.data[gaps] = mirrored
    is_silent = np.bincount(rows, minlength=n) == n - 1
    is_triangle = 2 * max((rows < columns).sum(), (rows > columns).sum()) == n * (n - 1)
    if is_triangle:
        source.say(_ONE_TRIANGLE)
        is_silent[:] = False
    elif one_sided := np.count_nonzero(~np.isnan(mirrored) & ~is_silent[rows]):
        source.say(f"{counted(one_sided, 'pair')} with a gap on one side: the other side stands")
    silent = [names[at] for at in np.flatnonzero(is_silent).tolist()]
    if silent:
        source.say(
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


def _check_codes(values: sparse.csr_array, names: list[str], source: Source) -> None:
    """A whole row of 9, or a 9 that the other side does not return, is hardly a weight."""
    if source.options.missing_code is not None:
        return
    entries, n, code = values.tocoo(), len(names), likely_code(values.data, source)
    off_diagonal = entries.row != entries.col
    top = np.fmax.reduce(entries.data[off_diagonal], initial=0)
    if not code and top <= 1:
        return
    is_top, lower = off_diagonal & (entries.data == top), entries.data[entries.data < top]
    rows, columns = entries.row[is_top], entries.col[is_top]
    is_returned = not len(rows) or (values[columns, rows] == top).all()
    full_rows = np.flatnonzero(np.bincount(rows, minlength=n) == n - 1)
    stands_out = top in _USUAL_ROW_CODES or np.isin(lower, (0, 1)).all()
    if len(full_rows) and n > 3 and stands_out and (code or not is_returned):
        name = shown(names[full_rows[0]])
        raise source.error(f"the row of {name} is constant. {ask_about_code(top, source)}")
    if code and not is_returned and (lower == 1).all():
        raise source.error(ask_about_code(code, source))
    if code:
        source.doubt(ask_about_code(code, source))
