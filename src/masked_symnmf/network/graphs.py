"""Networks as Python holds them: matrices, NetworkX and igraph graphs, and pandas tables."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.network.listing import Listing
from masked_symnmf.network.mask import as_mask
from masked_symnmf.network.named import Observation, add_mentioned_nodes, assemble, sort_nodes
from masked_symnmf.network.observed import ObservedNetwork, observe
from masked_symnmf.network.vocabulary import end_columns, weight_columns
from masked_symnmf.network.wording import examples, shown


def as_network(
    X: Any,
    mask: Any = None,
    *,
    surveyed: Any = None,
    unknown_pairs: Any = None,
    observed_pairs: Any = None,
    groups: Any = None,
) -> tuple[ObservedNetwork, list[Any] | None]:
    """The observed part of X, and its node names (None for a plain matrix).

    Graphs and labelled matrices keep their node order; the nodes of an edge table are sorted.
    Reversed and parallel edges become one edge with the largest weight, and a NaN weight is an
    unknown pair. `mask` goes by position and hides whatever lies outside it. The other arguments
    go by name and state facts, so an edge outside them is an error.
    """
    observation = Observation(
        surveyed=_node_list(surveyed),
        unknown_pairs=_pair_list(unknown_pairs, "unknown_pairs"),
        observed_pairs=_pair_list(observed_pairs, "observed_pairs"),
        groups=_group_map(groups),
    )
    named = True
    if _is_instance(X, "networkx", "Graph"):
        listing = from_networkx(X)
    elif _is_instance(X, "igraph", "Graph"):
        listing = _from_igraph(X)
    elif _is_instance(X, "pandas", "DataFrame") and not _is_adjacency(X):
        listing = _from_edge_table(X)
        add_mentioned_nodes(listing, observation)
        sort_nodes(listing)
    else:
        names = None
        if named := _is_instance(X, "pandas", "DataFrame"):
            names = (X.index if _has_row_names(X) else X.columns).tolist()
            X = _in_order(X, names, "X").to_numpy(na_value=np.nan)
        network = observe(X, _aligned(mask, names))
        if not observation.mentions():
            return network, names
        edges, mask = network.adjacency.tocoo(), network.mask
        listing = Listing(
            names or list(range(network.n)), np.column_stack(edges.coords), edges.data
        )

    _check_names(listing.names, observation)
    mask = as_mask(_aligned(mask, listing.names), len(listing.names))
    seen = mask.observes(listing.pairs)
    listing.pairs = listing.pairs[seen]
    listing.weights = None if listing.weights is None else listing.weights[seen]
    _check_weights(listing)
    network = assemble(listing, observation, loops=True).network
    return observe(network.adjacency, network.mask & mask), listing.names if named else None


def from_networkx(graph: Any, weight: str = "weight") -> Listing:
    position = {node: index for index, node in enumerate(graph)}
    edges = list(graph.edges(data=weight, default=1))
    pairs = np.array([(position[u], position[v]) for u, v, _ in edges], dtype=np.int32)
    return Listing(list(position), pairs.reshape(-1, 2), _numbers([edge[2] for edge in edges]))


def _from_igraph(graph: Any) -> Listing:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else list(range(graph.vcount()))
    weights = None
    if "weight" in graph.es.attributes():  # igraph holds None where none was set
        weights = _numbers([1 if weight is None else weight for weight in graph.es["weight"]])
    return Listing(names, np.array(graph.get_edgelist(), dtype=np.int32).reshape(-1, 2), weights)


def _from_edge_table(table: Any) -> Listing:
    titles = table.columns.tolist()
    if len(titles) < 2 or table.empty:
        raise InputError(f"an edge table needs two columns and a row, got shape {table.shape}")
    ends = end_columns(titles) or (0, 1)
    candidates = [2] if titles == [0, 1, 2] else weight_columns(titles, ends)
    others = table.drop(columns=[titles[end] for end in ends]).select_dtypes(["number", "bool"])
    if len(candidates) > 1 or (not candidates and len(others.columns)):
        raise InputError(
            f"cannot tell whether the edge table has weights in {examples(others.columns)}: "
            "call its columns source, target and weight, or pass only the two columns of nodes"
        )
    codes, names = sys.modules["pandas"].factorize(
        table.iloc[:, list(ends)].astype(object).to_numpy().ravel()
    )
    if (codes < 0).any():
        raise InputError(f"row {shown(table.index[codes.argmin() // 2])} of the edges lacks a node")
    weights = None
    if candidates:
        weights = _numbers(table.iloc[:, candidates[0]].astype(object).to_numpy(na_value=np.nan))
    return Listing(names.tolist(), codes.reshape(-1, 2), weights)


def _is_instance(value: Any, module: str, name: str) -> bool:
    """Whoever holds such an object has imported its library, so there is no need to."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _has_row_names(frame: Any) -> bool:
    return frame.index.tolist() != list(range(len(frame))) or (
        set(map(str, frame.index)) == set(map(str, frame.columns))
    )


