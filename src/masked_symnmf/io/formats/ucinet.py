"""UCINET's DL files: a matrix or its half, edge lists and node lists, with one mode or two."""

import re
from dataclasses import dataclass
from itertools import chain, compress

import numpy as np
from scipy import sparse

from masked_symnmf.io import limits
from masked_symnmf.io.cells import clean, is_whole
from masked_symnmf.io.content import AttributedGraph, NamedMatrix, numbered, two_mode_names
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.weights import weights_of_cells
from masked_symnmf.network.wording import examples, shown

_LABELS = re.compile(r"\b(?:(row|col(?:umn)?|matrix|level)\s+)?labels\s*:", re.IGNORECASE)
_EMBEDDED = re.compile(r"\b(?:(row|col)(?:umn)?\s+)?labels\s+embedded\s*:?", re.IGNORECASE)
_SETTING = re.compile(r"\b(?:format|diagonal|nm)\s*=\s*\w+(?: +diagonal[ =]+\w+)?", re.IGNORECASE)
_WORD = re.compile(r"""["]([^"\n]*)["]|'([^'\n]*)'(?![^\s,])|([^\s,]+)""")
_FORMATS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
_FORMATS |= {f"{of[0]}l{modes}": f"{of}list{modes}" for of in ("edge", "node") for modes in "12"}


@dataclass
class _Axis:
    """The nodes that the rows stand for, or the columns."""

    size: int
    labels: list[str]
    embedded: bool
    origin: Origin

    def __post_init__(self) -> None:
        self._position = {label.casefold(): at for at, label in enumerate(self.labels)}
        if self.labels and len(self.labels) != self.size:
            raise self.origin.error(f"it has {len(self.labels):,} labels for {self.size:,} nodes")

    def position(self, word: str) -> int:
        """UCINET reads labels in any case, and numbers new ones as they come."""
        if not self.embedded and is_whole(word) and 1 <= int(word) <= self.size:
            return int(word) - 1
        if word.casefold() not in self._position:
            if not self.embedded or len(self.labels) == self.size:
                raise self.origin.error(f"{shown(word)} is not one of its {self.size:,} nodes")
            self._position[word.casefold()] = len(self.labels)
            self.labels.append(word)
        return self._position[word.casefold()]

    def names(self) -> list[str]:
        if self.embedded and len(self.labels) < self.size:
            share = f"{len(self.labels):,} of {self.size:,}"
            self.origin.say(f"{self.origin.name} names only {share} nodes")
        return self.labels or numbered(self.size)


def read(text: str, origin: Origin) -> NamedMatrix | AttributedGraph:
    if not (divider := re.search(r"\bdata\s*:", text, re.IGNORECASE)):
        raise origin.error("a UCINET DL file needs a line DATA: above its data")
    settings, labels = _header(text[: divider.start()])
    stated = re.search(r"\bformat[\s=]+(\w+)", settings)
    form = _FORMATS.get(stated[1], stated[1]) if stated else "fullmatrix"
    if form not in _FORMATS.values():
        raise origin.error(f"the format {shown(form)} cannot be read: export a full matrix")
    lines = list(filter(None, map(_words, text[divider.end() :].split("\n"))))
    if (count := _setting(settings, "nm") or 1) > 1:
        names = _labels(labels.get("mat") or labels.get("lev", ""), count)
        lines = _one_of(lines, count, "list" in form, names, origin)
    lines = [words for words in lines if words != ["!"]]
    cells = list(chain.from_iterable(lines))
    sides = labels.keys() & {"row", "col"}
    if _setting(settings, "n") and len(sides) == 1 and "embedded" not in settings:
        labels["both"] = labels[sides.pop()]  # N says that there is one mode
    rows, columns = (_axis(side, settings, labels, len(cells), origin) for side in ("row", "col"))
    if form.endswith(("list1", "half")):
        columns = rows
    if "list" in form:
        return _from_lists(lines, form.startswith("edge"), rows, columns)
    has_diagonal = not re.search(r"diagonal[\s=]+absent", settings)
    values = _matrix(cells, form, rows, columns, has_diagonal)
    return _named(values, rows.names(), columns.names(), origin)


def _header(text: str) -> tuple[str, dict[str, str]]:
    """The settings in lower case, and the text of the labels for "row", "col", "both" and more."""
    embedded = [f"embedded-{(side or 'both').lower()}" for side in _EMBEDDED.findall(text)]
    settings, *rest = _LABELS.split(_SETTING.sub("", _EMBEDDED.sub("", text)))
    sides = [side[:3].lower() if side else "both" for side in rest[::2]]
    settings = " ".join([settings, *_SETTING.findall(text), *embedded]).lower()
    return settings, dict(zip(sides, rest[1::2], strict=True))


