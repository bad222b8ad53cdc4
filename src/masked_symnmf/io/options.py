"""What a user can say about the input, and how each kind of caller says it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal

from masked_symnmf.errors import InputError
from masked_symnmf.network.wording import shown

Caller = Literal["command", "python", "config"]

LAYOUTS = ("edges", "nominations", "neighbours", "sif", "matrix", "two-mode")
REPEATS = ("max", "sum", "mean", "min")
_CHOICES = {
    "layout": LAYOUTS,
    "repeats": REPEATS,
    "unlisted": ("absent", "unknown"),
    "decimal": ("point", "comma"),
    **dict.fromkeys(("header", "list_header", "comments", "sources_surveyed"), (True, False)),
}
_TEXTS = ("delimiter", "encoding", "sheet", "surveyed_if")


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
    unlisted: str | None = None
    sources_surveyed: bool | None = None
    missing_code: Any = None  # one or several, or "off"

    # How to read the network.
    layout: str | None = None
    columns: Any = None  # by title, or by number from 1
    weight: str | int | None = None  # a column or an edge attribute, or "none"
    ties: Any = None  # the words that mean a tie
    repeats: str | None = None
    header: bool | None = None
    delimiter: str | None = None  # one character, "tab" or "space"
    decimal: str | None = None
    encoding: str | None = None
    comments: bool | None = None  # whether every line that starts with # or % is a comment
    skip_rows: int = 0
    sheet: str | None = None

    # How to read the lists.
    list_header: bool | None = None
    id_column: str | int | None = None
    surveyed_if: str | None = None  # COLUMN, COLUMN=VALUE,VALUE or "none"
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
        if self.columns is not None and (_is_single(self.columns) or len(self.columns) < 2):
            self._refuse("columns", "two or more titles or numbers", self.columns)
        if self.attribute_columns is not None and _is_single(self.attribute_columns):
            self._refuse("attribute_columns", "a list of titles", self.attribute_columns)
        if not isinstance(self.skip_rows, Integral) or self.skip_rows < 0:
            self._refuse("skip_rows", "a whole number from 0", self.skip_rows)
        try:
            b"test".decode(self.encoding or "utf-8", "ignore")
        except (LookupError, ValueError):
            self._refuse("encoding", "a known one, such as cp1252 or shift_jis", self.encoding)

    def for_lists(self) -> "ReadOptions":
        """Those that hold for the files beside the network."""
        shared: tuple[str, ...] = ("caller", "encoding", "comments", "id_column", "surveyed_if")
        shared += ("known_column", "attribute_columns")
        return ReadOptions(header=self.list_header, **{key: getattr(self, key) for key in shared})

    def words_of(self, name: str) -> list[str]:
        """An option that takes one word or several, in lower case."""
        given = getattr(self, name)
        several = () if given is None else [given] if _is_single(given) else given
        return [word.strip().casefold() for part in several for word in str(part).split(",")]

    def spelled(self, name: str, *values: Any) -> str:
        """The option as this caller would type it, with each of the values in turn."""
        if self.caller != "python" and name == "unknown_pairs":
            name = "unknown"
        spell = {"command": _as_flag, "python": _as_argument, "config": _as_key}[self.caller]
        return " or ".join(spell(name, value) for value in values or [None])

    def _refuse(self, name: str, wanted: str, value: Any) -> None:
        raise InputError(f"{self.spelled(name)} must be {wanted}, got {shown(value)}")


def _is_single(value: Any) -> bool:
    return isinstance(value, str) or not isinstance(value, Iterable)


def _as_flag(name: str, value: Any) -> str:
    flag = name.replace("_", "-")
    if value is None or name == "sources_surveyed":
        return f"--no-{flag}" if value is False else f"--{flag}"
    if isinstance(value, bool):
        return f"--{flag} {'yes' if value else 'no'}"
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return f"--{flag} {text if re.fullmatch(r'[-+=.,A-Za-z0-9_]{1,60}', text) else shown(text)}"


def _as_argument(name: str, value: Any) -> str:
    if value is None:
        return f"`{name}`"
    return f"{name}={None if (name, value) == ('weight', 'none') else shown(value)}"


def _as_key(name: str, value: Any) -> str:
    if value is None:
        return f"`{name}`"
    return f"`{name}: {str(value).lower() if isinstance(value, bool) else shown(value)}`"
