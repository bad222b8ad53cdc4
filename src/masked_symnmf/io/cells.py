"""What the text of a cell means as a name or as a number."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from masked_symnmf.network.wording import shown

MISSING = frozenset({"", "na", "n/a", "nan", "#n/a", "<na>", "null"})
_TYPED_NAMES = 100_000  # past this many, nobody typed them
_TRUTH = {"true": 1.0, "false": 0.0}
_NUMBER = r"[+-]?(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:[%s '’][0-9]{3})+)(?:[%s][0-9]*)?|[%s][0-9]+)"
_STYLES = {
    style: re.compile(_NUMBER % (thousands, decimal, decimal) + r"(?:e[+-]?[0-9]+)?")
    for style, thousands, decimal in (("point", ",", "."), ("comma", ".", ","))
}
_TO_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_NETWORKX_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,)}]+)")
_TIME = re.compile(r"1\d{9}(?:\d{3})?|\d{4}-\d\d-\d\d.*|\d\d?([./])\d\d?\1\d{2,4}\b.*")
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
    return bool(_TIME.fullmatch(text))


def readings(text: str) -> dict[str, float]:
    """The value under each style of writing numbers that fits the text; NaN if it is missing."""
    text = text.lower().replace("−", "-")
    if text in MISSING or text in _TRUTH:
        return dict.fromkeys(_STYLES, _TRUTH.get(text, np.nan))
    if text.startswith("{") and text.endswith("}"):  # as networkx.write_edgelist writes
        weight = _NETWORKX_WEIGHT.search(text)
        return readings(weight[1].strip("{") if weight else "1")
    return {
        style: float(text.translate(_TO_PYTHON[style]))
        for style, pattern in _STYLES.items()
        if pattern.fullmatch(text)
    }


def shape(name: str) -> str:
    """`P017` and `P2` have one shape, `Ann` and `Robert` another, `a` and `b` a third."""
    letters = re.sub(r"[^\W\d_]+", lambda run: "w" if len(run[0]) > 1 else "a", name)
    return re.sub(r"\d+", "9", letters)


def lookalikes(names: Sequence[object], what: str) -> str | None:
    """A sentence on names that may be one name typed twice: `Ann` and `ANN`, or `7` and `007`."""
    first: dict[str | float, str] = {}
    twins = []
    for name in names if len(names) <= _TYPED_NAMES else ():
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
