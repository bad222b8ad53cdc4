"""The nodes' attributes, from a table, a graph, a frame or a matrix."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from masked_symnmf.io.cells import as_text, is_missing, lookalikes, readings
from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.formats import open_list
from masked_symnmf.io.lists.nodes import rows_with_nodes, with_node_column
from masked_symnmf.io.origin import Origin
from masked_symnmf.network.attributes import Attributes, Description
from masked_symnmf.network.wording import counted, examples, shown

_RARE = 0.2  # a column with no more nonzeros than this share, and none negative, holds counts
_MOST_CODES = 50  # so few whole numbers may stand for categories


def frame_of_file(path: Any, origin: Origin) -> pd.DataFrame:
    """A row for each line, indexed by the name of its node. Columns of numbers are floats."""
    wanted = origin.options.attribute_columns
    if isinstance(content := open_list(path, origin), AttributedGraph):
        named_by, names = content.naming()
        texts = pd.DataFrame(content.of_nodes, names).drop(columns=named_by, errors="ignore")
        if absent := sorted(set(wanted or ()) - set(texts)):
            raise origin.error(f"it has no node attribute {examples(absent)}")
        texts = texts[list(wanted or texts)].map(as_text)
    else:
        body, at = with_node_column(content, has_values=True)
        origin.say(f"the nodes of {origin.name} are in column {body.names_of(at)}")
        rows = rows_with_nodes(body, at, at + 1)
        others = [other for other in range(body.width) if other != at]
        taken = body.stated("attribute_columns") or others
        cells = {body.key(other): [row.cell(other) for row in rows] for other in taken}
        texts = pd.DataFrame(cells, [row.cells[at] for row in rows], dtype=object)
    columns = {title: _typed(column, origin) for title, column in texts.items()}
    return pd.DataFrame(columns, texts.index)


def _typed(column: pd.Series, origin: Origin) -> np.ndarray:
    codes, texts = pd.factorize(column)
    values = list(map(readings, texts))
    for style in ("point", "comma"):
        if all(style in value for value in values):
            return np.array([value[style] for value in values])[codes]
    words = [text for text, value in zip(texts, values, strict=True) if not value]
    if 2 * len(words) < len(texts) - 1:
        odd = examples(words) or "numbers in two styles"
        origin.doubt(f"{shown(column.name)} in {origin.name} is read as categories: it has {odd}")
    return np.array([None if is_missing(text) else text for text in texts], object)[codes]


def of_frame(frame: pd.DataFrame, n: int, origin: Origin) -> Attributes:
    """The frame's index holds each row's position among the n nodes."""
    if not frame.index.is_unique:
        return _of_long_list(frame, n, origin)
    numbers, counts, kinds, given = [], [], [], {}
    for title, column in frame.reindex(range(n)).items():
        given[title] = _evened(column) if pd.api.types.is_string_dtype(column.dropna()) else column
        if pd.api.types.is_datetime64_any_dtype(column):
            column = (column - column.min()).dt.total_seconds()
        column = column.infer_objects()
        is_numeric = pd.api.types.is_numeric_dtype(column)
        values = column.to_numpy(float, na_value=np.nan) if is_numeric else np.empty(0)
        kind = _kind(values, title, origin) if is_numeric else "categories"
        if kind in ("numbers", "codes"):
            numbers.append(values)
        if kind in ("categories", "codes"):
            counts.append(_indicators(np.arange(n), column, np.ones(n), n, origin)[0])
        if kind == "counts":
            counts.append(sparse.csc_array(np.nan_to_num(values)[:, None]))
        kinds.append((title, "numbers" if kind == "codes" else kind))
    for kind in dict.fromkeys(kind for _, kind in kinds):
        titles = [title for title, its_kind in kinds if its_kind == kind]
        verb = "ignored" if kind == "ids" else "read"
        listed = f"{counted(len(titles), 'column')} of {origin.name}"
        origin.say(f"{verb} {listed} as {kind}: {examples(titles, 9)}")
    wide = sparse.hstack([sparse.csc_array((n, 0)), *counts], format="csr")
    return Attributes(np.reshape(numbers, (-1, n)).T, wide, Description.of_columns(given, n))


def of_matrix(matrix: Any, n: int, origin: Origin) -> Attributes:
    """A row for each node, in their order."""
    if not sparse.issparse(matrix):
        matrix = matrix if isinstance(matrix, np.ndarray) else np.array(matrix, object)
    if matrix.ndim not in (1, 2) or matrix.shape[0] != n:
        raise origin.error(f"it needs a row for each of the {n:,} nodes, but is {matrix.shape}")
    if not sparse.issparse(matrix):
        return of_frame(pd.DataFrame(matrix), n, origin)
    by_column = sparse.csc_array(matrix.reshape(n, -1), dtype=float)
    is_odd = ~(by_column.data >= 0) | np.isinf(by_column.data)
    is_counts = np.diff(by_column.indptr) <= _RARE * n
    is_counts[by_column.tocoo().col[is_odd]] = False
    dense = pd.DataFrame(by_column[:, ~is_counts].toarray(), columns=np.flatnonzero(~is_counts))
    numbers, counts, _ = of_frame(dense, n, origin)
    words = [f"column {at} > 0" for at in np.flatnonzero(is_counts)]
    rare = by_column[:, is_counts].tocsr()
    description = Description(dict(dense.items()), words, rare)
    return Attributes(numbers, sparse.hstack([counts, rare], format="csr"), description)


def _kind(values: np.ndarray, title: object, origin: Origin) -> str:
    given = values[~np.isnan(values)]
    if np.isinf(given).any():
        raise origin.error(f"column {shown(title)} has an infinite value; a gap is NaN or blank")
    if np.count_nonzero(given) <= _RARE * len(given) and not (given < 0).any():
        return "counts"
    if (given % 1).any():
        return "numbers"
    distinct = len(np.unique(given))
    if distinct == len(given) == np.ptp(given) + 1:
        return "ids"
    return "codes" if 2 < distinct <= _MOST_CODES else "numbers"


def _of_long_list(frame: pd.DataFrame, n: int, origin: Origin) -> Attributes:
    """Lines of `node, word` or `node, word, count`."""
    times = frame.iloc[:, -1] if frame.shape[1] == 2 else pd.Series(np.ones(len(frame)))
    are_counts = pd.api.types.is_numeric_dtype(times) and times.between(0, np.inf, "left").all()
    if frame.shape[1] > 2 or not are_counts:
        raise origin.error(
            "a node has several rows. That is only read in a list of node, word and maybe count"
        )
    origin.say(f"read {origin.name} as each node's counts of {shown(frame.columns[0])}")
    nodes, values = frame.index.to_numpy(), frame.iloc[:, 0]
    by_column, words = _indicators(nodes, values, times.to_numpy(float), n, origin)
    counts, titled = by_column.tocsr(), [f"{values.name} = {word}" for word in words]
    return Attributes(np.empty((n, 0)), counts, Description({}, titled, counts))


def _indicators(
    rows: np.ndarray, values: pd.Series, times: np.ndarray, n: int, origin: Origin
) -> tuple[sparse.csc_array, pd.Index]:
    """Nodes by the distinct values, and those values."""
    codes, distinct = pd.factorize(_evened(values))
    if twins := lookalikes(distinct.tolist(), f"values of {shown(values.name)} in {origin.name}"):
        origin.doubt(twins)
    given = codes >= 0
    places = rows[given], codes[given]
    return sparse.csc_array((times[given], places), (n, len(distinct))), distinct


def _evened(values: pd.Series) -> pd.Series:
    return values.map(lambda value: " ".join(as_text(value).split()) or None, "ignore")
