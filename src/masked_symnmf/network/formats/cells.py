"""What the text of a cell means as a name or as a weight."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from masked_symnmf.errors import InputError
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
_TYPESET = str.maketrans("‘’“”‐–—", "''\"\"---")
_ODD_SPACES = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": None})


def clean(text: str) -> str:
    """Remove only the differences that nobody can see."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_ODD_SPACES)
    return text.strip()


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


def is_number(text: str) -> bool:
    return bool(text) and not is_missing(text) and bool(_readings(text))


def shape(name: str) -> str:
    """`P017` and `P2` have one shape, `Ann` and `Robert` another, `a` and `b` a third."""
    letters = re.sub(r"[^\W\d_]+", lambda run: "w" if len(run[0]) > 1 else "a", name)
    return re.sub(r"\d+", "9", letters)


def lookalike_warning(names: Sequence[str], what: str) -> list[str]:
    """Names that may be one name typed twice: `Ann` and `ANN`, or `7`, `007` and `7.0`."""
    first: dict[str | float, str] = {}
    twins = []
    for name in names if len(names) <= _TYPED_NAMES else ():
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        plain = plain if plain.isascii() else plain.translate(_TYPESET)
        key = (
            float(plain) if re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?(e[+-][0-9]+)?", plain) else plain
        )
        if first.setdefault(key, name) != name:
            twins.append(f"{shown(first[key])} and {shown(name)}")
    more = f"; and {len(twins) - 3:,} more" if len(twins) > 3 else ""
    line = f"warning: these {what} look alike, and were kept apart: {'; '.join(twins[:3])}{more}"
    return [line] if twins else []


def parse_weights(
    texts: Sequence[str], place: Callable[[int], str], decimal: str | None, european: bool = False
) -> np.ndarray:
    """The value of each text, NaN where it is missing. `place` says where one stands, for errors.

    `1,200` reads two ways, and the other texts must settle which. So does `1.200` among whole
    numbers in a `european` file, one separated by semicolons.
    """
    readings = [_readings(text) for text in texts]
    styles = {style for reading in readings if len(reading) == 1 for style in reading}
    style = decimal or (styles.pop() if len(styles) == 1 else None)
    if not style and not any("," in text for text in texts if not text.startswith("{")):
        style = None if european and any(map(str.isdigit, texts)) else "point"

    values = np.empty(len(texts))
    for index, (text, reading) in enumerate(zip(texts, readings, strict=True)):
        problem = None
        if not reading or (decimal and decimal not in reading):
            infinite = text.lower().lstrip("+-") in ("inf", "infinity", "∞")
            problem = "is infinite" if infinite else "is not a number"
        elif (
            style not in reading and reading.get("point", 0) > 0 and len(set(reading.values())) > 1
        ):
            problem = (
                f"may be {reading['point']:g} or {reading['comma']:g}: "
                "pass --decimal point or --decimal comma"
            )
        else:
            values[index] = value = reading.get(style or "", next(iter(reading.values())))
            if value < 0 or value == np.inf:
                problem = "is negative" if value < 0 else "is infinite"
        if problem:
            raise InputError(f"{place(index)}: the weight {shown(text)} {problem}")
    return values


def _readings(text: str) -> dict[str, float]:
    """The value under each style of writing numbers that fits the text."""
    text = text.lower().replace("−", "-")
    if text in MISSING or text in _TRUTH:
        return dict.fromkeys(_STYLES, _TRUTH.get(text, np.nan))
    if text.startswith("{") and text.endswith("}"):  # as networkx.write_edgelist writes
        weight = _NETWORKX_WEIGHT.search(text)
        return _readings(weight[1] if weight else "1")
    return {
        style: float(text.translate(_TO_PYTHON[style]))
        for style, pattern in _STYLES.items()
        if pattern.fullmatch(text)
    }
