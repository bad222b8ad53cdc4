"""The parts of a report, and the files that each is written to."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import matplotlib.figure
import pandas as pd
from matplotlib.text import Text

from masked_symnmf.atomic import atomic_path
from masked_symnmf.benchmark.columns import as_text
from masked_symnmf.benchmark.report.intervals import Estimate, number
from masked_symnmf.benchmark.report.latex import TableColumn, tabular
from masked_symnmf.benchmark.report.ranks import PValue

_LONGEST_WORD = 20  # letters; a longer one may be broken


@dataclass
class Figure:
    name: str
    caption: str
    drawing: matplotlib.figure.Figure
    folded: bool = False  # shown on a click

    @property
    def texts(self) -> list[str]:
        return [self.caption, *(text.get_text() for text in self.drawing.findobj(Text))]

    def write(self, run_dir: Path) -> None:
        stem = run_dir / "figures" / file_stem(self.name)
        with atomic_path(f"{stem}.png") as path:
            self.drawing.savefig(path, dpi=200)
        self.drawing.set_layout_engine(None)  # it is laid out now
        with atomic_path(f"{stem}.pdf") as path:
            self.drawing.savefig(path, metadata={"CreationDate": None})

    def address(self, run_dir: Path) -> str:
        """The written PNG, for a page that stands alone."""
        image = (run_dir / "figures" / f"{file_stem(self.name)}.png").read_bytes()
        return f"data:image/png;base64,{base64.b64encode(image).decode()}"


@dataclass
class ReportTable:
    name: str
    caption: str
    rows: list[dict[str, Any]]  # values are text, numbers or Estimates
    folded: bool = False
    headings: dict[str, str] = field(default_factory=dict)  # for readers; the CSV keeps its columns

    @property
    def titles(self) -> list[str]:
        return [_show(self.headings.get(column, column)) for column in self.columns]

    @property
    def columns(self) -> list[str]:
        """Those that a reader sees. An empty one stays in the CSV alone."""
        named = dict.fromkeys(column for row in self.rows for column in row)
        return [name for name in named if any(_show(row.get(name)) != "–" for row in self.rows)]

    @property
    def texts(self) -> list[str]:
        cells = (value for row in self.rows for value in row.values() if isinstance(value, str))
        return [self.caption, *self.titles, *dict.fromkeys(cells)]

    @property
    def letters(self) -> int:
        """Its width with every cell wrapped, by which it is sized for print."""
        columns = zip(self.titles, *self.shown(), strict=True)
        words = (" ".join(cells).split() for cells in columns)
        return sum(min(max(map(len, some)), _LONGEST_WORD) + 2 for some in words)

    def is_text(self, column: str) -> bool:
        return any(isinstance(row.get(column), str) for row in self.rows)

    def shown(self) -> list[list[str]]:
        columns = self.columns
        return [[_show(row.get(column)) for column in columns] for row in self.rows]

    def write(self, run_dir: Path) -> None:
        stem = run_dir / "tables" / file_stem(self.name)
        flat = pd.DataFrame([_flatten(row) for row in self.rows])
        texts = {"csv": flat.to_csv(index=False), "tex": self._latex(), "md": self._markdown()}
        for suffix, text in texts.items():
            with atomic_path(f"{stem}.{suffix}") as path:
                path.write_text(text, encoding="utf-8", newline="")

    def _latex(self) -> str:
        columns = zip(self.titles, zip(*self.shown(), strict=True), self.columns, strict=True)
        return tabular(
            _show(self.caption),
            [TableColumn(title, cells, self.is_text(name)) for title, cells, name in columns],
        )

    def _markdown(self) -> str:
        header, *body = (
            "| " + " | ".join(re.sub(r"([\\|<*`])", r"\\\1", cell) for cell in row) + " |"
            for row in (self.titles, *self.shown())
        )
        return "\n".join([header, "|" + "---|" * len(self.columns), *body, ""])


@dataclass
class Section:
    title: str
    text: str
    fits: pd.DataFrame  # all that it rests on, so that those without scores can be counted
    items: list[Figure | ReportTable] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)  # its conclusions, in sentences

    @property
    def texts(self) -> list[str]:
        """All that a reader meets in it."""
        return [*self.findings, self.text, *(text for item in self.items for text in item.texts)]


@dataclass
class Answer:
    """To one of the questions that a report opens with."""

    question: str
    paragraphs: list[str]
    picture: Figure
    numbers: ReportTable | None = None

    @property
    def items(self) -> list[Figure | ReportTable]:
        return [self.picture, *([self.numbers] if self.numbers and self.numbers.rows else [])]

    @property
    def texts(self) -> list[str]:
        return [self.question, *self.paragraphs, *(t for item in self.items for t in item.texts)]


def file_stem(name: str) -> str:
    return re.sub(r"[^\w.-]+", "-", name).strip("-.")


def listed(items: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = items or [""]
    return f"{', '.join(others)} and {last}" if others else last


def scored(runs: pd.DataFrame) -> str:
    """How many of these fits have scores, for a table's "fits" column."""
    ok = runs.status == "ok"
    if "status_other" in runs:
        ok &= runs.status_other == "ok"
    return str(len(runs)) if ok.all() else f"{ok.sum()} of {len(runs)}"


def _show(value: Any) -> str:
    if value is None:
        return "–"
    if isinstance(value, Integral):
        return f"{value:,}"
    if isinstance(value, Real) and not isinstance(value, PValue):
        return number(float(value))
    return " ".join("".join(c if c.isprintable() else " " for c in str(value)).split())


def _flatten(row: dict[str, Any]) -> dict[str, Any]:
    """A row for a spreadsheet: an interval in columns of its own, and no text that would run."""
    flat: dict[str, Any] = {}
    for column, value in row.items():
        if isinstance(value, Estimate):
            flat |= {column: value.value, f"{column} low": value.low, f"{column} high": value.high}
        else:
            flat[column] = as_text(value)
    return flat
