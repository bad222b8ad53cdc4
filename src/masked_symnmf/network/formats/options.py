"""What a user can say about a file, where its content leaves room for doubt."""

from collections.abc import Sequence
from dataclasses import dataclass

from masked_symnmf.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """None means: tell from the file, and stop if it cannot be told."""

    columns: Sequence[str | int] | None = None  # by title, or by number from 1
    weight: str | int | None = None  # a column or an edge attribute, or "none"
    header: bool | None = None
    layout: str | None = None  # "edges" or "matrix"
    delimiter: str | None = None  # one character, "tab" or "space"
    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None
    comments: bool | None = None  # whether every line that starts with # or % is a comment
    skip_rows: int = 0
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in (("layout", ("edges", "matrix")), ("decimal", ("point", "comma"))):
            if getattr(self, name) not in (None, *allowed):
                raise InputError(f"--{name} must be {' or '.join(allowed)}")
        if self.columns is not None and len(self.columns) != 2:
            raise InputError("--columns takes two columns, by title or by number from 1, as in 2,3")
        try:
            b"test".decode(self.encoding or "utf-8", "ignore")
        except (LookupError, ValueError):
            raise InputError(
                f"--encoding {self.encoding} is not known; try cp1252 or shift_jis"
            ) from None
        if self.skip_rows < 0:
            raise InputError("--skip-rows must not be negative")
