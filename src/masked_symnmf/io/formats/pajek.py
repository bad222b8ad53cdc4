"""Pajek's .net. NetworkX reads only one section of ties, and merges vertices that share a label."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import is_whole, is_zero
from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.origin import Origin
from masked_symnmf.network.wording import examples, shown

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


def read(text: str, origin: Origin) -> AttributedGraph:
    vertices, *ties = _network(text, origin)
    n = vertices.heading.vertex(1, 10**18)
    first_mode = vertices.heading.vertex(2, n) if vertices.heading.words[2:] else 0
    arcs = [(u, v, {"weight": w}) for section in ties for u, v, w in _arcs(section, n, first_mode)]
    limits.check_claimed_nodes(origin.name, n, len(arcs) + len(vertices.lines))
    labels = {line.vertex(0, n): line.words[1:2] for line in vertices.lines}
    if len(labels) < len(vertices.lines):
        raise InputError(f"{vertices.heading.place}: two vertices below have the same number")
    nodes = {at: {"label": labels[at][0]} if labels.get(at) else {} for at in range(1, n + 1)}
    directed = any(section.lines and "edges" not in section.kind for section in ties)
    kind = "two-mode Pajek" if first_mode else "Pajek"
    return AttributedGraph.of(kind, nodes, arcs, directed=directed, name_keys=("label",))


def _network(text: str, origin: Origin) -> list[_Section]:
    """The vertices, then the sections of ties. A project file has more after them."""
    sections, relations = list[_Section](), set[str]()
    for number, content in enumerate(map(str.strip, text.split("\n")), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(content)]
        line = _Line(f"{origin.name}, line {number}", words)
        if content.startswith("*"):
            sections.append(_Section(words[0][1:].lower().partition(":")[0], line, []))
            relations.update(words[1:2] if sections[-1].kind in _TIES else ())
        elif words and sections and not content.startswith("%"):
            if re.fullmatch(r"\d+:", words[0]):  # the line's relation
                relations.add(f":{words.pop(0)[:-1]}")
            sections[-1].lines.append(line)
    if sum(section.kind == "network" for section in sections) > 1:
        raise origin.error("it holds several networks: save one to a file of its own")
    sections = [section for section in sections if section.kind != "network"]
    if not sections or sections[0].kind != "vertices":
        raise origin.error("a Pajek file must start with *Vertices")
    ties = [section for section in sections if section.kind in _TIES]
    if others := [s.heading.words[0] for s in sections[1:] if s.kind not in _TIES]:
        if sections[1 : len(ties) + 1] != ties:
            raise origin.error(f"ties follow {shown(others[0])}, so it may hold several networks")
        origin.say(f"ignored the sections {examples(others)} of {origin.name}")
    if len(relations) > 1:
        origin.doubt(f"{origin.name} has several relations, and they were merged")
    return [sections[0], *ties]


def _arcs(section: _Section, n: int, first_mode: int) -> Iterator[tuple[int, int, str]]:
    if section.kind == "matrix":
        cells = [word for line in section.lines for word in line.words]
        rows, columns, zeros = first_mode or n, n - first_mode, set(filter(is_zero, set(cells)))
        if len(cells) != rows * columns:
            found = f"the matrix has {len(cells):,} entries, and must have {rows:,} by {columns:,}"
            raise InputError(f"{section.heading.place}: {found}")
        for at in (at for at, cell in enumerate(cells) if cell not in zeros):
            yield at // columns + 1, at % columns + 1 + first_mode, cells[at]
        return
    for line in section.lines:
        start, words = line.vertex(0, n), line.words
        if section.kind.endswith("list"):
            yield from ((start, line.vertex(at, n), "1") for at in range(1, len(words)))
        else:
            is_plain = len(words) < 3 or (len(words) > 3 and _DRAWING.fullmatch(words[2]))
            yield start, line.vertex(1, n), "1" if is_plain else words[2]
