"""Networks as Python holds them: frames, arrays, and NetworkX and igraph graphs.

A frame is one more table, so that it is read as its file would be. Stata and Parquet give frames.
"""

import io
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import as_text, is_integer
from masked_symnmf.io.content import AttributedGraph, NamedMatrix
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Body, Bulk, Row, Table
from masked_symnmf.io.vocabulary import end_columns
from masked_symnmf.network.observed import sparse_copy
from masked_symnmf.network.wording import examples, shown

BULK_ROWS = 5_000
_FIRST_LINE = 2  # of the data, below the titles
_UNTITLED = re.compile(r"Unnamed: \d+")


class FrameTable(Table):
    def __init__(self, frame: pd.DataFrame, origin: Origin, of_file: bool = False) -> None:
        super().__init__(origin)
        self.has_header = frame.columns.tolist() != list(range(frame.shape[1]))
        self.first_number = int(self.has_header)  # untitled columns keep pandas' numbers
        self._labels, self._of_file = frame.index, of_file
        titles = frame.columns.tolist()
        has_waves = origin.options.has_waves and origin.options.wave in frame.index.names
        if self.has_header and (has_waves or _index_is_data(frame)):
            titles = [*frame.index.names, *titles]
            frame = frame.set_axis(range(frame.shape[1]), axis=1).reset_index(allow_duplicates=True)
        self._frame, self._titles = frame, titles

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        first_line = max(first_line, self.origin.options.skip_rows + 1)
        if self.has_header and first_line < _FIRST_LINE:
            titles = ["" if _UNTITLED.fullmatch(str(t)) else as_text(t) for t in self._titles]
            yield from [Row(1, titles)] if any(titles) else []
        start = max(first_line - _FIRST_LINE, 0)
        for top in range(start, len(self._frame), BULK_ROWS):
            chunk = self._frame.iloc[top : top + BULK_ROWS].to_numpy(dtype=object, na_value=None)
            for line, values in enumerate(chunk.tolist(), top + _FIRST_LINE):
                if any(cells := list(map(_text, values))):
                    yield Row(line, cells)

    def in_bulk(
        self, body: Body, ends: Sequence[int], numbers: int | None, others: Sequence[int]
    ) -> Bulk | None:
        start, end = body.sample[0].line - _FIRST_LINE, len(self._frame) - 1
        if start < 0 or end - start < BULK_ROWS:
            return None
        block, weights, coded = self._frame.iloc[start:end], None, {}
        try:
            if numbers is not None and (block.dtypes.iloc[numbers].kind not in "biuf"):
                others = [*others, numbers]
            elif numbers is not None:
                weights = block.iloc[:, numbers].to_numpy(dtype=np.float64, na_value=np.nan)
            for at in (*ends, *others):
                codes, texts, _ = self._factorized(at)
                codes, used = pd.factorize(codes[start:end])
                coded[at] = [texts[code] for code in used.tolist()], codes
        except TypeError:  # lists of names
            return None
        names: dict[str, int] = {}
        pairs = np.empty((len(block), 2), dtype=np.int32)
        for side, (texts, codes) in enumerate(map(coded.__getitem__, ends)):
            pairs[:, side] = np.array([names.setdefault(text, len(names)) for text in texts])[codes]
        rest = self.rows(end + _FIRST_LINE)
        return Bulk(list(names), pairs, weights, {at: coded[at] for at in others}, rest)

    def nodes(self, texts: list[str], columns: Sequence[int]) -> list[Any]:
        """The frame's own values. Beside integers, those named in a title are integers too."""
        own, twins = dict[str, Any](), []
        if self.settled_line and not self.has_header:  # a row of titles made text of some columns
            for value in self._frame.iloc[: len(self.head)].to_numpy(object).flat:
                own.setdefault(as_text(value), value)
        for at in () if self._of_file else columns:
            try:
                _, found, values = self._factorized(at)
            except TypeError:  # lists of names
                values = self._frame.iloc[:, at].explode().tolist()
                found = list(map(as_text, values))
            for text, value in zip(found, values, strict=True):
                first = own.setdefault(text, value)
                if text and type(first) is type(value) is str and first != value:
                    twins.append(f"{shown(first)} and {shown(value)} were taken for the same node")
        for note in twins[:1]:
            self.origin.doubt(note)
        nodes = {text: text if isinstance(own.get(text, ""), str) else own[text] for text in texts}
        if any(isinstance(node, int | float) and is_integer(text) for text, node in nodes.items()):
            nodes |= {text: int(text) for text in texts if is_integer(text)}
        return [nodes[text] for text in texts]

    def stated_order(self, column: int) -> list[str]:
        kind = self._frame.dtypes.iloc[column]
        return list(map(as_text, kind.categories)) if getattr(kind, "ordered", False) else []

    def _factorized(self, at: int) -> tuple[np.ndarray, list[str], list[Any]]:
        """Each row's place among a column's distinct values, their texts, and the values."""
        if at not in self.passes:
            codes, distinct = pd.factorize(self._frame.iloc[:, at], use_na_sentinel=False)
            values = distinct.to_numpy(object, na_value=None).tolist()
            self.passes[at] = codes, list(map(as_text, values)), values
        return self.passes[at]

    def place(self, line: int) -> str:
        if line < _FIRST_LINE:
            return f"the titles of {self.origin.name}"
        return f"{self.origin.name}, row {shown(self._labels.tolist()[line - _FIRST_LINE])}"


