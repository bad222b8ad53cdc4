"""A compiled pass over the plain lines of an edge list. It gives up on anything unusual."""

import numpy as np

from masked_symnmf.compiled import compiled

IRREGULAR, NEEDS_MORE_ROOM = -1, -2
MAX_DIGITS = 9  # what int32 holds
_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH, _PERCENT, _PLUS, _MINUS, _ZERO, _E = b'\t\n "#%+-0e'
_POWERS = 10.0 ** np.arange(309)


@compiled
def _plain_number(text: np.ndarray, start: int, end: int, decimal: int) -> float:
    """The value of `12`, `1.5` or `2e-3`, and -1 for anything else."""
    digits, scale, count, past_mark, at = 0, 0, 0, 0, start
    while at < end and text[at] | 32 != _E:
        if text[at] == decimal and not past_mark:
            past_mark = 1
        elif not 0 <= text[at] - _ZERO <= 9:
            return -1.0
        elif digits < 10**17:
            digits, scale, count = digits * 10 + text[at] - _ZERO, scale - past_mark, count + 1
        else:
            scale += 1 - past_mark
        at += 1
    if at < end:
        sign = text[at + 1] if at + 1 < end else 0
        at += 2 if sign in (_PLUS, _MINUS) else 1
        exponent = 0 if 0 < end - at <= 3 else 1000
        for place in range(at, min(end, at + 3)):
            digit = text[place] - _ZERO
            exponent = exponent * 10 + digit if 0 <= digit <= 9 else 1000
        scale += -exponent if sign == _MINUS else exponent
    if not count or abs(scale) > 280:
        return -1.0
    return digits * _POWERS[scale] if scale >= 0 else digits / _POWERS[-scale]


@compiled
def scan(
    text: np.ndarray,
    delimiter: int,
    decimal: int,
    columns: tuple[int, int, int],
    width: int,
    keys: np.ndarray,
    letters: np.ndarray,
    weights: np.ndarray,
) -> int:
    """Read `text`, which ends in a newline, and return the number of rows or a code above.

    `columns` are those of source, target and weight (-1 for none). Ids go to `letters[end, row]`,
    or if that has no room at all to `keys[end, row]`, as numbers in bijective base ten, where
    `007` and `7` differ. A weight that is not plain is stored as -1 - its offset in the text.
    """
    room, needed = letters.shape[2], max(columns) + 1
    padding = _TAB if delimiter != _TAB else _SPACE
    other_delimiter = _TAB if delimiter == _SPACE else delimiter
    at = row = 0
    while at < len(text):
        while text[at] == _SPACE or text[at] == padding:
            at += 1
        if text[at] == _NEWLINE:
            at += 1
            continue
        if text[at] == _HASH or text[at] == _PERCENT:
            if text[at + 1] != _SPACE and text[at + 1] != _NEWLINE:
                return IRREGULAR
            while text[at] != _NEWLINE:
                at += 1
            continue

        column = 0
        while True:
            quoted = text[at] == _QUOTE
            stop, other_stop = (_QUOTE, _QUOTE) if quoted else (delimiter, other_delimiter)
            at += int(quoted)
            start, key, all_digits = at, 0, True
            for byte in text[start:]:
                if byte in (stop, other_stop, _NEWLINE):
                    break
                key = key * 10 + byte - _ZERO + 1
                all_digits &= bool(np.uint8(byte - _ZERO) <= 9)
                at += 1
            end = at
            if quoted:
                if text[at] != _QUOTE:
                    return IRREGULAR
                at += 1
                if text[at] != delimiter and text[at] != other_delimiter and text[at] != _NEWLINE:
                    return IRREGULAR

            if column == columns[0] or column == columns[1]:
                side = int(column == columns[1])
                if end == start:
                    return IRREGULAR
                if room == 0 and all_digits and end - start <= MAX_DIGITS:
                    keys[side, row] = key
                elif end - start < room:
                    for place in range(end - start):
                        letters[side, row, place] = text[start + place]
                else:
                    return NEEDS_MORE_ROOM
            elif column == columns[2]:
                value = _plain_number(text, start, end, decimal)
                weights[row] = value if value >= 0 else -1 - (start - int(quoted))
            elif column >= width and end > start:
                return IRREGULAR

            column += 1
            if text[at] == _NEWLINE:
                break
            at += 1
            while text[at] == _SPACE or (text[at] == _TAB and delimiter == _SPACE):
                at += 1
            if text[at] == _NEWLINE and delimiter == _SPACE:
                break
        if column < needed:
            return IRREGULAR
        row += 1
    return row
