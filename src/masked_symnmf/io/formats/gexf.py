"""Gephi's GEXF, parsed by NetworkX once the tree has a form of which it loses nothing."""

import io
import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.formats.markup import as_checked_text, is_xml, parse_xml
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.source import Source
from masked_symnmf.network.wording import counted

_VERSION, _NAMESPACE = "1.2draft", "http://www.gexf.net/1.2draft"
_PLAIN_TYPES = ("integer", "long", "float", "double", "boolean")
_TIMES = ("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals")


def opens(data: bytes) -> bool:
    return is_xml(data) and bool(re.search(rb"<gexf[\s>]", data[:10_000]))


def read(data: bytes, source: Source) -> AttributedGraph:
    import networkx

    with parsing("GEXF", source):
        root = parse_xml(as_checked_text(data, source), source)
        if len(graphs := root.findall("graph")) != 1:
            raise source.error(f"it holds {counted(len(graphs), 'graph')}, and must hold one")
        directed = graphs[0].get("defaultedgetype") == "directed"
        _make_static(graphs[0], source)
        _keep_every_edge(graphs[0])
        root.attrib = {"xmlns": _NAMESPACE}
        graph = networkx.read_gexf(io.BytesIO(ElementTree.tostring(root)), version=_VERSION)

    for key, value in graph.graph.get("node_default", {}).items():
        for _, attributes in graph.nodes(data=True):
            attributes.setdefault(key, value)
    for *_, attributes in graph.edges(data=True):
        attributes.update(graph.graph.get("edge_default", {}) | attributes)
        del attributes["id"]
    return AttributedGraph.from_networkx("GEXF", graph, directed=directed, name_keys=("label",))


def _make_static(graph: Element, source: Source) -> None:
    if graph.get("mode") == "dynamic":
        source.doubt(f"{source.name} changes over time: every edge counts, with its last weight")
    for element in graph.iter():
        element.attrib = {k: v for k, v in element.attrib.items() if k not in (*_TIMES, "mode")}
        element[:] = [child for child in element if child.tag not in ("spells", "slices")]
        if element.tag == "attribute" and element.get("type") not in _PLAIN_TYPES:
            element.set("type", "string")


def _keep_every_edge(graph: Element) -> None:
    """NetworkX refuses mixed directions, and merges edges that share an id or have none."""
    graph.set("defaultedgetype", "directed")
    for number, edge in enumerate(graph.iter("edge")):
        edge.set("id", str(number))
        edge.attrib.pop("type", None)
    for lists in (graph.findall("nodes"), graph.findall("edges")):  # it reads only the first
        for more in lists[1:]:
            lists[0].extend(more)