def is_frame(value: Any) -> bool:
    return isinstance(value, pd.DataFrame)


def is_network(value: Any) -> bool:
    """A frame, a matrix or a graph, as against one row of a matrix."""
    return getattr(value, "ndim", 0) == 2 or hasattr(value, "is_directed")


def read_stata(data: bytes, origin: Origin) -> FrameTable:
    limits.check_limit(origin.name, len(data), limits.MAX_MARKUP_BYTES, "bytes")
    with parsing("Stata data", origin):
        try:
            frame = pd.read_stata(io.BytesIO(data))
        except ValueError:  # two codes share a label
            frame = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
    return FrameTable(frame, origin, of_file=True)


def read_parquet(data: bytes, origin: Origin) -> FrameTable:
    try:
        from pyarrow import parquet
    except ImportError:
        raise origin.error("to read Parquet, install pyarrow; or save it as CSV") from None
    with parsing("Parquet", origin):
        facts = parquet.read_metadata(io.BytesIO(data))
        size = sum(facts.row_group(at).total_byte_size for at in range(facts.num_row_groups))
        size = max(size, facts.num_rows * facts.num_columns)  # a run of one value takes no room
        limits.check_expansion(origin.name, size, len(data))
        limits.check_limit(origin.name, size, limits.MAX_BYTES, "bytes unpacked")
        limits.check_limit(origin.name, facts.num_rows, limits.MAX_LINES, "rows")
        file = parquet.ParquetFile(io.BytesIO(data), read_dictionary=facts.schema.names)
        return FrameTable(file.read().to_pandas(), origin, of_file=True)


def _text(value: Any) -> str:
    is_list = isinstance(value, list | set | np.ndarray)
    return "\n".join(map(_text, value)) if is_list else as_text(value)


def _index_is_data(frame: pd.DataFrame) -> bool:
    """As after `index_col=0` or `groupby`; not the row numbers that filtering leaves."""
    titles = list(map(str, frame.columns))
    if end_columns(titles[:50]):
        return False
    if any(name is not None for name in frame.index.names):
        return frame.shape[1] != 2 or frame.index.nlevels > 1 or not _shares_names(frame)
    has_labels = not pd.api.types.is_integer_dtype(frame.index)
    if len(titles) <= 2:
        return len(titles) == 1 and has_labels
    is_roster = {title.removeprefix("X") for title in titles} >= set(map(str, frame.index[:50]))
    return is_roster or (has_labels and not _shares_names(frame))


def _shares_names(frame: pd.DataFrame) -> bool:
    """Whether the first two columns are the ends of edges, with no help from the index."""
    first, second = (set(map(str, frame.iloc[:1000, at].dropna())) for at in (0, 1))
    is_named = (first | second) & set(map(str, frame.index[:1000]))
    return bool((first & second) - {"0", "1", "0.0", "1.0"}) and not is_named


