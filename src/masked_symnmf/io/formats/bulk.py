"""Long lists of pairs, through pandas' parser.

Ids are parsed as bytes, so `007` stays apart from `7` and no cell becomes a Python string. Anything
irregular gives None: the row-by-row reader then reads it, or says what is wrong and where.
"""

import io
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.io.cells import MISSING, clean, readings
from masked_symnmf.io.table import SPACES, Body, Bulk, Coded

_WORD_BYTES = 8
_MOST_ID_BYTES = 256
_CHUNK = 2**12  # ids, so that the work stays in the processor's cache
_GAPS = sorted({case(text) for text in MISSING - {""} for case in (str.lower, str.upper)} | {"NaN"})
# Before 3.1, pandas by default keeps 17 digits and counts leading zeros among them.
_IS_OLD = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _IS_OLD else {}
_PLAIN_COMMENT = re.compile(rb"(?m)^[#%]+(?: .*)?\n")
_NOT_IN_PLAIN_NAMES = ("\0#", "\0%", "\0{", "\0```", "\0// ", "\0sep=", "\n", '"')  # \0 is a start


def read_bulk(
    block: bytes, body: Body, ends: Sequence[int], numbers: int | None, others: Sequence[int]
) -> Bulk | None:
    """`block` holds whole lines of data."""
    if body.options.comments is not False and (b"#" in block or b"%" in block):
        block = _PLAIN_COMMENT.sub(b"", block)
    longest = {at: max(len(cell.encode()) for cell in body.values(at)) for at in (*ends, *others)}
    longest |= dict.fromkeys(ends, max(longest[at] for at in ends))
    rooms = {at: _WORD_BYTES * (size // _WORD_BYTES + 1) for at, size in longest.items()}
    while max(rooms.values()) <= _MOST_ID_BYTES:
        types = {at: f"S{room}" for at, room in rooms.items()}
        if (frame := _parse(block, body, types, numbers)) is None:
            break
        cells = {at: np.asarray(frame[at], dtype) for at, dtype in types.items()}
        if not any(cells[at].view(np.uint8)[room - 1 :: room].any() for at, room in rooms.items()):
            ids = np.concatenate([cells[at] for at in ends])
            weights = None if numbers is None else frame[numbers].to_numpy()
            coded = {at: _coded(cells[at]) for at in others}
            return _checked(_coded(ids), weights, coded, block, body)
        rooms = {at: 2 * room for at, room in rooms.items()}  # a cell was cut off
    return None


def _parse(block: bytes, body: Body, wanted: dict[int, str], numbers: int | None) -> Any:
    wanted = wanted | ({} if numbers is None else {numbers: "float64"})
    used = max(body.width, max(wanted) + 1)
    width = max(used, *(len(row.cells) for row in body.sample))
    types = dict.fromkeys(range(width + 1), "S1") | wanted  # one more, for long rows
    gaps = {} if numbers is None else {numbers: _GAPS + [""] * (body.table.delimiter != SPACES)}
    try:
        with warnings.catch_warnings(action="error"):
            frame = pd.read_csv(
                io.BytesIO(block),
                sep=r"\s+" if body.table.delimiter == SPACES else body.table.delimiter,
                names=list(types),
                index_col=False,
                dtype=types,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=gaps,
                decimal=_decimal_mark(body, numbers),
                **(_EXACT if gaps and b"0" * 8 in block else {}),
            )
    except (ValueError, Warning):
        return None
    if any(frame[at].to_numpy("S1").view(np.uint8).any() for at in range(used, width + 1)):
        return None
    return frame if b'"' not in block or len(frame) == _lines(block) else None  # a stray quote


def _lines(block: bytes) -> int:
    return block.count(b"\n") - (len(re.findall(rb"(?m)^\n", block)) if b"\n\n" in block else 0)


def _has_whole_rows(block: bytes, body: Body) -> bool:
    """pandas fills a short row with blanks, which must not pass for cells that were left blank."""
    unquoted = re.sub(rb'"[^"]*"', b"_", block) if b'"' in block else block
    marks = unquoted.count(str(body.table.delimiter).encode())
    return marks == _lines(block) * (len(body.sample[0].cells) - 1)


def _decimal_mark(body: Body, weight: int | None) -> str:
    """That of the first rows. A weight in another style then fails to parse."""
    stated, first = body.options.decimal, [] if weight is None else body.column(weight)
    certain = {style for fits in map(readings, first) if len(fits) == 1 for style in fits}
    styles = {stated} if stated else certain
    if styles == {"comma"}:
        return ","
    return "\x01" if body.table.delimiter == ";" and not styles else "."  # 1.200 is in doubt


def _coded(cells: np.ndarray) -> Coded:
    """The distinct texts, and each cell's place among them. None of the texts if any is odd."""
    codes, distinct = _factorize_digits(cells) or _factorize(cells)
    text = b"\0".join([b"", *distinct.tolist()]).decode()
    texts = text.split("\0")[1:]
    if any(mark in text for mark in _NOT_IN_PLAIN_NAMES):
        return [], codes
    if texts != (cleaned := list(map(str.strip if text.isascii() else clean, texts))):
        renumbered, kept = pd.factorize(np.array(cleaned, dtype=object))
        return kept.tolist(), renumbered[codes]
    return texts, codes


def _checked(
    ids: Coded, numbers: np.ndarray | None, others: dict[int, Coded], block: bytes, body: Body
) -> Bulk | None:
    columns = [texts for texts, _ in (ids, *others.values())]
    has_blanks = any("" in texts for texts in columns)
    if body.table.delimiter == SPACES:
        is_odd = has_blanks or (not block.isascii() and "\xa0".encode() in block)
    else:
        has_blanks |= numbers is not None and bool(np.isnan(numbers).any())
        is_odd = has_blanks and not _has_whole_rows(block, body)
    pairs = ids[1].astype(np.int32, copy=False).reshape(2, -1).T
    return Bulk(ids[0], pairs, numbers, others) if all(columns) and not is_odd else None


def _factorize(ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each id's place among the distinct ids, and those. pandas hashes eight bytes at a time."""
    words = ids.view(np.uint64).reshape(len(ids), -1)
    codes = pd.factorize(words[:, 0])[0]
    for word in filter(np.any, words.T[1:]):
        more, values = pd.factorize(word)
        codes = pd.factorize(codes * len(values) + more)[0]
    distinct = np.empty(codes.max() + 1, dtype=ids.dtype)
    distinct[codes] = ids
    return codes, distinct


def _factorize_digits(ids: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """The same for ids of a few digits, five times faster. Read in base 11, with 0 for no digit,
    each is a place in a small table."""
    if ids.itemsize > _WORD_BYTES:
        return None
    letters, keys = ids.view(np.uint8).reshape(len(ids), -1), np.empty(len(ids), dtype=np.int32)
    powers, below_zero = 11 ** np.arange(_WORD_BYTES), np.uint8(ord("0") - 1)
    for start in range(0, len(ids), _CHUNK):
        part = letters[start : start + _CHUNK]
        digits = np.maximum(part, below_zero) - below_zero
        if digits.max() > 10 or np.count_nonzero(digits) < np.count_nonzero(part):
            return None
        keys[start : start + _CHUNK] = digits.astype(float) @ powers.astype(float)
    is_used = np.zeros(keys.max() + 1, dtype=bool)
    is_used[keys] = True
    digits = (np.flatnonzero(is_used)[:, None] // powers % 11).astype(np.uint8)
    distinct = np.where(digits, digits + below_zero, digits).view(ids.dtype).ravel()
    return (is_used.cumsum(dtype=np.int32) - 1)[keys], distinct
