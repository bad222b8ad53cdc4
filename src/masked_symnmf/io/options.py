"""What a user can say about the input, and how each kind of caller says it."""

import json
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any, Literal

from masked_symnmf.errors import InputError
from masked_symnmf.network.wording import shown

Caller = Literal["command", "python", "config"]

LAYOUTS = ("edges", "nominations", "neighbours", "sif", "matrix", "two-mode", "judgments", "piles")
REPEATS = ("max", "sum", "mean", "min")
WEIGHTS_ARE = ("strengths", "distances", "signed")
LISTS = ("nodes", "surveyed", "unknown_pairs", "observed_pairs", "groups", "present")
PRESENCE = ("named", "all")
PAIRS = ("unknown_pairs", "observed_pairs", "among")
_SWITCHES = ("sources_surveyed", "mutual")
_CHOICES = {
    "layout": LAYOUTS,
    "repeats": REPEATS,
    "weights_are": WEIGHTS_ARE,
    "unlisted": ("absent", "unknown"),
    "decimal": ("point", "comma"),
    **dict.fromkeys(("header", "list_header", "comments", *_SWITCHES), (True, False)),
}
_TEXTS = ("delimiter", "encoding", "sheet", "surveyed_if", "observed_if", "name_by")
_LEAST_ITEMS = {"columns": 2, "scale": 2, "votes": 1, "wave_order": 1, "attribute_columns": 0}


@dataclass(frozen=True)
class ReadOptions:
    """None means: tell from the input, and stop if it cannot be told."""

    caller: Caller = "python"

    # What was observed: each a path, a frame or a collection.
    surveyed: Any = None
    unknown_pairs: Any = None
    observed_pairs: Any = None
    groups: Any = None
    nodes: Any = None

    # How to read the network, in the order in which a reading is printed.
    layout: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None  # one character, "tab" or "space"
    decimal: str | None = None
    comments: bool | None = None  # whether every line that starts with # or % is a comment
    skip_rows: int = 0
    header: bool | None = None
    name_by: str | None = None  # a node attribute, or "id"
    columns: Any = None  # by title, or by number from 1
    weight: str | int | None = None  # a column or an edge attribute, or "none"
    weights_are: str | None = None
    ties: Any = None  # the words that mean a tie, or "same"
    scale: Any = None  # the answers from "different" to "same"
    votes: Any = None  # the columns that count answers
    judge: str | int | None = None  # a column, or "none"
    wave: str | int | None = None  # a column or an edge attribute; "each" input; or "none"
    wave_order: Any = None  # all the waves; or a style of dates, such as "day-first"
    present: Any = None  # one of PRESENCE, or a list as those above are
    missing_code: Any = None  # one or several, or "off"
    observed_if: str | None = None  # COLUMN, COLUMN=VALUE,VALUE or "none"
    surveyed_if: str | None = None  # the same
    sources_surveyed: bool | None = None
    unlisted: str | None = None
    repeats: str | None = None
    mutual: bool | None = None

    # How to read the lists.
    list_header: bool | None = None
    id_column: str | int | None = None
    group_column: str | int | None = None
    known_column: str | int | None = None
    attribute_columns: Any = None

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                self._refuse(name, " or ".join(map(repr, allowed)), value)
        for name in _TEXTS:
            if not isinstance(value := getattr(self, name), str | None):
                self._refuse(name, "text", value)
        if isinstance(self.wave, bool) or not isinstance(self.wave, str | Integral | None):
            self._refuse("wave", "the title or number of a column, or 'each'", type(self.wave))
        if isinstance(self.wave_order, str):
            object.__setattr__(self, "wave_order", self.wave_order.split(","))
        for name, least in _LEAST_ITEMS.items():
            value = getattr(self, name)
            if value is not None and (_is_single(value) or len(value) < least):
                self._refuse(name, "a list of two or more" if least > 1 else "a list", value)
            object.__setattr__(self, name, None if value is None else list(value))
        if not isinstance(self.skip_rows, Integral) or self.skip_rows < 0:
            self._refuse("skip_rows", "a whole number from 0", self.skip_rows)
        try:
            b"test".decode(self.encoding or "utf-8", "ignore")
        except (LookupError, ValueError):
            self._refuse("encoding", "a known one, such as cp1252 or shift_jis", self.encoding)

    @property
    def asks_for_judgments(self) -> bool:
        has_judge = self.judge not in (None, "none")
        return bool(self.layout in ("judgments", "piles") or self.scale or self.votes or has_judge)

    @property
    def has_waves(self) -> bool:
        return self.wave not in (None, "none")

    def list_of(self, kind: str) -> Any:
        """What one of the LISTS was given as, if anything."""
        given = getattr(self, kind)
        return None if kind == "present" and isinstance(given, str) and given in PRESENCE else given

    def for_lists(self) -> "ReadOptions":
        """Those that hold for the files beside the network."""
        shared: tuple[str, ...] = ("caller", "encoding", "comments", "id_column", "surveyed_if")
        shared += ("known_column", "attribute_columns")
        return ReadOptions(header=self.list_header, **{key: getattr(self, key) for key in shared})

    def reading(self, found: Mapping[str, Any]) -> dict[str, Any]:
        """Those on how to read the network: as they were `found`, or else stated."""
        names = [field.name for field in fields(self)]
        values = vars(self) | {"skip_rows": self.skip_rows or None}
        values["present"] = self.present if self.list_of("present") is None else None
        values |= {name: value for name, value in found.items() if value is not None}
        kept = names[names.index("layout") : names.index("list_header")]
        return {name: values[name] for name in kept if values[name] is not None}

    def words_of(self, name: str) -> list[str]:
        """An option that takes one word or several, in lower case."""
        given = getattr(self, name)
        several = () if given is None else [given] if _is_single(given) else given
        return [word.strip().casefold() for part in several for word in str(part).split(",")]

    def spelled(self, name: str, *values: Any) -> str:
        """The option as this caller would type it, with each of the values in turn."""
        if self.caller != "python" and name == "unknown_pairs":
            name = "unknown"
        if not values:
            return f"--{name.replace('_', '-')}" if self.caller == "command" else f"`{name}`"
        return " or ".join(_typed(self.caller, name, value) for value in values)

    def _refuse(self, name: str, wanted: str, value: Any) -> None:
        raise InputError(f"{self.spelled(name)} must be {wanted}, got {shown(value)}")


def _is_single(value: Any) -> bool:
    return isinstance(value, str) or not isinstance(value, Iterable)


def _typed(caller: Caller, name: str, value: Any) -> str:
    if caller == "python":
        return f"{name}={None if name == 'weight' and value == 'none' else repr(value)}"
    if caller == "config":
        return f"`{name}: {json.dumps(value) if isinstance(value, bool) else repr(value)}`"
    flag = name.replace("_", "-")
    if name in _SWITCHES:
        return f"--{flag}" if value else f"--no-{flag}"
    if isinstance(value, bool):
        value = "yes" if value else "no"
    text = str(value) if _is_single(value) else ",".join(map(str, value))
    is_like_a_flag = text.startswith("-") and text[1:] and not text[1:].isdecimal()
    typed = shlex.quote(text) if text.isprintable() and len(text) < 999 else shown(text)
    return f"--{flag}{'=' if is_like_a_flag else ' '}{typed}"
