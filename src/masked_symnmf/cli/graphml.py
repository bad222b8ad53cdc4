"""The network with its communities, for Gephi or Cytoscape."""

from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO, NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from scipy import sparse

from masked_symnmf.cli.outputs import NOT_XML, Writer, as_utf8
from masked_symnmf.io.loaded import Loaded

_OURS = {"name": "string", "community": "int", "confidence": "double"}


class _Key(NamedTuple):
    id: str
    name: str
    type: str
    values: Mapping[Any, Any]  # by node


def graphml(named: Loaded, labels: np.ndarray, confidence: np.ndarray) -> Writer:
    """Written line by line: NetworkX would hold a large graph in memory twice over."""

    def write(file: BinaryIO) -> None:
        ids, kept = list(map(quoteattr, named.names)), list(_input_keys(named))
        edges = sparse.triu(named.matrix.adjacency, format="coo")
        with as_utf8(file) as text:
            text.write('<?xml version="1.0" encoding="UTF-8"?>\n')
            text.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
            for key in [*(_Key(name, name, kind, {}) for name, kind in _OURS.items()), *kept]:
                name = quoteattr(key.name)
                text.write(
                    f'<key id="{key.id}" for="node" attr.name={name} attr.type="{key.type}"/>\n'
                )
            text.write('<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n')
            text.write('<graph edgedefault="undirected">\n')
            for node, name in enumerate(named.names):
                data = {"name": name} | {key.id: key.values.get(name) for key in kept}
                if labels[node] >= 0:
                    data |= {"community": labels[node], "confidence": f"{confidence[node]:.4f}"}
                text.write(f"<node id={ids[node]}>{_data(data)}</node>\n")
            for i, j, weight in zip(edges.row, edges.col, edges.data, strict=True):
                inside = f'<data key="weight">{weight}</data>'
                text.write(f"<edge source={ids[i]} target={ids[j]}>{inside}</edge>\n")
            text.write("</graph>\n</graphml>\n")

    return write


def _input_keys(named: Loaded) -> Iterator[_Key]:
    """The input's node attributes. One that is called as one of ours gets `input_` in front."""
    for number, (name, values) in enumerate(named.node_data.items()):
        if name == "name" and all(node == str(value) for node, value in values.items()):
            continue
        if name in _OURS:
            while name in _OURS or name in named.node_data:
                name = f"input_{name}"
        kinds = {type(value) for value in values.values() if value is not None}
        kind = "long" if kinds == {int} else "double" if kinds <= {int, float} else "string"
        yield _Key(f"d{number}", _legal(name), "boolean" if kinds == {bool} else kind, values)


def _data(values: Mapping[str, Any]) -> str:
    texts = {
        key: str(v).lower() if isinstance(v, bool) else str(v)
        for key, v in values.items()
        if v is not None
    }
    return "".join(
        f'<data key="{key}">{escape(_legal(text))}</data>' for key, text in texts.items()
    )


def _legal(text: str) -> str:
    return NOT_XML.sub("\ufffd", text)
