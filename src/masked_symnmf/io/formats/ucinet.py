"""UCINET's DL files: a matrix or its half, edge lists and node lists, with one mode or two."""

import re
from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy import sparse

from masked_symnmf.io import limits
from masked_symnmf.io.cells import clean, is_whole
from masked_symnmf.io.content import AttributedGraph, NamedMatrix, numbered, two_mode_names
from masked_symnmf.io.formats.markup import as_checked_text
from masked_symnmf.io.source import Source
from masked_symnmf.io.weights import read_weights
from masked_symnmf.network.wording import shown

_START = re.compile(rb"\s*dl[\s,]+(?:n[rcm]?[\s=]+\d|format[\s=])", re.IGNORECASE)
_LABELS = re.compile(r"\b(?:(row|col(?:umn)?|matrix|level)\s+)?labels\s*:", re.IGNORECASE)
_EMBEDDED = re.compile(r"\b(?:(row|col)(?:umn)?\s+)?labels\s+embedded\s*:?", re.IGNORECASE)
_WORD = re.compile(r"""["]([^"\n]*)["]|'([^'\n]*)'(?![^\s,])|([^\s,]+)""")
_FORMATS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
}


@dataclass
class _Axis:
    """The nodes that the rows stand for, or the columns."""

    size: int
    labels: list[str]
    embedded: bool
    source: Source

    def __post_init__(self) -> None:
        self._position = {label.casefold(): at for at, label in enumerate(self.labels)}
        if self.labels and len(self.labels) != self.size:
            raise self.source.error(f"it has {len(self.labels):,} labels for {self.size:,} nodes")

    def position(self, word: str) -> int:
        """UCINET reads labels in any case, and numbers new ones as they come."""
        if not self.embedded and is_whole(word) and 1 <= int(word) <= self.size:
            return int(word) - 1
        if word.casefold() not in self._position:
            if not self.embedded or len(self.labels) == self.size:
                raise self.source.error(f"{shown(word)} is not one of its {self.size:,} nodes")
            self._position[word.casefold()] = len(self.labels)
            self.labels.append(word)
        return self._position[word.casefold()]

    def names(self) -> list[str]:
        if self.embedded and len(self.labels) < self.size:
            share = f"{len(self.labels):,} of {self.size:,}"
            self.source.say(f"{self.source.name} names only {share} nodes")
        return self.labels or numbered(self.size)


def opens(data: bytes) -> bool:
    return bool(_START.match(data))


def read(data: bytes, source: Source) -> NamedMatrix | AttributedGraph:
    text = as_checked_text(data, source)
    if not (divider := re.search(r"\bdata\s*:", text, re.IGNORECASE)):
        raise source.error("a UCINET DL file needs a line DATA: above its data")
    settings, labels = _header(text[: divider.start()])
    form = _form(settings, source)
    if (count := _setting(settings, "nm") or 1) > 1:
        raise source.error(f"it holds {count:,} matrices: export one to a file of its own")
    lines = [_words(line) for line in text[divider.end() :].split("\n")]
    lines = [words for words in lines if words not in ([], ["!"])]
    cells = list(chain.from_iterable(lines))
    rows, columns = (_axis(side, settings, labels, len(cells), source) for side in ("row", "col"))
    if form.endswith(("list1", "half")):
        columns = rows
    if "list" in form:
        return _from_lists(lines, form.startswith("edge"), rows, columns)
    has_diagonal = not re.search(r"diagonal[\s=]+absent", settings)
    values = _matrix(cells, form, rows, columns, has_diagonal)
    return _named(values, rows.names(), columns.names(), source)


def _header(text: str) -> tuple[str, dict[str, str]]:
    """The settings in lower case, and the text of the labels for "row", "col" or "both"."""
    embedded = [f"embedded-{(side or 'both').lower()}" for side in _EMBEDDED.findall(text)]
    settings, *rest = _LABELS.split(_EMBEDDED.sub("", text))
    sides = [side[:3].lower() if side else "both" for side in rest[::2]]
    return " ".join([settings.lower(), *embedded]), dict(zip(sides, rest[1::2], strict=True))


def _form(settings: str, source: Source) -> str:
    stated = re.search(r"\bformat[\s=]+(\w+)", settings)
    form = _FORMATS.get(stated[1], stated[1]) if stated else "fullmatrix"
    if form not in _FORMATS.values():
        raise source.error(f"the format {shown(form)} cannot be read: export a full matrix")
    return form


