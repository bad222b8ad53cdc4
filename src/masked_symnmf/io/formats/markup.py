"""GML, GraphML, GEXF, JSON, and NetworkX's lists that have a dict for each edge.

The two in XML are read from the tree, since NetworkX drops inner graphs and some parallel edges.
"""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import pandas as pd

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import as_text
from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.formats.objects import FrameTable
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
_BARE_ID = re.compile(
    r'(?m)^([ \t]*(?:id|source|target)[ \t]++)(?!\d+[ \t]*$)([^"\[\]\n]*[^"\[\]\s])[ \t]*$'
)
_SHARED_LINE = re.compile(r"(?m)^[ \t]*(?:id|target) \S+ +(?:label|value|weight) ")
_FORMS = {"edgelist": "edge list", "multiline_adjlist": "adjacency list"}


def read_gml(text: str, origin: Origin) -> AttributedGraph:
    """Its ids are mere numbers, so labels name the nodes if they can."""
    import networkx

    plain = _STRING_OR_COMMENT.sub(lambda found: found[1] or "", text)  # a comment may hold a quote
    # Files repeat edges without saying so, which NetworkX refuses in a plain graph.
    plain = re.sub(r"(?m)^[ \t]*multigraph\s+0", "", plain)
    plain = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", plain, count=1)
    is_by_gephi = re.search(r"(?m)^[ \t]*source .*\n\s*target ", plain)  # which quotes no id
    if is_by_gephi and not _SHARED_LINE.search(plain):
        plain = _BARE_ID.sub(r'\1"\2"', plain)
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


def read_networkx(form: str, text: str, origin: Origin) -> AttributedGraph:
    import networkx

    plain = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)  # NumPy's numbers are no literals
    lines = (line for line in plain.split("\n") if line.strip() and not line.startswith("#"))
    with parsing(f"NetworkX {_FORMS[form]}", origin):
        parse = getattr(networkx, f"parse_{form}")
        graph = parse(lines, comments="\0", create_using=networkx.MultiDiGraph)
    return AttributedGraph.from_networkx(f"a NetworkX {_FORMS[form]}", graph)


def read_json(text: str, origin: Origin) -> AttributedGraph | FrameTable:
    """Node-link data, Dedupe's training pairs, or records: in a list, or one a line."""
    with parsing("JSON", origin):
        is_lines = re.match(r"\s*\{.*\}\n\{", text)
        given = list(map(json.loads, text.strip().split("\n"))) if is_lines else json.loads(text)
        if isinstance(given, list):
            keys = {key for record in given if isinstance(record, dict) for key in record}
            width = max([len(keys), *map(len, given)])
            limits.check_expansion(origin.name, 8 * width * len(given), len(text))
            return FrameTable(pd.DataFrame(given, dtype=object), origin, of_file=True)
        if {"match", "distinct"} <= given.keys():
            rows = [
                [*map(_record_name, pair["__value__"] if isinstance(pair, dict) else pair), answer]
                for answer in ("match", "distinct")
                for pair in given[answer]
            ]
            pairs = pd.DataFrame(rows, columns=["source", "target", "answer"])
            return FrameTable(pairs, origin, of_file=True)
        links = next((given[key] for key in ("links", "edges") if key in given), None)
        if links is None or "nodes" not in given:
            raise origin.error("it is JSON without nodes and links: save it as CSV or GraphML")
        return _node_link(given["nodes"], links, bool(given.get("directed")))


def _record_name(record: dict[str, Any]) -> str:
    """Dedupe keeps whole records. Without an id, all the fields name one."""
    ids = [key for key in record if re.fullmatch(r"(record|unique)?[ _]?id", key, re.IGNORECASE)]
    return " | ".join(as_text(record[key]) for key in ids[:1] or sorted(record))


def _node_link(nodes: list[Any], links: list[Any], directed: bool) -> AttributedGraph:
    """D3's links may name a node's place in the list, which NetworkX would add as a new node."""
    has_ids = all("id" in node for node in nodes)
    ids = [as_text(node.pop("id") if has_ids else at) for at, node in enumerate(nodes)]
    if len(set(ids)) < len(ids):
        raise ValueError("two nodes have the same id")
    edges = [(as_text(one.pop("source")), as_text(one.pop("target")), one) for one in links]
    ends = {end for edge in edges for end in edge[:2]}
    if ends.isdisjoint(ids) and all(end.isdecimal() for end in ends):
        edges = [(ids[int(one)], ids[int(other)], data) for one, other, data in edges]
    described = dict(zip(ids, nodes, strict=True))
    described |= {end: {} for edge in edges for end in edge[:2] if end not in described}
    keys = () if has_ids else ("name", "label")
    return AttributedGraph.of("node-link JSON", described, edges, directed=directed, name_keys=keys)
