"""The network with its communities, for Gephi or Cytoscape."""

from collections.abc import Mapping
from typing import Any, BinaryIO
from xml.sax.saxutils import escape, quoteattr

from scipy import sparse

from masked_symnmf.cli.outputs import Writer, as_utf8, legal
from masked_symnmf.network.network import Network

_OWN_IDS = ("name", "community", "confidence", "x", "y")  # some programs go by a key's id


def graphml(network: Network, node_data: Mapping[Any, list[Any]]) -> Writer:
    """Written line by line: NetworkX would hold a large graph in memory twice over."""
    columns = {"name": list(network.names), **node_data}
    columns["confidence"] = [sure and round(sure, 4) for sure in columns["confidence"]]
    keys = [title if title in _OWN_IDS else f"d{at}" for at, title in enumerate(columns)]

    def write(file: BinaryIO) -> None:
        ids = list(map(quoteattr, network.names))
        edges = sparse.triu(network.matrix.adjacency, format="coo")
        with as_utf8(file) as text:
            text.write('<?xml version="1.0" encoding="UTF-8"?>\n')
            text.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
            for key, (title, values) in zip(keys, columns.items(), strict=True):
                name = quoteattr(legal(str(title)))
                kind = "int" if title == "community" else _type(values)
                text.write(f'<key id="{key}" for="node" attr.name={name} attr.type="{kind}"/>\n')
            text.write('<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n')
            text.write('<graph edgedefault="undirected">\n')
            for node, *values in zip(ids, *columns.values(), strict=True):
                text.write(f"<node id={node}>{''.join(map(_data, keys, values))}</node>\n")
            for i, j, weight in zip(edges.row, edges.col, edges.data, strict=True):
                inside = f'<data key="weight">{weight}</data>'
                text.write(f"<edge source={ids[i]} target={ids[j]}>{inside}</edge>\n")
            text.write("</graph>\n</graphml>\n")

    return write


def _type(values: list[Any]) -> str:
    kinds = {type(value) for value in values if value is not None}
    if kinds == {bool}:
        return "boolean"
    return "long" if kinds == {int} else "double" if kinds <= {int, float} else "string"


def _data(key: str, value: Any) -> str:
    if value is None:
        return ""
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return f'<data key="{key}">{escape(legal(text))}</data>'
