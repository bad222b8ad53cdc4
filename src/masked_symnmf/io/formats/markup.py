"""GML, GraphML and GEXF.

The two in XML are read from the tree, since NetworkX drops inner graphs and some parallel edges.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from masked_symnmf.errors import InputError
from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.origin import Origin
from masked_symnmf.network.wording import counted, examples

_TYPES: dict[str | None, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "integer", "long"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: {"true": True, "1": True, "false": False, "0": False}[text.lower()],
}
_MADE_UP_ID = re.compile(r"n\d+(?:::n\d+)*")  # by igraph and yEd
_DRAWN_LABEL = "{http://www.yworks.com/xml/graphml}NodeLabel"
_STRING_OR_COMMENT = re.compile(r'("[^"]*")|#.*')
_NUMBER = re.compile(r'"[^"]*"|(\blabel\s+|\s(?=[+-]?\d+[eE]))([+-]?[\d.]+(?:[eE][+-]?\d+)?)')
_BARE_ID = re.compile(r'(?m)^([ \t]*(?:id|source|target)[ \t]+)([^"\[\]\n]*[^"\[\]\s])[ \t]*$')


def read_gml(text: str, origin: Origin) -> AttributedGraph:
    """Its ids are mere numbers, so labels name the nodes if they can."""
    import networkx

    plain = _STRING_OR_COMMENT.sub(lambda found: found[1] or "", text)  # a comment may hold a quote
    # Files repeat edges without saying so, which NetworkX refuses in a plain graph.
    plain = re.sub(r"(?m)^[ \t]*multigraph\s+0", "", plain)
    plain = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", plain, count=1)
    is_by_gephi = re.search(r"(?m)^[ \t]*source .*\n\s*target ", plain)  # which quotes no id
    if is_by_gephi and not re.search(
        r"(?m)^[ \t]*(?:id|target) \S+ +(?:label|value|weight) ", plain
    ):
        plain = _BARE_ID.sub(
            lambda found: found[0] if found[2].isdigit() else f'{found[1]}"{found[2]}"', plain
        )
    # It takes 1e-05 for 1, and would drop the zeros of the label 007.
    plain = _NUMBER.sub(lambda found: f'{found[1]}"{found[2]}"' if found[1] else found[0], plain)
    with parsing("GML", origin):
        graph = networkx.parse_gml(plain.split("\n"), label=None)
    return AttributedGraph.from_networkx("GML", graph, name_keys=("label", "name"), text=text)


def read_xml(text: str, origin: Origin) -> AttributedGraph:
    if "<!ENTITY" in text:
        raise InputError(f"{origin.name} defines XML entities, which can expand without limit")
    kind = "GEXF" if re.search(r"<gexf[\s>]", text[:10_000]) else "GraphML"
    with parsing(kind, origin):
        root = ElementTree.fromstring(text.lstrip())
        namespace = root.tag[: root.tag.find("}") + 1]  # which programs spell in many ways
        for element in root.iter():
            element.tag = element.tag.removeprefix(namespace)
        graph = _only_graph(root, kind, origin)
        of_node, of_edge = (_reader(root, owner) for owner in ("node", "edge"))
        edges = [(_get(e, "source"), _get(e, "target"), of_edge(e)) for e in graph.iter("edge")]
        ends = dict.fromkeys(end for edge in edges for end in edge[:2])
        nodes: dict[str, dict[str, Any]] = {}
        for node in _true_nodes(graph, ends, origin):
            nodes.setdefault(_get(node, "id"), {}).update(of_node(node))
    nodes |= {end: {} for end in ends if end not in nodes}
    if graph.get("mode") == "dynamic":
        origin.doubt(f"{origin.name} changes over time: every edge counts, with its last weight")
    directed = "directed" in (graph.get("edgedefault"), graph.get("defaultedgetype"))
    keys = ("label",) if kind == "GEXF" else _name_keys(nodes)
    return AttributedGraph.of(kind, nodes, edges, directed=directed, name_keys=keys, text=text)


def _only_graph(root: Element, kind: str, origin: Origin) -> Element:
    if root.tag != kind.lower():
        raise ValueError("it is XML of another kind")
    if len(graphs := root.findall("graph")) != 1:
        raise origin.error(f"it holds {counted(len(graphs), 'graph')}: save one to its own file")
    for tag, what in (("hyperedge", "join more than two nodes"), ("locator", "point elsewhere")):
        if next(root.iter(tag), None) is not None:
            raise origin.error(f"it has {tag}s, which {what} and cannot be read")
    return graphs[0]


def _get(element: Element, name: str) -> str:
    if (value := element.get(name)) is None:
        raise ValueError(f"one {element.tag} has no {name}")
    return value


def _true_nodes(graph: Element, ends: dict[str, None], origin: Origin) -> list[Element]:
    """Those of nested graphs too. A node that only holds such a graph is a box in a drawing."""
    nodes = list(graph.iter("node"))
    holders = [node for node in nodes if node.find("graph") is not None]
    boxes = dict.fromkeys(node for node in holders if node.get("id") not in ends)
    if holders:
        left_out = f", without what only holds them: {examples(box.get('id') for box in boxes)}"
        joined = counted(len(holders), "nested graph")
        origin.say(f"joined {joined} to the rest{left_out * bool(boxes)}")
    return [node for node in nodes if node not in boxes]


def _reader(root: Element, owner: str) -> Callable[[Element], dict[str, Any]]:
    """For the attributes of a node or an edge. An edge's stay text, and are checked as weights."""
    declared = [*root.findall("key"), *root.findall(f"graph/attributes[@class='{owner}']/*")]
    keys = {_get(key, "id"): key for key in declared}

    def attribute(key_id: str, text: str | None) -> tuple[str, Any]:
        key, text = keys.get(key_id, Element("key")), (text or "").strip()
        name = key.get("attr.name", key.get("title", key_id))
        kind = key.get("attr.type", key.get("type"))
        with suppress(ValueError, KeyError):
            return name, _TYPES[kind](text) if owner == "node" else text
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
                found.update([attribute(_get(data, "key"), data.text)])
            elif (label := next(data.iter(_DRAWN_LABEL), None)) is not None:
                found.setdefault("label", (label.text or "").strip())
        for data in element.findall("attvalues/attvalue"):
            found.update([attribute(data.get("for") or _get(data, "id"), data.get("value"))])
        if root.tag == "gexf":
            found |= {key: element.get(key) for key in ("label", "weight") if key in element.attrib}
        return found

    return attributes


def _name_keys(nodes: dict[str, dict[str, Any]]) -> tuple[str, ...]:
    """None where the ids are the user's own."""
    if all(map(_MADE_UP_ID.fullmatch, nodes)):
        return "name", "label"
    from_cytoscape = any("SUID" in node or "shared name" in node for node in nodes.values())
    return ("name", "shared name") if from_cytoscape and all(map(str.isdecimal, nodes)) else ()