def _is_graph_of(library: str, value: Any) -> bool:
    """Whoever holds such an object has imported its library, so there is no need to."""
    return library in sys.modules and isinstance(value, sys.modules[library].Graph)


def read(given: Any, origin: Origin) -> Table | NamedMatrix | AttributedGraph:
    if _is_graph_of("networkx", given):
        return AttributedGraph.from_networkx("a NetworkX graph", given, in_memory=True)
    if _is_graph_of("igraph", given):
        return replace(_from_igraph(given), in_memory=True)
    layout = origin.options.layout
    if not is_frame(given) and layout in (None, "matrix", "two-mode"):
        values = sparse_copy(given, square=layout != "two-mode")
        return NamedMatrix("a matrix", values, list(range(values.shape[0])))

    frame = given if is_frame(given) else pd.DataFrame(given)
    if frame.empty:
        raise InputError(f"{origin.name} is empty: its shape is {frame.shape}")
    if origin.role == "edges" and layout in (None, "matrix") and _is_adjacency(frame):
        names = (frame.index if _has_row_names(frame) else frame.columns).tolist()
        if _has_row_names(frame) and not _labels_match(frame):
            origin.doubt("the rows and columns of X have other names, and were matched by position")
        else:
            frame = in_order(frame, names, "X")
        return NamedMatrix("a matrix", sparse_copy(_numbers(frame)), names)
    return FrameTable(frame, origin)


def in_order(frame: Any, names: list[Any], what: str) -> Any:
    """Rows and columns in the order of `names`, matched as text as `read_csv` leaves them."""
    wanted = list(map(str, names))
    rows = frame.index if _has_row_names(frame) else frame.columns
    order = []
    for labels in (rows, frame.columns):
        position = {str(label): index for index, label in enumerate(labels)}
        if len(position) < len(labels):
            raise InputError(f"{what} names {examples(labels[labels.duplicated()])} twice")
        if odd := sorted(position.keys() ^ set(wanted)):
            raise InputError(f"the rows and columns of {what} must name each node: {examples(odd)}")
        order.append([position[name] for name in wanted])
    return frame.iloc[order[0], order[1]]


def _from_igraph(graph: Any) -> AttributedGraph:
    data = [{key: items[key] for key in items.attributes()} for items in (graph.vs, graph.es)]
    ids = data[0].get("name", list(range(graph.vcount())))
    pairs = np.array(graph.get_edgelist(), dtype=np.int32).reshape(-1, 2)
    return AttributedGraph("an igraph graph", ids, pairs, data[0], data[1], graph.is_directed())


def _has_row_names(frame: Any) -> bool:
    return frame.index.tolist() != list(range(len(frame))) or _labels_match(frame)


def _labels_match(frame: Any) -> bool:
    return set(map(str, frame.index)) == set(map(str, frame.columns))


def _numbers(frame: Any) -> np.ndarray:
    single = all(dtype == np.float32 for dtype in frame.dtypes)
    return np.where(frame.isna(), np.nan, frame).astype(np.float32 if single else np.float64)


def _is_adjacency(frame: Any) -> bool:
    """A square of numbers that needs no guess. It keeps its order; any other frame is a table."""
    n = len(frame)
    if frame.shape != (n, n):
        return False
    try:
        values = _numbers(frame)
    except (TypeError, ValueError):
        return False
    gaps, is_symmetric = np.isnan(values), np.allclose(values, values.T, equal_nan=True)
    if gaps.any() and (values[~gaps] == 1).all():
        return False  # ticks
    if frame.columns.tolist() == list(range(n)) and n <= 3:  # or two or three unnamed edges
        return bool(is_symmetric)
    if _has_row_names(frame) and not _labels_match(frame):
        return n > 2 and bool(is_symmetric)
    has_ends = end_columns(list(map(str, frame.columns[:50])))
    is_hollow = not np.nan_to_num(values.diagonal()).any()
    return _labels_match(frame) or (n > 2 and not has_ends and bool(is_symmetric or is_hollow))
