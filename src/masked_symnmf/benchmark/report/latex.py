"""Tables for LaTeX that fit a page, with no package but booktabs."""

import re
import textwrap
import unicodedata
from functools import cache, lru_cache
from itertools import zip_longest
from typing import NamedTuple

_GREEK = {
    letter: f"$\\{name.title() if letter.isupper() else name.lower()}$"
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
    for name in [unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")]
}
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"‖": r"$\|$", "−": "$-$", "–": "--", "±": r"$\pm$", "×": r"$\times$", "|": "$|$"}
    | {"<": "$<$", ">": "$>$", "≥": r"$\geq$", "≤": r"$\leq$", "[": "{[}", "]": "{]}"}
    | {"*": "{*}", "ᵀ": r"$^\top$", "\xa0": " "}
    | _GREEK
)
# In 8 pt type, a page of the plain article class has this room, in digits and in lines.
_WIDTH, _HEIGHT = 80, 52
_GAP = 2  # digits between columns
_LINE_LENGTHS = (80, 60, 44, 32, 26, 20, 17, 14)  # tried in turn, until the table fits
_LONGEST_WORD = 24  # letters; a longer one is broken
_NARROW = {"ijl.,:;[]'": 0.6, "f- \xa0": 0.67, "trs()": 0.8, "cez": 0.9, "0123456789ago": 1.0}
_PREAMBLE = r"\begingroup\fontsize{8}{9.5}\selectfont\frenchspacing\setlength{\tabcolsep}{4pt}"


class TableColumn(NamedTuple):
    title: str
    cells: tuple[str, ...]
    is_text: bool

    def lines(self, length: int) -> list[list[str]]:
        """Of the title, and then of each cell. An interval or a setting stays whole."""
        joined = " = " if self.is_text else ", "
        cells = (cell.replace(joined, joined.replace(" ", "\xa0")) for cell in self.cells)
        body = [_wrapped(cell, length) for cell in cells]
        longest = max(map(len, [*self.title.split(), *(line for cell in body for line in cell)]))
        return [_wrapped(self.title, min(max(longest, length // 3), length)), *body]


def tabular(caption: str, columns: list[TableColumn]) -> str:
    """Long cells wrap. What is still too wide, or too long, goes on in further tabulars."""
    parts = "\\par\\medskip\n".join(page for part in _parts(columns) for page in _pages(part))
    notes = f"% {caption}\n% Needs \\usepackage{{booktabs}}.\n"
    return f"{notes}{_PREAMBLE}\n{parts}\\endgroup\n"


def _parts(columns: list[TableColumn]) -> list[list[TableColumn]]:
    """As many columns as fit in each, after those that tell the rows apart."""
    if _fits(columns, _LINE_LENGTHS[-1]):
        return [columns]
    keys = _keys(columns)
    others = [column for column in columns if column not in keys]
    parts = [[*keys, others[0]]]
    for column in others[1:]:
        if not _fits([*parts[-1], column], _LINE_LENGTHS[-1]):
            parts.append([*keys])
        parts[-1].append(column)
    return parts


def _keys(columns: list[TableColumn]) -> list[TableColumn]:
    """The first columns that tell the rows apart, or else numbers for the rows."""
    keys, count = columns[:1], len(columns[0].cells)
    for column in columns[1:]:
        if len({*zip(*(key.cells for key in keys), strict=True)}) == count:
            break
        keys += [column] * (len({*column.cells}) > 1)
    if sum(_width(key, _LINE_LENGTHS[-1]) + _GAP for key in keys) < _WIDTH / 2:
        return keys
    return [TableColumn("row", tuple(str(row + 1) for row in range(count)), False)]


def _fits(columns: list[TableColumn], length: int) -> bool:
    return sum(_width(column, length) + _GAP for column in columns) - _GAP <= _WIDTH


@lru_cache(1000)
def _width(column: TableColumn, length: int) -> float:
    lines = {line for cell in column.lines(length) for line in cell}
    return max(sum(map(_letter_width, line)) for line in lines)


@cache
def _letter_width(letter: str) -> float:
    """In digits, and seldom too little."""
    if letter in "MW":
        return 2.1
    if letter.isupper() or letter in "mw%&#@+=<>−×±≥≤" or letter in _GREEK:
        return 1.65
    narrow = (width for some, width in _NARROW.items() if letter in some)
    return next(narrow, 1.12)


def _wrapped(text: str, length: int) -> list[str]:
    if len(text) <= length:
        return [text]
    broken = re.sub(rf"([^ ]{{{_LONGEST_WORD}}})(?=[^ ])", r"\1 ", text)
    return textwrap.wrap(broken, length, break_long_words=False)


def _row(cells: tuple[list[str], ...]) -> list[str]:
    return [
        " & ".join(text.translate(_ESCAPES) for text in line) + " \\\\\n"
        for line in zip_longest(*cells, fillvalue="")
    ]


def _pages(columns: list[TableColumn]) -> list[str]:
    length = next((x for x in _LINE_LENGTHS if _fits(columns, x)), _LINE_LENGTHS[-1])
    header, *rows = map(_row, zip(*(column.lines(length) for column in columns), strict=True))
    layout = "@{}" + "".join("l" if column.is_text else "r" for column in columns) + "@{}"
    gap = ["\\addlinespace[2pt]\n"] * any(len(row) > 1 for row in rows)
    pages: list[list[str]] = [[]]
    for row in rows:
        if pages[-1] and len(header + pages[-1] + row) > _HEIGHT:
            pages.append([])
        pages[-1] += (gap if pages[-1] else []) + row
    top = f"\\noindent\\begin{{tabular}}{{{layout}}}\n\\toprule\n{''.join(header)}\\midrule\n"
    return [f"{top}{''.join(page)}\\bottomrule\n\\end{{tabular}}%\n" for page in pages]
