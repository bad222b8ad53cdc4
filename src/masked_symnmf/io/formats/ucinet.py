"""UCINET's DL files: a matrix or its half, edge lists and node lists, with one mode or two."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.io import limits
from masked_symnmf.io.cells import clean
from masked_symnmf.io.content import AttributedGraph, NamedMatrix, numbered, two_mode_names
from masked_symnmf.io.formats.markup import as_checked_text
from masked_symnmf.io.source import Source
from masked_symnmf.io.weights import read_weights
from masked_symnmf.network.wording import shown

_START = re.compile(rb"\s*dl[\s,]+(?:n[rcm]?[\s=]+\d|format[\s=])", re.IGNORECASE)
_SECTION = re.compile(r"\b(?:(row|col(?:umn)?|matrix|level)\s+)?(labels|data)\s*:", re.IGNORECASE)
_EMBEDDED = re.compile(r"\b(?:(row|col)(?:umn)?\s+)?labels\s+embedded\s*:?", re.IGNORECASE)
_WORD = re.compile(r"""["]([^"\n]*)["]|'([^'\n]*)'(?![^\s,])|([^\s,]+)""")
_SHORT_FORMATS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"} | {
    f"{kind[0]}l{modes}": f"{kind}list{modes}" for kind in ("edge", "node") for modes in "12"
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
        if (
            not self.embedded
            and word.isdecimal()
            and len(word) < 19
            and 1 <= int(word) <= self.size
        ):
            return int(word) - 1
        if word.casefold() not in self._position:
            if not self.embedded or len(self.labels) == self.size:
                raise self.source.error(f"{shown(word)} is not one of its {self.size:,} nodes")
            self._position[word.casefold()] = len(self.labels)
            self.labels.append(word)
        return self._position[word.casefold()]

    def names(self) -> list[str]:
        if self.embedded and len(self.labels) < self.size:
            self.source.say(
                f"{self.source.name} names only {len(self.labels):,} of {self.size:,} nodes"
            )
        return self.labels or numbered(self.size)


def opens(data: bytes) -> bool:
    return bool(_START.match(data))


def read(data: bytes, source: Source) -> NamedMatrix | AttributedGraph:
    settings, sections = _parts(as_checked_text(data, source), source)
    stated = re.search(r"\bformat[\s=]+(\w+)", settings)
    form = _SHORT_FORMATS.get(stated[1], stated[1]) if stated else "fullmatrix"
    if form not in _SHORT_FORMATS.values():
        raise source.error(f"the format {shown(form)} cannot be read: export a full matrix")
    if (count := _setting(settings, "nm") or 1) > 1:
        raise source.error(f"it holds {count:,} matrices: export one to a file of its own")
    lines = [
        words for line in sections["data"].split("\n") if (words := _words(line)) not in ([], ["!"])
    ]
    rows, columns = _axes(settings, sections, form, sum(map(len, lines)), source)
    if "list" in form:
        return _from_lists(lines, form, rows, columns)
    cells = [word for line in lines for word in line]
    values = _matrix(cells, form, rows, columns, not re.search(r"diagonal[\s=]+absent", settings))
    names = rows.names(), columns.names()
    is_one_mode = sorted(names[0]) == sorted(names[1]) and source.options.layout != "two-mode"
    if not is_one_mode:
        return NamedMatrix("two-mode UCINET DL", sparse.csr_array(values), *names)
    order = np.argsort(names[1], kind="stable")[np.argsort(np.argsort(names[0], kind="stable"))]
    return NamedMatrix("UCINET DL", sparse.csr_array(values[:, order]), names[0])


def _parts(text: str, source: Source) -> tuple[str, dict[str, str]]:
    """The settings in lower case, and the text of `data` and of each list of labels."""
    if not (start := re.search(r"\bdata\s*:", text, re.IGNORECASE)):
        raise source.error("a UCINET DL file needs a line DATA: above its data")
    header = text[: start.start()]
    embedded = [f"embedded-{(side or 'both').lower()}" for side in _EMBEDDED.findall(header)]
    settings, *rest = _SECTION.split(_EMBEDDED.sub("", header))
    sections = {
        (side or "both")[:3].lower(): body for side, body in zip(rest[::3], rest[2::3], strict=True)
    }
    return " ".join([settings.lower(), *embedded]), sections | {"data": text[start.end() :]}


