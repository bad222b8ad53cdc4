"""Pajek's .net, parsed by NetworkX.

NetworkX reads one section of ties, passes over what it cannot read, and merges vertices that share
a label. So it is handed numbered vertices, and all ties as one checked list of arcs.
"""

import re
import shlex
from collections.abc import Iterator
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import is_whole, is_zero
from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.formats.markup import as_checked_text
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.source import Source
from masked_symnmf.network.wording import examples, shown

_START = re.compile(rb"(?:[ \t]*(?:%.*)?\n)*+[ \t]*\*(?:vertices|network)\b", re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_TIES = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_DRAWING = re.compile(r"[a-z][a-z0-9]?")  # such as `c Blue`, where a weight could stand


class _Line(NamedTuple):
    place: str
    words: list[str]

    def vertex(self, at: int, n: int) -> int:
        word = self.words[at] if at < len(self.words) else ""
        if not (is_whole(word) and 1 <= int(word) <= n):
            raise InputError(f"{self.place}: {shown(word)} is not a number from 1 to {n:,}")
        return int(word)


class _Section(NamedTuple):
    kind: str
    heading: _Line
    lines: list[_Line]


def opens(data: bytes) -> bool:
    return bool(_START.match(data))


def read(data: bytes, source: Source) -> AttributedGraph:
    import networkx

    vertices, *ties = _network(list(_sections(as_checked_text(data, source), source)), source)
    n = vertices.heading.vertex(1, 10**18)
    first_mode = vertices.heading.vertex(2, n) if vertices.heading.words[2:] else 0
    arcs = [arc for section in ties for arc in _arcs(section, n, first_mode)]
    limits.check_claimed_nodes(source.name, n, len(arcs) + len(vertices.lines))
    described = {line.vertex(0, n): line for line in vertices.lines}
    if len(described) < len(vertices.lines):
        raise InputError(f"{vertices.heading.place}: two vertices below have the same number")

    lines = [f"*vertices {n}", *(f"{number} {number}" for number in range(1, n + 1)), "*arcs"]
    lines += [f"{u} {v} 1 weight {shlex.quote(weight)}" for u, v, weight in arcs]
    with parsing("Pajek", source):
        graph = networkx.parse_pajek(lines)
    for node, attributes in graph.nodes(data=True):
        attributes.clear()
        if (line := described.get(int(node))) and line.words[1:]:
            attributes["label"] = line.words[1]
    directed = any(section.lines and "edges" not in section.kind for section in ties)
    kind = "two-mode Pajek" if first_mode else "Pajek"
    return AttributedGraph.from_networkx(kind, graph, directed=directed, name_keys=("label",))


def _sections(text: str, source: Source) -> Iterator[_Section]:
    lines: list[_Line] = []
    for number, content in enumerate(map(str.strip, text.split("\n")), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(content)]
        line = _Line(f"{source.name}, line {number}", words)
        if content.startswith("*"):
            yield _Section(words[0][1:].lower().partition(":")[0], line, lines := [])
        elif words and not content.startswith("%"):
            lines.append(line)


def _network(sections: list[_Section], source: Source) -> list[_Section]:
    """The vertices, then the sections of ties. A project file has more after them."""
    if sum(section.kind == "network" for section in sections) > 1:
        raise source.error("it holds several networks: save one to a file of its own")
    sections = [section for section in sections if section.kind != "network"]
    if not sections or sections[0].kind != "vertices":
        raise source.error("a Pajek file must start with *Vertices")
    ties = [section for section in sections if section.kind in _TIES]
    if others := [s.heading.words[0] for s in sections[1:] if s.kind not in _TIES]:
        if sections[1 : len(ties) + 1] != ties:
            raise source.error(f"ties follow {shown(others[0])}, so it may hold several networks")
        source.say(f"ignored the sections {examples(others)} of {source.name}")
    if len({s.heading.words[1] for s in ties if s.heading.words[1:]}) > 1:
        source.doubt(f"{source.name} has several relations, and they were merged")
    return [sections[0], *ties]


def _arcs(section: _Section, n: int, first_mode: int) -> Iterator[tuple[int, int, str]]:
    if section.kind == "matrix":
        yield from _matrix_arcs(section, first_mode or n, n - first_mode, first_mode)
        return
    for line in section.lines:
        start, words = line.vertex(0, n), line.words
        if section.kind.endswith("list"):
            yield from ((start, line.vertex(at, n), "1") for at in range(1, len(words)))
        else:
            is_plain = len(words) < 3 or (len(words) > 3 and _DRAWING.fullmatch(words[2]))
            yield start, line.vertex(1, n), "1" if is_plain else words[2]


def _matrix_arcs(
    section: _Section, rows: int, columns: int, shift: int
) -> Iterator[tuple[int, int, str]]:
    cells = [word for line in section.lines for word in line.words]
    if len(cells) != rows * columns:
        problem = f"the matrix has {len(cells):,} entries, and must have {rows:,} by {columns:,}"
        raise InputError(f"{section.heading.place}: {problem}")
    zeros = set(filter(is_zero, set(cells)))
    for at, cell in enumerate(cells):
        if cell not in zeros:
            yield at // columns + 1, at % columns + 1 + shift, cell
