"""GraphML. Read from the XML tree, since NetworkX drops inner graphs and some parallel edges."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.formats.markup import as_checked_text, is_xml, line_finder, parse_xml
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.source import Source
from masked_symnmf.network.wording import counted, examples

_TYPES: dict[str | None, Callable[[str], Any]] = {
    "int": int,
    "long": int,
    "float": float,
    "double": float,
    "boolean": lambda text: {"true": True, "1": True, "false": False, "0": False}[text.lower()],
}
_MADE_UP_ID = re.compile(r"n\d+(?:::n\d+)*")  # by igraph and yEd
_DRAWN_LABEL = "{http://www.yworks.com/xml/graphml}NodeLabel"


def opens(data: bytes) -> bool:
    return is_xml(data)


def read(data: bytes, source: Source) -> AttributedGraph:
    text = as_checked_text(data, source)
    with parsing("GraphML", source):
        root = parse_xml(text, source)
        graph = _only_graph(root, source)
        keys = {key.attrib["id"]: key for key in root.findall("key")}
        of_node, of_edge = (_reader(keys, owner) for owner in ("node", "edge"))
        edges = [(_end(e, "source"), _end(e, "target"), of_edge(e)) for e in graph.iter("edge")]
        ends = dict.fromkeys(end for edge in edges for end in edge[:2])
        nodes: dict[str, dict[str, Any]] = {}
        for node in _true_nodes(graph, ends, source):
            nodes.setdefault(_end(node, "id"), {}).update(of_node(node))
    nodes |= {end: {} for end in ends if end not in nodes}
    return AttributedGraph.of(
        "GraphML",
        nodes,
        edges,
        directed=graph.get("edgedefault") == "directed",
        name_keys=_name_keys(nodes),
        line_of=line_finder(text, lambda _: r"<data[^>]*>\s*"),
    )


def _only_graph(root: Element, source: Source) -> Element:
    if root.tag != "graphml":
        raise ValueError("it is XML of another kind")
    if len(graphs := root.findall("graph")) != 1:
        raise source.error(
            f"it holds {counted(len(graphs), 'graph')}: save one to a file of its own"
        )
    for tag, what in (
        ("hyperedge", "join more than two nodes"),
        ("locator", "point to other files"),
    ):
        if next(root.iter(tag), None) is not None:
            raise source.error(f"it has {tag}s, which {what} and cannot be read")
    return graphs[0]


def _end(element: Element, name: str) -> str:
    if (value := element.get(name)) is None:
        raise ValueError(f"one {element.tag} has no {name}")
    return value


def _true_nodes(graph: Element, ends: dict[str, None], source: Source) -> list[Element]:
    """Those of nested graphs too. A node that only holds such a graph is a box in a drawing."""
    nodes = list(graph.iter("node"))
    holders = [node for node in nodes if node.find("graph") is not None]
    boxes = dict.fromkeys(node for node in holders if node.get("id") not in ends)
    if holders:
        ids = examples(box.get("id") for box in boxes)
        left_out = f", without what only holds them: {ids}"
        source.say(
            f"joined {counted(len(holders), 'nested graph')} to the rest{left_out * bool(boxes)}"
        )
    return [node for node in nodes if node not in boxes]


def _reader(keys: dict[str, Element], owner: str) -> Callable[[Element], dict[str, Any]]:
    """For the attributes of a node or an edge. An edge's stay text, and are checked as weights."""

    def attribute(key_id: str, text: str | None) -> tuple[str, Any]:
        key, text = keys.get(key_id, Element("key")), (text or "").strip()
        name = key.get("attr.name", key_id)
        with suppress(ValueError, KeyError):
            return name, _TYPES[key.get("attr.type")](text) if owner == "node" else text
        return name, text

    defaults = dict(
        attribute(key_id, key.findtext("default"))
        for key_id, key in keys.items()
        if key.get("for", "all") in (owner, "all") and key.find("default") is not None
    )

    def attributes(element: Element) -> dict[str, Any]:
        found = defaults.copy()
        for data in element.findall("data"):
            if not len(data):
                found.update([attribute(_end(data, "key"), data.text)])
            elif (label := next(data.iter(_DRAWN_LABEL), None)) is not None:
                found.setdefault("label", (label.text or "").strip())
        return found

    return attributes


def _name_keys(nodes: dict[str, dict[str, Any]]) -> tuple[str, ...]:
    """None where the ids are the user's own."""
    if all(map(_MADE_UP_ID.fullmatch, nodes)):
        return "name", "label"
    from_cytoscape = any("SUID" in node or "shared name" in node for node in nodes.values())
    return ("name", "shared name") if from_cytoscape and all(map(str.isdecimal, nodes)) else ()
