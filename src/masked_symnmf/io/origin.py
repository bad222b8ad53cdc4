"""One input while it is read: its name, the user's options, and what there is to say about it."""

from collections.abc import Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.io.options import ReadOptions
from masked_symnmf.network.wording import DOUBT


@dataclass(frozen=True)
class Origin:
    name: str
    options: ReadOptions
    notes: list[str] = field(default_factory=list)  # shared by all the inputs of one network
    known: Set[str] = frozenset()  # the network's nodes, if this is a list about them
    role: str = "edges"  # what it is read as; a workbook's sheet may be called so
    found: dict[str, Any] = field(default_factory=dict)  # the options that were told from it

    @property
    def suffix(self) -> str:
        return Path(self.name.lower().removesuffix(".gz").removesuffix(".zip")).suffix

    def say(self, note: str) -> None:
        self.notes.append(note)

    def doubt(self, note: str) -> None:
        """For a guess that could be wrong. In Python it becomes a warning."""
        self.notes.append(DOUBT + note)

    def announce(self, description: str) -> None:
        """First of all notes: how it was read, as the options that say so."""
        options = self.advice(**self.options.reading(self.found))
        self.notes.insert(0, f"read {self.name} as {description}{': ' * bool(options)}{options}")

    def option(self, name: str, *values: Any) -> str:
        return self.options.spelled(name, *values)

    def advice(self, **options: Any) -> str:
        gap = " " if self.options.caller == "command" else ", "
        return gap.join(self.option(name, value) for name, value in options.items())

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.name}: {problem}")

    def needs_direction(self, option: str) -> InputError:
        return self.error(f"its edges have no direction, so {self.option(option)} cannot apply")

    def is_two_mode(self, shape: tuple[int, int]) -> bool:
        """For a matrix with no names. An oblong one is read only if the user says what it is."""
        if shape[0] != shape[1] and self.options.layout != "two-mode":
            raise self.error(
                f"the matrix must be square, but is {shape[0]:,} by {shape[1]:,}. If it is "
                f"two-mode, such as people by events, pass {self.option('layout', 'two-mode')}"
            )
        return self.options.layout == "two-mode"
