"""The order of waves, from their names."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

import pandas as pd

from masked_symnmf.io.cells import as_text, is_number, is_time, readings
from masked_symnmf.io.origin import Origin
from masked_symnmf.network.wording import examples

_DATE = re.compile(r"(\D*)(\d\d?)([./_-])(\d\d?)(?:\3(\d{4}|\d\d))?\.?( .*)?")
_YEAR = re.compile(r"(?:19|20)\d\d")
_WEEK = "monday tuesday wednesday thursday friday saturday sunday"
_CYCLES = (  # which may start anywhere; their words may be cut short
    "january february march april may june july august september october november december",
    "spring summer autumn/fall",
    _WEEK,
)
_SERIES = (
    "pre/pretest/before/baseline mid/during/midline post/posttest/after/endline followup",
    "morning/am noon/midday afternoon/pm evening night",
    "first second third fourth fifth sixth seventh eighth ninth tenth",
    "one two three four five six seven eight nine ten",
    "i ii iii iv v vi vii viii ix x xi xii",
    " ".join("abcdefghijklmnopqrstuvwxyz"),
)


def wave_key(name: Any) -> str:
    """By which a list or an option finds a wave."""
    return as_text(name).casefold().removesuffix(" 00:00:00")


def in_order(names: Sequence[Any], origin: Origin, is_given_so: bool) -> list[int]:
    """The places of the names, from the first wave on. The last resort is the order they have."""
    texts, stated = list(map(wave_key, names)), origin.options.wave_order
    places, option = list(range(len(texts))), origin.option("wave_order")
    if not stated and all(isinstance(name, date | timedelta) for name in names):
        with suppress(TypeError):  # of several kinds
            return _sorting(names)
    dates = _as_dates(texts)
    if stated and stated[0] in dates:
        return _sorting(dates[stated[0]])
    if stated:
        if sorted(map(wave_key, stated)) != sorted(texts):
            raise origin.error(f"{option} must list each of its waves once: {examples(names, 12)}")
        return [texts.index(wave_key(name)) for name in stated]
    if len({tuple(_sorting(keys)) for keys in dates.values()}) > 1:
        raise origin.error(
            f"the dates {examples(names)} can be put in order in more than one way: pass "
            f"{origin.option('wave_order', *([style] for style in dates))}"
        )
    keys = next(iter(dates.values()), None) or _as_numbers(texts) or _as_times(texts)
    if not (keys := keys or _piece_by_piece(texts)) or len(set(keys)) < len(keys):
        if not is_given_so and len(texts) > 1:
            origin.doubt(
                f"the waves have no plain order, and keep that of the rows; {option} sets it"
            )
        return places
    order = _sorting(keys)
    wraps = order == places[order[0] :] + places[: order[0]] != places
    if wraps and not any(_YEAR.search(text) for text in texts) and (dates or _is_cyclic(texts)):
        origin.doubt(
            f"the waves were put in the calendar's order, though they come as {examples(names)}: "
            f"if they run past the end of a week or a year, list them with {option}"
        )
    return order


def _sorting(keys: Sequence[Any]) -> list[int]:
    return sorted(range(len(keys)), key=keys.__getitem__)


def _as_numbers(texts: list[str]) -> list[float] | None:
    read = list(map(readings, texts))
    styles = [style for style in ("point", "comma") if all(style in one for one in read)]
    return [one[styles[0]] for one in read] if styles else None


def _as_dates(texts: list[str]) -> dict[str, list[Any]]:
    """`3/4/21` and `3.4.`, under each style that fits them all."""
    found = [match for match in map(_DATE.fullmatch, texts) if match]
    if len(found) < len(texts) or all(_DATE.fullmatch(text) and is_number(text) for text in texts):
        return {}
    if any(match[3] in "._-" and match[1] and not match[5] for match in found):
        return {}  # `wave1-2`
    styles = {"day-first": (5, 4, 2), "month-first": (5, 2, 4)}
    if all(match[3] in "_-" and len(match[5] or "") == 2 for match in found):
        styles["year-first"] = (2, 4, 5)

    def standard(match: re.Match[str], year: int, month: int, day: int) -> str:
        digits = match[year] or "00"
        century = "" if digits[2:] else "19" if digits > "68" else "20"
        return f"{century}{digits:0>2}-{match[month]:0>2}-{match[day]:0>2}{match[6] or ''}"

    times = {name: _as_times([standard(m, *at) for m in found]) for name, at in styles.items()}
    return {name: keys for name, keys in times.items() if keys}


def _as_times(texts: list[str]) -> list[Any] | None:
    """Dates that spell their month or start with their year, and times of day."""
    is_clock = re.compile(r"\d\d?(:\d\d)+( ?[ap]m)?|\d\d? ?[ap]m").fullmatch
    if not all(is_clock(t) or (is_time(t.title()) and not _DATE.fullmatch(t)) for t in texts):
        return None
    with warnings.catch_warnings(action="ignore"):
        stamps = pd.to_datetime([t.upper() for t in texts], "coerce", utc=True, format="mixed")
    return None if stamps.hasnans or stamps.has_duplicates else stamps.tolist()


def _piece_by_piece(texts: list[str]) -> list[tuple[int, ...]] | None:
    """`wave2`, `Q3 2020`, `Tue 3 Mar`. Each piece that differs is a number, or in a series."""
    split = [re.findall(r"[^\W\d_]+|\d{1,18}|.", _plain(text)) for text in texts]
    if len(set(map(len, split))) > 1:
        return None
    columns = []
    for pieces in (pieces for pieces in zip(*split, strict=True) if len(set(pieces)) > 1):
        if all(map(str.isdecimal, pieces)):
            columns.append((0 if all(map(_YEAR.fullmatch, pieces)) else 2, list(map(int, pieces))))
        elif series := next((one for one in _CYCLES + _SERIES if _ranks(pieces, one)), None):
            columns.append((1 if series in _CYCLES[:2] else 3, _ranks(pieces, series)))
        else:
            return None
    coarsest_first = sorted(columns, key=lambda column: column[0])
    return list(zip(*(ranks for _, ranks in coarsest_first), strict=True))


def _plain(text: str) -> str:
    return re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=follow)[ _-]", "", text)


def _ranks(pieces: Sequence[str], series: str) -> list[int]:
    """Each piece's place in the series; none, unless all have one."""
    place = {word: at for at, words in enumerate(series.split()) for word in words.split("/")}
    if series in _CYCLES:
        place |= {word[:size]: at for word, at in place.items() for size in (3, 4, 5)}
    return [place[piece] for piece in pieces] if place.keys() >= set(pieces) else []


def _is_cyclic(texts: list[str]) -> bool:
    return any(
        _ranks([word], cycle) for word in re.findall("[a-z]+", texts[0]) for cycle in _CYCLES
    )
