"""GML, parsed by NetworkX. Its ids are mere numbers, so labels name the nodes if they can."""

import re

from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.formats.markup import as_checked_text, line_finder
from masked_symnmf.io.formats.text import parsing
from masked_symnmf.io.source import Source

_START = re.compile(rb'(?m)^(?:[ \t]*\w+[ \t]+"[^"\n]*")?[ \t]*graph\s*\[')
_STRING_OR_COMMENT = re.compile(r'("[^"]*")|#.*')
_NUMBER = re.compile(r'"[^"]*"|(\blabel\s+|\s(?=[+-]?\d+[eE]))([+-]?[\d.]+(?:[eE][+-]?\d+)?)')


def opens(data: bytes) -> bool:
    return bool(_START.search(data[:10_000]))


def read(data: bytes, source: Source) -> AttributedGraph:
    import networkx

    text = as_checked_text(data, source)
    with parsing("GML", source):
        graph = networkx.parse_gml(_for_networkx(text).split("\n"), label=None)
    return AttributedGraph.from_networkx(
        "GML",
        graph,
        name_keys=("label", "name"),
        line_of=line_finder(text, lambda key: rf'\b{re.escape(key)}\s+"?\+?'),
    )


def _for_networkx(text: str) -> str:
    text = _STRING_OR_COMMENT.sub(lambda found: found[1] or "", text)  # a comment may hold a quote
    # Files repeat edges without saying so, which it refuses in a plain graph.
    text = re.sub(r"(?m)^[ \t]*multigraph\s+0", "", text)
    text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    # It takes 1e-05 for 1, and would drop the zeros of the label 007.
    return _NUMBER.sub(lambda found: f'{found[1]}"{found[2]}"' if found[1] else found[0], text)
