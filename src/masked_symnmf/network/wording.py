"""Counts and examples for messages."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

DOUBT = "warning: "  # how a note starts that is about a guess


def counted(count: Any, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shown(value: Any) -> str:
    """A user's value, cut short, with control characters made harmless to a terminal."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"


def examples(values: Iterable[Any], count: int = 3) -> str:
    first = list(islice(values, count + 1))
    return ", ".join(map(shown, first[:count])) + (", ..." if len(first) > count else "")
