"""Several names in one cell: `Bo; Cy`, `Bo, Cy and Di`, or `['Bo', 'Cy']`."""

import re
from collections.abc import Callable, Sequence, Set

Split = Callable[[str], list[str]]

_MARKS = ("\n", ";", "|", ",", "/", " & ", " and ", "+")
_BRACKETS = re.compile(r"\[(.*)\]|\{(.*)\}|c\((.*)\)", re.DOTALL)  # as Python and R write lists
_SOME, _MOST = 0.1, 0.7  # shares of the pieces that have a row


def splitter(cells: Sequence[str], people: Set[str], expected: bool = False) -> Split | None:
    """How to part these cells, if they hold lists of `people`. If lists are `expected`, the marks
    that no name has part them even if no piece is known."""
    lists = [cell for cell in cells if cell not in people]
    free = [mark for mark in _MARKS if not any(mark in name for name in people)]
    seen = [mark for mark in free if any(mark in cell for cell in lists)]
    at_all = _at(seen)
    marks = [m for m in seen if _share_known([c for c in lists if m in c], at_all, people) >= _SOME]
    if marks or any(_BRACKETS.fullmatch(cell) and people & set(at_all(cell)) for cell in lists):
        return _at(marks)
    spaced = [cell for cell in lists if " " in cell]
    has_plain_names = not any(" " in name for name in people)
    if has_plain_names and len(spaced) > 1 and _share_known(spaced, _at([" "]), people) >= _MOST:
        return _at([" "])
    strong = [mark for mark in seen if mark in "\n;|,"]
    return _at(strong[:1]) if expected and strong else None


def _at(marks: list[str]) -> Split:
    pattern = re.compile("|".join(map(re.escape, marks)) or "\0")

    def split(cell: str) -> list[str]:
        listed = _BRACKETS.fullmatch(cell)
        pieces = pattern.split(listed[listed.lastindex or 0] if listed else cell)
        return [name for piece in pieces if (name := piece.strip(" \t'\"" if listed else None))]

    return split


def _share_known(cells: Sequence[str], split: Split, people: Set[str]) -> float:
    pieces = {piece for cell in cells for piece in split(cell)}
    return len(pieces & people) / max(min(len(pieces), len(people)), 1)
