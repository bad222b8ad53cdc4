"""Large edge lists, read without making a Python string of each cell.

Anything irregular gives None, and the row-by-row reader then reads it or says what is wrong.
"""

import re

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats.cells import clean, is_missing, parse_weights
from masked_symnmf.network.formats.delimited import SPACES, DelimitedTable
from masked_symnmf.network.formats.layout import TOTALS, Columns, Layout
from masked_symnmf.network.formats.numbering import number_keys, number_rows
from masked_symnmf.network.formats.scan import MAX_DIGITS, NEEDS_MORE_ROOM, scan
from masked_symnmf.network.listing import Listing

_ROOMS = (0, 8, 16, 24, 32, 48, 64, 128, 256)  # bytes for an id; 0 is for short whole numbers
_CHUNK = 2**18


def read_bulk(
    table: DelimitedTable, layout: Layout, columns: Columns, decimal: str | None
) -> Listing | None:
    mark = _decimal_mark(table, layout, columns, decimal)
    if mark is None or table.options.comments is False:
        return None
    data = table.data if table.data.endswith(b"\n") else table.data + b"\n"
    start = table.offset_of(layout.body[0].line)
    text = np.frombuffer(data, dtype=np.uint8, offset=start)
    lines = sum(
        np.count_nonzero(text[at : at + _CHUNK] == 10) for at in range(0, len(text), _CHUNK)
    )
    wanted = (columns.source, columns.target, -1 if columns.weight is None else columns.weight)
    weights = np.empty(0 if columns.weight is None else lines)
    for room in _ROOMS:
        keys = np.empty((2, 0 if room else lines), dtype=np.int32)
        letters = np.zeros((2, lines, room), dtype=np.uint8)
        marks = ord(table.delimiter), ord(mark)
        rows = scan(text, *marks, wanted, layout.width, keys, letters, weights)
        if rows != NEEDS_MORE_ROOM:
            break
    if rows <= 0:
        return None

    if room:
        pairs, words = number_rows(*letters[:, :rows].view(np.uint64))
        names = _text_names(words, table.delimiter)
    else:
        pairs, distinct = number_keys(keys[:, :rows])
        names = _digit_names(distinct)
    if names is None or names[pairs[-1, 0]].lower().rstrip(":") in TOTALS:
        return None
    if layout.header and layout.header.cell(columns.source) in names:
        return None
    if not _mark_unknown(weights[:rows], data, start, table.delimiter):
        return None
    return Listing(
        names, pairs, None if columns.weight is None else weights[:rows], ordered=not room
    )


def _decimal_mark(
    table: DelimitedTable, layout: Layout, columns: Columns, decimal: str | None
) -> str | None:
    """A weight in any other style makes this reader give up."""
    if decimal or columns.weight is None:
        return "," if decimal == "comma" else "."
    first = layout.column(columns.weight)
    try:
        parse_weights(first, str, None, european=table.delimiter == ";")
    except InputError:
        return None
    if any(re.search(r",(\d\d?|\d{4,})$", text) for text in first):
        return ","
    if table.delimiter == ";" and not any("." in text for text in first):
        return "\n"  # in no cell: after these whole numbers, 1.200 would be in doubt
    return "."


def _mark_unknown(weights: np.ndarray, data: bytes, start: int, delimiter: str) -> bool:
    """Put NaN for each weight that was not a plain number, if all of those are blank or NA."""
    ends = re.escape(" \t" if delimiter == SPACES else delimiter).encode()
    cell = re.compile(rb'"([^"]*)"|([^%s\n]*)' % ends)
    odd = np.flatnonzero(weights < 0)
    offsets = (start - 1 - weights[odd].astype(np.int64)).tolist()
    texts = {found[1] or found[2] or b"" for at in offsets if (found := cell.match(data, at))}
    weights[odd] = np.nan
    return all(is_missing(clean(text.decode())) for text in texts)


def _digit_names(keys: np.ndarray) -> list[str]:
    smallest = np.cumsum(10 ** np.arange(MAX_DIGITS))  # the keys of 0, 00, 000, ...
    lengths = np.searchsorted(smallest, keys, side="right")
    values = keys - smallest[lengths - 1]
    names = list(map(str, values.tolist()))
    for at in np.flatnonzero(values < 10 ** (lengths - 1)).tolist():
        names[at] = names[at].zfill(lengths[at])
    return names


def _text_names(words: np.ndarray, delimiter: str) -> list[str] | None:
    letters = words.view(np.uint8)
    letters[:, -1] = ord("\n")
    text = "\n" + letters[letters != 0].tobytes().decode()
    names = text.split("\n")[1:-1]
    special = r"\n(?:```|// |sep=)" + (r'|\n[{]|\n#\n|\xa0|"' if delimiter == SPACES else "")
    if re.search(special, text) or names != list(
        map(str.strip if text.isascii() else clean, names)
    ):
        return None
    return names