def _is_adjacency(frame: Any) -> bool:
    n = len(frame)
    if frame.shape != (n, n):
        return False
    if frame.columns.tolist() == list(range(n)) and n <= 3:  # or two or three unnamed edges
        return bool(frame.reset_index(drop=True).equals(frame.T))
    if set(map(str, frame.index)) == set(map(str, frame.columns)):
        return True
    numeric = frame.select_dtypes(["number", "bool"]).shape == frame.shape
    return numeric and n > 2 and end_columns(frame.columns.tolist()) is None


def _in_order(frame: Any, names: list[Any], what: str) -> Any:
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


def _aligned(mask: Any, names: list[Any] | None) -> Any:
    if names is not None and _is_instance(mask, "pandas", "DataFrame"):
        return _in_order(mask, names, "the mask").to_numpy()
    return mask


def _numbers(values: Any) -> np.ndarray:
    try:
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"edge weights must be numbers: {error}") from error


def _check_weights(listing: Listing) -> None:
    if listing.weights is not None:
        bad = np.flatnonzero((listing.weights < 0) | np.isinf(listing.weights))
        if len(bad):
            raise InputError(
                f"the pair {listing.pair_name(listing.pairs[bad[0]])} has the weight "
                f"{listing.weights[bad[0]]:g}, and weights must be finite and not negative"
            )


def _check_names(names: list[Any], observation: Observation) -> None:
    distinct = set(names)
    if not names:
        raise InputError("the graph has no nodes")
    if len(distinct) < len(names):
        raise InputError("two nodes of the graph have the same name")
    for part, mentioned in observation.mentions().items():
        if strangers := [name for name in mentioned if name not in distinct]:
            raise InputError(
                f"`{part}` names {examples(strangers)}, but the network has no such node; "
                f"its nodes are {examples(names)}"
            )


def _plain(values: Any, name: str) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"`{name}` must be a collection, got {shown(values)}")
    if _is_instance(values, "pandas", "DataFrame"):
        return list(values.itertuples(index=False, name=None))  # type: ignore[attr-defined]
    return values.tolist() if hasattr(values, "tolist") else list(values)


def _node_list(nodes: Any) -> list[Any] | None:
    if nodes is None:
        return None
    if _is_instance(nodes, "pandas", "DataFrame"):
        if nodes.shape[1] != 1:
            raise InputError("`surveyed` has several columns: pass the one with the nodes")
        nodes = nodes.iloc[:, 0]
    listed = _plain(nodes, "surveyed")
    if any(isinstance(node, bool | np.bool_ | list) for node in listed):
        raise InputError("`surveyed` must list node names; for booleans use Mask.surveyed")
    return listed


def _pair_list(pairs: Any, name: str) -> list[Any] | None:
    if pairs is None:
        return None
    listed = [_plain(pair, f"a pair of {name}") for pair in _plain(pairs, name)]
    if odd := [pair for pair in listed if len(pair) != 2]:
        raise InputError(f"`{name}` must hold pairs of nodes, got {examples(odd)}")
    return listed


def _group_map(groups: Any) -> Mapping[Any, Any] | None:
    if groups is None:
        return None
    if isinstance(groups, Sequence | np.ndarray) or not hasattr(groups, "keys"):
        raise InputError("`groups` must map each node to its group; for a list use Mask.groups")
    if _is_instance(groups, "pandas", "DataFrame"):
        raise InputError("`groups` must be a dict or a Series by node, not a DataFrame")
    return dict(groups.items())
