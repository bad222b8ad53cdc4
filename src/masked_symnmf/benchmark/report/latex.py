"""Tables for LaTeX that fit a page, with no package but booktabs."""

import textwrap
import unicodedata
from functools import cache
from itertools import takewhile, zip_longest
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
_LINE_LENGTHS = (80, 60, 44, 32, 26, 20, 17)  # tried in turn, until the table fits
_PREAMBLE = r"\begingroup\fontsize{8}{9.5}\selectfont\setlength{\tabcolsep}{4pt}"


class TableColumn(NamedTuple):
    title: str
    cells: list[str]
    is_text: bool

    def lines(self, length: int) -> list[list[str]]:
        """Of the title, and then of each cell. An interval stays whole."""
        cells = (cell if self.is_text else cell.replace(", ", ",\xa0") for cell in self.cells)
        body = [textwrap.wrap(cell, length) if len(cell) > length else [cell] for cell in cells]
        longest = max(map(len, [*self.title.split(), *(line for cell in body for line in cell)]))
        return [textwrap.wrap(self.title, min(max(longest, length // 3), length)), *body]


def tabular(caption: str, columns: list[TableColumn]) -> str:
    """Long cells wrap. What is still too wide, or too long, goes on in further tabulars."""
    parts = "\\par\\medskip\n".join(_parts(columns))
    notes = f"% {caption}\n% Needs \\usepackage{{booktabs}}.\n"
    return f"{notes}{_PREAMBLE}\n{parts}\\endgroup\n"


def _parts(columns: list[TableColumn]) -> list[str]:
    for length in _LINE_LENGTHS:
        wrapped = [column.lines(length) for column in columns]
        if fits := sum(_width(cells) + _GAP for cells in wrapped) <= _WIDTH:
            break
    if fits or len(columns) == 1:
        layout = "".join("l" if column.is_text else "r" for column in columns)
        return _pages(layout, *(_row(cells) for cells in zip(*wrapped, strict=True)))
    # Each half repeats the columns that name the rows.
    keys = list(takewhile(lambda column: column.is_text, columns[:-2]))
    middle = (len(keys) + len(columns) + 1) // 2
    return _parts(columns[:middle]) + _parts(keys + columns[middle:])


def _width(cells: list[list[str]]) -> float:
    return max(sum(map(_letter_width, line)) for line in {line for cell in cells for line in cell})


@cache
def _letter_width(letter: str) -> float:
    """In digits, and seldom too little."""
    if letter in "MW@":
        return 2.1
    if letter.isupper() or letter in "mw%&#+=<>−×±≥≤" or letter in _GREEK:
        return 1.65
    return 0.7 if letter in " \xa0.,:;-[]filj" else 1.1 if letter.isalpha() else 1


def _row(cells: tuple[list[str], ...]) -> list[str]:
    return [
        " & ".join(text.translate(_ESCAPES) for text in line) + " \\\\\n"
        for line in zip_longest(*cells, fillvalue="")
    ]


def _pages(layout: str, header: list[str], *rows: list[str]) -> list[str]:
    gap = ["\\addlinespace[2pt]\n"] * any(len(row) > 1 for row in rows)
    pages: list[list[str]] = [[]]
    for row in rows:
        if pages[-1] and len(header + pages[-1] + row) > _HEIGHT:
            pages.append([])
        pages[-1] += (gap if pages[-1] else []) + row
    top = f"\\noindent\\begin{{tabular}}{{{layout}}}\n\\toprule\n{''.join(header)}\\midrule\n"
    return [f"{top}{''.join(page)}\\bottomrule\n\\end{{tabular}}%\n" for page in pages]
