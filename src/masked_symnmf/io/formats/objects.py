"""Networks as Python holds them: arrays, frames, and NetworkX and igraph graphs."""

import sys
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.errors import InputError
from masked_symnmf.io.content import AttributedGraph, NamedMatrix
from masked_symnmf.io.formats.frame import FrameTable
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Table
from masked_symnmf.io.vocabulary import end_columns
from masked_symnmf.network.observed import sparse_copy
from masked_symnmf.network.wording import examples


def is_instance(value: Any, module: str, name: str) -> bool:
    """Whoever holds such an object has imported its library, so there is no need to."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def is_frame(value: Any) -> bool:
    return isinstance(value, pd.DataFrame)


def read(given: Any, origin: Origin) -> Table | NamedMatrix | AttributedGraph:
    if is_instance(given, "networkx", "Graph"):
        return AttributedGraph.from_networkx("a NetworkX graph", given, in_memory=True)
    if is_instance(given, "igraph", "Graph"):
        return _from_igraph(given)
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
    of_nodes, of_edges = (
        {key: all_[key] for key in all_.attributes()} for all_ in (graph.vs, graph.es)
    )
    ids = of_nodes.get("name", list(range(graph.vcount())))
    pairs = np.array(graph.get_edgelist(), dtype=np.int32).reshape(-1, 2)
    directed = graph.is_directed()
    return AttributedGraph(
        "an igraph graph", ids, pairs, of_nodes, of_edges, directed, in_memory=True
    )


def _has_row_names(frame: Any) -> bool:
    return frame.index.tolist() != list(range(len(frame))) or _labels_match(frame)


def _labels_match(frame: Any) -> bool:
    return set(map(str, frame.index)) == set(map(str, frame.columns))


def _numbers(frame: Any) -> np.ndarray:
    single = all(dtype == np.float32 for dtype in frame.dtypes)
    gaps = frame.isna().to_numpy()
    values = frame.to_numpy()
    return np.where(gaps, np.nan, values).astype(np.float32 if single else np.float64)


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
