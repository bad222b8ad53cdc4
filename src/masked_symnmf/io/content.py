"""What a format can hold besides a table: a matrix, or a graph with attributes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.io.cells import as_text
from masked_symnmf.network.mask import Mask

Attributes = dict[str, Any]  # for each key, a value or None for each node or edge


@dataclass
class NamedMatrix:
    description: str
    values: sparse.csr_array  # with its NaNs stored
    rows: list[Any] | None = None  # None numbers them from 1
    columns: list[Any] | None = None  # only if they are other things than the rows

    def hide_all_but(self, mask: Mask) -> None:
        self.values.data[~mask.observes(np.column_stack(self.values.tocoo().coords))] = 0
        self.values.eliminate_zeros()


@dataclass
class AttributedGraph:
    description: str
    ids: list[Any]
    pairs: np.ndarray  # m x 2 positions in `ids`
    of_nodes: Attributes = field(default_factory=dict)
    of_edges: Attributes = field(default_factory=dict)
    directed: bool = False
    name_keys: Sequence[str] = ()  # the attributes that may name the nodes better than the ids do
    in_memory: bool = False  # so that the ids are the user's own objects
    text: str = ""  # of the file, to find the line of a fault

    @classmethod
    def of(
        cls,
        description: str,
        nodes: Mapping[Any, Mapping[str, Any]],
        edges: Iterable[tuple[Any, Any, Mapping[str, Any]]],
        **details: Any,
    ) -> "AttributedGraph":
        """From the attributes of each node, and each edge's two ids and attributes."""
        position, listed = {node: at for at, node in enumerate(nodes)}, list(edges)
        pairs = np.array([(position[u], position[v]) for u, v, _ in listed], dtype=np.int32)
        of_nodes, of_edges = _by_key(list(nodes.values())), _by_key([edge[2] for edge in listed])
        return cls(description, list(position), pairs.reshape(-1, 2), of_nodes, of_edges, **details)

    @classmethod
    def from_networkx(cls, description: str, graph: Any, **details: Any) -> "AttributedGraph":
        edges = graph.edges(data=True)
        return cls.of(description, graph.nodes, edges, directed=graph.is_directed(), **details)

    def naming(self, stated: str | None = None) -> tuple[str, list[Any]]:
        """The first key that tells all nodes apart, or else "id", and the names that it gives."""
        for key in self.name_keys if stated is None else {stated} - {"id"}:
            names = list(map(as_text, self.of_nodes.get(key, [None])))
            if all(names) and len(set(names)) == len(names):
                return key, names
        return "id", self.ids if self.in_memory else list(map(as_text, self.ids))


def two_mode_names(
    rows: list[Any], columns: list[Any], kinds: list[str] | None = None
) -> list[Any]:
    """Both sets of names in one list. If they share a name, each gets its kind in front."""
    if set(map(str, rows)).isdisjoint(map(str, columns)):
        return [*rows, *columns]
    of_rows, of_columns = kinds or ("row", "column")
    return [f"{of_rows} {name}" for name in rows] + [f"{of_columns} {name}" for name in columns]


def numbered(count: int) -> list[str]:
    return list(map(str, range(1, count + 1)))


def _by_key(items: list[Mapping[str, Any]]) -> Attributes:
    keys = dict.fromkeys(key for item in items for key in item)
    return {key: [item.get(key) for item in items] for key in keys}