def _setting(settings: str, name: str) -> int | None:
    found = re.search(rf"\b{name}[\s=]+([0-9]{{1,18}})", settings)
    return int(found[1]) if found else None


def _words(text: str) -> list[str]:
    return [word for parts in _WORD.findall(text) if (word := clean("".join(parts)))]


def _axis(side: str, settings: str, labels: dict[str, str], entries: int, source: Source) -> _Axis:
    size = _setting(settings, "nr" if side == "row" else "nc") or _setting(settings, "n")
    if not size:
        raise source.error("a UCINET DL file must give N, or NR and NC")
    limits.check_claimed_nodes(source.name, size, entries)
    text = labels.get(side, labels.get("both", ""))
    names = _words(text)
    lines = [clean(line).strip('"') for line in text.split("\n") if line.strip()]
    if len(names) != size and len(lines) == size:  # one a line, with spaces and no quotes
        names = lines
    embedded = "embedded-both" in settings or f"embedded-{side}" in settings
    return _Axis(size, names, embedded, source)


def _from_lists(
    lines: list[list[str]], are_edges: bool, rows: _Axis, columns: _Axis
) -> AttributedGraph:
    """A line is one edge, perhaps with a weight, or else a node and all its neighbours."""
    ends, weights = [], []
    for first, *rest in lines:
        if are_edges:
            if len(rest) not in (1, 2):
                line = shown(" ".join([first, *rest]))
                raise rows.source.error(f"the line {line} is not two nodes and a weight")
            weights.append(rest.pop() if len(rest) == 2 else None)
        start = rows.position(first)
        ends += [(start, columns.position(word)) for word in rest]
    kind, ids, pairs = "UCINET DL", rows.names(), np.array(ends, dtype=np.int32).reshape(-1, 2)
    if rows is not columns:
        pairs[:, 1] += len(ids)
        kind, ids = "two-mode UCINET DL", two_mode_names(ids, columns.names())
    of_edges = {"weight": weights} if any(weights) else {}
    return AttributedGraph(kind, ids, pairs, of_edges=of_edges, directed=True)


def _matrix(cells: list[str], form: str, rows: _Axis, columns: _Axis, diagonal: bool) -> np.ndarray:
    source = rows.source
    limits.check_limit(source.name, max(rows.size, columns.size), limits.MAX_MATRIX_NODES, "nodes")
    i, j = np.ogrid[: rows.size, : columns.size]
    filled = {"upperhalf": i <= j, "lowerhalf": i >= j}.get(form, True) & (diagonal | (i != j))
    words, places = _without_labels(cells, filled.sum(axis=1), rows, columns)
    texts, codes = np.unique(words, return_inverse=True)
    listed, values = np.zeros(filled.shape), np.zeros(filled.shape)
    listed[filled] = read_weights(texts.tolist(), lambda _: source.name, source)[codes]
    values[places] = np.where(filled, listed, listed.T) if "half" in form else listed
    return values


def _without_labels(
    cells: list[str], row_lengths: np.ndarray, rows: _Axis, columns: _Axis
) -> tuple[np.ndarray, tuple[np.ndarray, ...]]:
    """The weights alone, and the index that puts their rows and columns in the labels' order."""
    expected = row_lengths.sum() + sum(axis.size for axis in (rows, columns) if axis.embedded)
    if len(cells) != expected:
        problem = f"its data has {len(cells):,} entries, and its header promises {expected:,}"
        raise rows.source.error(problem)
    words = np.array(cells, dtype=object)
    of_row, of_column = list(range(rows.size)), list(range(columns.size))
    if columns.embedded:
        of_column = list(map(columns.position, words[: columns.size]))
        words = words[columns.size :]
    if rows.embedded:
        starts = np.append(0, (row_lengths + 1).cumsum()[:-1])
        of_row = list(map(rows.position, words[starts]))
        words = np.delete(words, starts)
    if len(set(of_row)) < rows.size or len(set(of_column)) < columns.size:
        raise rows.source.error("two of its rows, or two of its columns, have the same label")
    return words, np.ix_(of_row, of_column)


def _named(values: np.ndarray, rows: list[str], columns: list[str], source: Source) -> NamedMatrix:
    if sorted(rows) != sorted(columns) or source.options.layout == "two-mode":
        return NamedMatrix("two-mode UCINET DL", sparse.csr_array(values), rows, columns)
    rank_of_row = np.argsort(np.argsort(rows, kind="stable"))
    column_of_row = np.argsort(columns, kind="stable")[rank_of_row]
    return NamedMatrix("UCINET DL", sparse.csr_array(values[:, column_of_row]), rows)