def _setting(settings: str, name: str) -> int | None:
    found = re.search(rf"\b{name}[\s=]+([0-9]{{1,18}})", settings)
    return int(found[1]) if found else None


def _words(text: str) -> list[str]:
    return [word for parts in _WORD.findall(text) if (word := clean("".join(parts)))]


def _axes(
    settings: str, sections: dict[str, str], form: str, entries: int, source: Source
) -> list[_Axis]:
    axes = []
    for side in ("row", "col"):
        size = _setting(settings, f"n{side[0]}") or _setting(settings, "n")
        if not size:
            raise source.error("a UCINET DL file must give N, or NR and NC")
        limits.check_claimed_nodes(source.name, size, entries)
        text = sections.get(side, sections.get("bot", ""))
        one_a_line = [clean(line).strip('"') for line in text.split("\n") if line.strip()]
        labels = (
            _words(text) if len(one_a_line) != size or len(_words(text)) == size else one_a_line
        )
        embedded = "embedded-both" in settings or f"embedded-{side}" in settings
        axes.append(_Axis(size, labels, embedded, source))
    return axes[:1] * 2 if form.endswith(("list1", "half")) else axes


def _from_lists(lines: list[list[str]], form: str, rows: _Axis, columns: _Axis) -> AttributedGraph:
    ends, weights = [], []
    for words in lines:
        if form.startswith("edge") and len(words) not in (2, 3):
            raise rows.source.error(
                f"the line {shown(' '.join(words))} is not two nodes and a weight"
            )
        start, named = rows.position(words[0]), words[1:2] if form.startswith("edge") else words[1:]
        ends += [(start, columns.position(word)) for word in named]
        weights += [words[2] if words[2:] and form.startswith("edge") else None] * len(named)
    pairs, ids = np.array(ends, dtype=np.int32).reshape(-1, 2), rows.names()
    if rows is not columns:
        pairs[:, 1] += len(ids)
        ids = two_mode_names(ids, columns.names())
    of_edges: dict[str, Any] = {"weight": weights} if any(weights) else {}
    kind = "UCINET DL" if rows is columns else "two-mode UCINET DL"
    return AttributedGraph(kind, ids, pairs, of_edges=of_edges, directed=True)


def _matrix(cells: list[str], form: str, rows: _Axis, columns: _Axis, diagonal: bool) -> np.ndarray:
    source = rows.source
    limits.check_limit(source.name, max(rows.size, columns.size), limits.MAX_MATRIX_NODES, "nodes")
    i, j = np.ogrid[: rows.size, : columns.size]
    filled = {"upperhalf": i <= j, "lowerhalf": i >= j}.get(form, True) & (diagonal | (i != j))
    titles = columns.size * columns.embedded
    expected = titles + filled.sum() + rows.size * rows.embedded
    if len(cells) != expected:
        raise source.error(
            f"its data has {len(cells):,} entries, and its header promises {expected:,}"
        )

    of_column = np.array(list(map(columns.position, cells[:titles])) or range(columns.size))
    words, of_row = np.array(cells[titles:], dtype=object), np.arange(rows.size)
    if rows.embedded:
        starts = np.append(0, (filled.sum(axis=1) + 1).cumsum()[:-1])
        of_row, words = np.array(list(map(rows.position, words[starts]))), np.delete(words, starts)
    if len(set(of_row)) < rows.size or len(set(of_column)) < columns.size:
        raise source.error("two of its rows, or two of its columns, have the same label")
    texts, codes = np.unique(words, return_inverse=True)
    listed, values = np.zeros(filled.shape), np.zeros(filled.shape)
    listed[filled] = read_weights(texts.tolist(), lambda _: source.name, source)[codes]
    values[np.ix_(of_row, of_column)] = (
        np.where(filled, listed, listed.T) if "half" in form else listed
    )
    return values
