"""The result as data on the network's nodes, for NetworkX and for GraphML alike."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from masked_symnmf.communities.results.census import Census
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.network.attributes import Description
from masked_symnmf.network.mask import observed_partners, surveyed_nodes
from masked_symnmf.network.network import Network
from masked_symnmf.view import positions

_NEVER_THE_INPUTS = ("name", "community", "confidence")
_POINTS = 20  # to a unit of the drawing, since other programs draw a node about that wide


def measures(solution: Solution, with_stability: bool) -> dict[str, pd.Series]:
    """What is known of each node besides its community, with a gap where that says nothing."""
    placed = solution.labels >= 0
    columns = {"confidence": pd.Series(solution.confidence, dtype=float).where(placed)}
    if with_stability:
        columns["stability"] = pd.Series(solution.stability.of_nodes).where(placed)
    return columns | observation(solution.network)


def observation(network: Network) -> dict[str, pd.Series]:
    mask, columns = network.matrix.mask, {}
    if network.answers is None and (surveyed := surveyed_nodes(mask)) is not None:
        columns["surveyed"] = pd.Series(surveyed)
    return columns | {"share_observed": pd.Series(observed_partners(mask) / max(mask.n - 1, 1))}


def node_data(
    solution: Solution, description: Description, with_stability: bool
) -> dict[Any, list[Any]]:
    """Under each title, a plain value or None for each node. Ours first, and then the input's.

    Where both have a title, one of them gets a word in front.
    """
    labels, names = solution.labels, solution.network.names
    ours = {"community": _numbers(labels)} | measures(solution, with_stability)
    if solution.network.known:
        ours["community_label"] = pd.Series([*solution.label_names, None], dtype=object).take(
            labels
        )
    ours |= {f"level_{at + 1}": _numbers(level) for at, level in enumerate(solution.levels)}
    points = _POINTS * positions.of_nodes(Census.of(solution.network.matrix, labels))
    ours |= {"x": pd.Series(points[:, 0].round(1)), "y": pd.Series(points[:, 1].round(1))}

    theirs = dict(description.columns)
    if "name" in theirs and all(
        str(a) == str(b) for a, b in zip(names, theirs["name"], strict=True)
    ):
        del theirs["name"]
    taken = {*_NEVER_THE_INPUTS, *ours, *theirs}

    def marked(title: str, mark: str) -> str:
        return marked(mark + title, mark) if title in taken else title

    data = {}
    for title, column in ours.items():
        gives_way = title in theirs and title not in _NEVER_THE_INPUTS
        data[marked(title, "found_") if gives_way else title] = _plain(column)
    for title, column in theirs.items():
        data[marked(title, "input_") if title in _NEVER_THE_INPUTS else title] = _plain(column)
    return data


def to_networkx(solution: Solution, description: Description, with_stability: bool) -> nx.Graph:
    names, data = solution.network.names, node_data(solution, description, with_stability)
    graph = nx.Graph()
    graph.add_nodes_from(
        (name, {title: values[at] for title, values in data.items() if values[at] is not None})
        for at, name in enumerate(names)
    )
    edges = sparse.triu(solution.network.matrix.adjacency, 1, format="coo")
    ends = ([names[node] for node in side.tolist()] for side in edges.coords)
    graph.add_weighted_edges_from(zip(*ends, edges.data.tolist(), strict=True))
    return graph


def _numbers(labels: np.ndarray) -> pd.Series:
    return pd.Series(labels, dtype=object).where(labels >= 0)


def _plain(column: pd.Series) -> list[Any]:
    return [
        None if is_gap else value.item() if isinstance(value, np.generic) else value
        for value, is_gap in zip(column.tolist(), column.isna().tolist(), strict=True)
    ]
