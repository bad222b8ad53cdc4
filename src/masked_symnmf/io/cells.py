"""What the text of a cell means as a name or as a number."""

import math
import re
import unicodedata
from collections.abc import Sequence, Set

import numpy as np

from masked_symnmf.network.wording import shown

MISSING = frozenset({"", "na", "n/a", "nan", "#n/a", "<na>", "null"})
TYPED_NAMES = 100_000  # past this many, nobody typed them
_TRUTH = {"true": 1.0, "false": 0.0}
_NUMBER = r"[+-]?(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:[%s '’][0-9]{3})+)(?:[%s][0-9]*)?|[%s][0-9]+)"
_STYLES = {
    style: re.compile(_NUMBER % (thousands, decimal, decimal) + r"(?:e[+-]?[0-9]+)?")
    for style, thousands, decimal in (("point", ",", "."), ("comma", ".", ","))
}
_TO_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_NETWORKX_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,)}]+)")
_LABELLED_SCORE = re.compile(r"(?:.*\|)?[a-z -]*(?:score|confidence):([\d.e+-]+)")  # PSI-MITAB
_DATE = re.compile(
    r"\d{4}([-/])\d\d?\1\d\d?\b.*|\d{4}-\d\d-\d\d.*|\d\d?([./])\d\d?\2\d{2,4}\b.*"
    r"|(?:\d\d?[ -][A-Z][a-z]{2,8}[ -]|[A-Z][a-z]{2,8} \d\d?, )(?:19|20)\d\d\b.*"
)
_FRACTION = re.compile(r"[+-]?\d*[.,](\d*[1-9]\d*)(?:e[+-]?\d+)?")
_MARKS = ("\n", ";", "|", ",", "/", " & ", " and ", "+")
_BRACKETS = re.compile(r"\[(.*)\]|\{(.*)\}|c\((.*)\)", re.DOTALL)  # as Python and R write lists
_TYPESET = str.maketrans("‘’“”‐–—", "''\"\"---")
_ODD_SPACES = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": None})


