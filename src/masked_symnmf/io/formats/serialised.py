"""What Python programs write: JSON, and NetworkX's lists that have a dict for each edge."""

import json
import re
from typing import Any

import pandas as pd

from masked_symnmf.io import limits
from masked_symnmf.io.cells import as_text
from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.formats.frame import FrameTable
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.origin import Origin


def read_edges(text: str, origin: Origin) -> AttributedGraph:
    return _by_networkx("edgelist", "a NetworkX edge list", text, origin)


def read_multiline(text: str, origin: Origin) -> AttributedGraph:
    return _by_networkx("multiline_adjlist", "a NetworkX adjacency list", text, origin)


def _by_networkx(form: str, description: str, text: str, origin: Origin) -> AttributedGraph:
    import networkx

    plain = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)  # NumPy's numbers are no literals
    lines = (line for line in plain.split("\n") if line.strip() and not line.startswith("#"))
    with parsing(description.removeprefix("a "), origin):
        parse = getattr(networkx, f"parse_{form}")
        graph = parse(lines, comments="\0", create_using=networkx.MultiDiGraph)
    return AttributedGraph.from_networkx(description, graph)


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
