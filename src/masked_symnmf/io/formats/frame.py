"""A pandas frame as one more table, so that it is read as its file would be."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import as_text, is_integer
from masked_symnmf.io.source import Source
from masked_symnmf.io.table import Bulk, PairColumns, Row, Table
from masked_symnmf.io.vocabulary import end_columns
from masked_symnmf.network.wording import shown

BULK_ROWS = 5_000
_FIRST_LINE = 2  # of the data, below the titles
_UNTITLED = re.compile(r"Unnamed: \d+")


class FrameTable(Table):
    def __init__(self, frame: pd.DataFrame, source: Source) -> None:
        super().__init__(source, "a frame")
        self.has_header = frame.columns.tolist() != list(range(frame.shape[1]))
        self.first_number = int(self.has_header)  # untitled columns keep pandas' numbers
        self._labels = frame.index
        self._originals: dict[str, Any] = {}
        self._twins: dict[str, Any] = {}
        titles = frame.columns.tolist()
        if self.has_header and _index_is_data(frame):
            titles = [*frame.index.names, *titles]
            frame = frame.set_axis(range(frame.shape[1]), axis=1).reset_index(allow_duplicates=True)
        self._frame, self._titles = frame, titles

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        first_line = max(first_line, self.source.options.skip_rows + 1)
        if self.has_header and first_line < _FIRST_LINE:
            titles = ["" if _UNTITLED.fullmatch(str(t)) else as_text(t) for t in self._titles]
            yield from [Row(1, titles)] if any(titles) else []
        start = max(first_line - _FIRST_LINE, 0)
        for top in range(start, len(self._frame), BULK_ROWS):
            chunk = self._frame.iloc[top : top + BULK_ROWS].to_numpy(dtype=object, na_value=None)
            for line, values in enumerate(chunk.tolist(), top + _FIRST_LINE):
                if any(cells := list(map(self._text, values))):
                    yield Row(line, cells)

    def in_bulk(self, body: Body, columns: PairColumns) -> Bulk | None:
        start, end = body.sample[0].line - _FIRST_LINE, len(self._frame) - 1
        if start < 0 or end - start < BULK_ROWS:
            return None
        block, weights = self._frame.iloc[start:end], None
        try:
            if columns.weight is not None:
                numbers = block.iloc[:, [columns.weight]].select_dtypes(["number", "bool"])
                weights = numbers.iloc[:, 0].to_numpy(dtype=np.float64, na_value=np.nan)
            ends = [pd.factorize(block.iloc[:, at], use_na_sentinel=False) for at in columns[:2]]
        except (IndexError, TypeError):  # weights in words, or lists of names
            return None
        names: dict[str, int] = {}
        pairs = np.empty((len(block), 2), dtype=np.int32)
        for side, (codes, values) in enumerate(ends):
            texts = map(self._text, values.to_numpy(dtype=object, na_value=None).tolist())
            pairs[:, side] = np.array([names.setdefault(text, len(names)) for text in texts])[codes]
        return Bulk(list(names), pairs, weights, self.rows(end + _FIRST_LINE))

    def nodes(self, texts: list[str]) -> list[Any]:
        if twins := [text for text in texts if text in self._twins] if self._twins else []:
            one, other = self._originals[twins[0]], self._twins[twins[0]]
            self.source.doubt(f"{shown(one)} and {shown(other)} were taken for the same node")
            self._twins.clear()
        nodes = [self._originals.get(text, text) for text in texts]
        nodes = [text if isinstance(n, str) else n for n, text in zip(nodes, texts, strict=True)]
        if any(isinstance(node, int) for node in nodes):  # then so are those named in a title
            return [int(n) if isinstance(n, str) and is_integer(n) else n for n in nodes]
        return nodes

    def place(self, line: int) -> str:
        if line < _FIRST_LINE:
            return f"the titles of {self.source.name}"
        (label,) = islice(self._labels[line - _FIRST_LINE :].tolist(), 1)
        return f"{self.source.name}, row {shown(label)}"

    def _text(self, value: Any) -> str:
        """Also remembers the value, which `nodes` gives back."""
        if isinstance(value, list | set | np.ndarray):
            return "\n".join(map(self._text, value))
        text = as_text(value)
        if isinstance(value, float) and is_integer(text):
            value = int(text)
        first = self._originals.setdefault(text, value)
        if isinstance(value, str) and isinstance(first, str) and first != value:
            self._twins[text] = value
        return text


def _index_is_data(frame: pd.DataFrame) -> bool:
    """As after `index_col=0` or `groupby`; not the row numbers that filtering leaves."""
    titles = list(map(str, frame.columns))
    if end_columns(titles[:50]):
        return False
    if any(name is not None for name in frame.index.names):
        return frame.shape[1] != 2 or frame.index.nlevels > 1 or not _shares_names(frame)
    if len(titles) <= 2:
        return len(titles) == 1 and not pd.api.types.is_integer_dtype(frame.index)
    numbers = {title.removeprefix("X") for title in titles}
    is_roster = numbers.issuperset(map(str, frame.index[:50]))
    return is_roster or (
        not pd.api.types.is_integer_dtype(frame.index) and not _shares_names(frame)
    )


def _shares_names(frame: pd.DataFrame) -> bool:
    """Whether the first two columns are the ends of edges, with no help from the index."""
    first, second = (set(map(str, frame.iloc[:1000, at].dropna())) for at in (0, 1))
    is_named = (first | second) & set(map(str, frame.index[:1000]))
    return bool((first & second) - {"0", "1", "0.0", "1.0"}) and not is_named