def clean(text: str) -> str:
    """Remove only the differences that nobody can see."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_ODD_SPACES)
    return text.strip()


def as_text(value: object) -> str:
    """A Python value as a file would hold it. pandas makes 7.0 of 7 in a column with a gap."""
    if isinstance(value, float | np.floating):
        number = float(value)
        if number.is_integer() and abs(number) < 1e16:
            return str(int(number))
        return "" if math.isnan(number) else repr(number)
    return "" if value is None else clean(str(value))


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


def is_number(text: str) -> bool:
    return not is_missing(text) and bool(readings(text))


def is_integer(text: str) -> bool:
    """As Python would print one: not `007`."""
    return bool(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text))


def is_whole(text: str) -> bool:
    """Only digits, and few enough for 64 bits."""
    return text.isdecimal() and len(text) < 19


def is_zero(text: str) -> bool:
    return 0 in readings(text).values()


def is_time(text: str) -> bool:
    """A date, or a Unix time in seconds or milliseconds."""
    return bool(_DATE.fullmatch(text) or re.fullmatch(r"1\d{9}(?:\d{3})?", text))


def readings(text: str) -> dict[str, float]:
    """The value under each style of writing numbers that fits the text; NaN if it is missing."""
    text = text.lower().replace("−", "-")
    if text in MISSING or text in _TRUTH:
        return dict.fromkeys(_STYLES, _TRUTH.get(text, np.nan))
    if text.startswith(("{'", "{}")) and text.endswith("}"):  # as networkx.write_edgelist writes
        weight = _NETWORKX_WEIGHT.search(text)
        return readings(weight[1].strip("{") if weight else "1")
    if ":" in text and (score := _LABELLED_SCORE.fullmatch(text)):
        text = score[1]
    return {
        style: float(text.translate(_TO_PYTHON[style]))
        for style, pattern in _STYLES.items()
        if pattern.fullmatch(text)
    }


def shape(name: str) -> str:
    """`P017` and `P2` have one shape, `Ann` and `Robert` another, `a` and `b` a third."""
    letters = re.sub(r"[^\W\d_]+", lambda run: "w" if len(run[0]) > 1 else "a", name)
    return re.sub(r"\d+", "9", letters)


def loose(name: str) -> str:
    """R writes the titles `1` and `Ann Lee` as `X1` and `Ann.Lee`."""
    return re.sub(r"^x(?=[\W\d_])|[\W_]", "", name.casefold()) or name


def looser(name: str) -> str:
    return loose(name).lstrip("0")


def split_list(cell: str, marks: Sequence[str]) -> list[str]:
    """Several names in one cell: `Bo; Cy`, `Bo, Cy and Di`, or `['Bo', 'Cy']`."""
    listed = _BRACKETS.fullmatch(cell)
    pattern = "|".join(map(re.escape, marks)) or "\0"
    pieces = re.split(pattern, listed[listed.lastindex or 0] if listed else cell)
    return [name for piece in pieces if (name := piece.strip(" \t'\"" if listed else None))]


def marks_of_lists(
    cells: Sequence[str], people: Set[str], expected: bool = False
) -> tuple[str, ...] | None:
    """What parts these cells, if they hold lists of `people`. If lists are `expected`, the marks
    that no name has part them even if no piece is known."""
    lists = [cell for cell in cells if cell not in people]
    in_lists, in_names = "\0".join(lists), "\0".join(people)
    seen = [mark for mark in _MARKS if mark in in_lists and mark not in in_names]

    def share_known(mark: str, marks: Sequence[str]) -> float:
        pieces = {piece for cell in lists if mark in cell for piece in split_list(cell, marks)}
        return len(pieces & people) / max(min(len(pieces), len(people)), 1)

    marks = tuple(mark for mark in seen if share_known(mark, seen) >= 0.1)
    bracketed = filter(_BRACKETS.fullmatch, lists)
    if marks or any(people & set(split_list(cell, seen)) for cell in bracketed):
        return marks
    are_spaced = " " not in in_names and sum(" " in cell for cell in lists) > 1
    if are_spaced and share_known(" ", " ") >= 0.7:
        return (" ",)
    strong = [mark for mark in seen if mark in "\n;|,"]
    return (strong[0],) if expected and strong else None


def no_names(column: Sequence[str]) -> str | None:
    """What most cells of a column are instead, if they are hardly the names of nodes."""
    # Ids such as `1001.0042` recur, and have one length.
    digits = [len(found[1]) for found in map(_FRACTION.fullmatch, column) if found]
    is_irregular = len(set(digits)) > 1 or len(set(column)) > len(column) / 2
    most = max(len(column) / 2, 4)
    if len(digits) > most and is_irregular:
        return "measurements"
    if sum(bool(_DATE.fullmatch(cell)) for cell in column) > most:
        return "dates"
    bracketed = filter(re.compile(r"[][(){}]").search, column)
    unmatched = (sum(map(cell.count, "([{")) != sum(map(cell.count, ")]}")) for cell in bracketed)
    return "fragments" if sum(unmatched) > most else None


def lookalikes(names: Sequence[object], what: str) -> str | None:
    """A sentence on names that may be one name typed twice: `Ann` and `ANN`, or `7` and `007`."""
    first: dict[str | float, str] = {}
    twins = []
    for name in names if len(names) <= TYPED_NAMES else ():
        if isinstance(name, str) and first.setdefault(key := _gist(name), name) != name:
            twins.append(f"{shown(first[key])} and {shown(name)}")
    more = f"; and {len(twins) - 3:,} more" if len(twins) > 3 else ""
    listed = "; ".join(twins[:3]) + more
    return f"these {what} look alike, and were kept apart: {listed}" if twins else None


def _gist(name: str) -> str | float:
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
    if re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?(e[+-][0-9]+)?", plain):
        return float(plain)
    return plain if plain.isascii() else plain.translate(_TYPESET)