def _one_of(
    lines: list[list[str]], count: int, are_lists: bool, names: list[str], origin: Origin
) -> list[list[str]]:
    """Of several matrices. A line `!` ends each list."""
    limits.check_limit(origin.name, count, sum(map(len, lines)), "matrices")
    names = names if len(names) == count else numbered(count)
    if (wanted := origin.options.sheet) not in names:
        choice = f"choose one, as in {origin.option('sheet', names[0])}"
        raise origin.error(f"it holds {count:,} matrices, {examples(names, 9)}: {choice}")
    if are_lists:
        part = np.cumsum([words == ["!"] for words in lines])
        return list(compress(lines, part == names.index(wanted)))
    cells = np.array([word for words in lines for word in words if word != "!"], object)
    return [np.array_split(cells, count)[names.index(wanted)].tolist()]


def _labels(text: str, count: int) -> list[str]:
    """As words, or else one a line, with spaces and no quotes."""
    lines = [clean(line).strip('"') for line in text.split("\n") if line.strip()]
    return lines if len(lines) == count != len(_words(text)) else _words(text)


def _setting(settings: str, name: str) -> int | None:
    found = re.search(rf"\b{name}[\s=]+([0-9]{{1,18}})", settings)
    return int(found[1]) if found else None


def _words(text: str) -> list[str]:
    return [word for parts in _WORD.findall(text) if (word := clean("".join(parts)))]


def _axis(side: str, settings: str, labels: dict[str, str], entries: int, origin: Origin) -> _Axis:
    size = _setting(settings, "nr" if side == "row" else "nc") or _setting(settings, "n")
    if not size:
        raise origin.error("a UCINET DL file must give N, or NR and NC")
    limits.check_claimed_nodes(origin.name, size, entries)
    names = _labels(labels.get(side, labels.get("both", "")), size)
    embedded = "embedded-both" in settings or f"embedded-{side}" in settings
    return _Axis(size, names, embedded, origin)


def _from_lists(
    lines: list[list[str]], are_edges: bool, rows: _Axis, columns: _Axis
) -> AttributedGraph:
    """A line is one edge, perhaps with a weight, or else a node and all its neighbours."""
    ends, weights = [], []
    for first, *rest in lines:
        if are_edges:
            if len(rest) not in (1, 2):
                line = shown(" ".join([first, *rest]))
                raise rows.origin.error(f"the line {line} is not two nodes and a weight")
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
    origin = rows.origin
    limits.check_limit(origin.name, max(rows.size, columns.size), limits.MAX_MATRIX_NODES, "nodes")
    i, j = np.ogrid[: rows.size, : columns.size]
    filled = {"upperhalf": i <= j, "lowerhalf": i >= j}.get(form, True) & (diagonal | (i != j))
    lengths, words = filled.sum(axis=1), np.array(cells, dtype=object)
    expected = lengths.sum() + sum(axis.size for axis in (rows, columns) if axis.embedded)
    if len(cells) != expected:
        raise origin.error(f"it has {len(cells):,} entries, and its header promises {expected:,}")
    of_row, of_column = list(range(rows.size)), list(range(columns.size))
    if columns.embedded:
        of_column, words = list(map(columns.position, words[: columns.size])), words[columns.size :]
    if rows.embedded:
        starts = np.append(0, (lengths + 1).cumsum()[:-1])
        of_row, words = list(map(rows.position, words[starts])), np.delete(words, starts)
    if len(set(of_row)) < rows.size or len(set(of_column)) < columns.size:
        raise origin.error("two of its rows, or two of its columns, have the same label")
    listed, values = np.zeros(filled.shape), np.zeros(filled.shape)
    listed[filled] = weights_of_cells(words, lambda _: origin.name, origin)
    values[np.ix_(of_row, of_column)] = (
        np.where(filled, listed, listed.T) if "half" in form else listed
    )
    return values


def _named(values: np.ndarray, rows: list[str], columns: list[str], origin: Origin) -> NamedMatrix:
    of_rows, of_columns = ([name.casefold() for name in side] for side in (rows, columns))
    if sorted(rows) == sorted(columns):  # two nodes may differ only in case
        of_rows, of_columns = rows, columns
    if sorted(of_rows) != sorted(of_columns) or origin.options.layout == "two-mode":
        return NamedMatrix("two-mode UCINET DL", sparse.csr_array(values), rows, columns)
    rank_of_row = np.argsort(np.argsort(of_rows, kind="stable"))
    column_of_row = np.argsort(of_columns, kind="stable")[rank_of_row]
    return NamedMatrix("UCINET DL", sparse.csr_array(values[:, column_of_row]), rows)
