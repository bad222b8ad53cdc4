"""What GML, GraphML and GEXF have in common."""

import re
from collections.abc import Callable
from xml.etree import ElementTree

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.source import Source

_XML = re.compile(rb"\s*<(?:\?xml|!--|!DOCTYPE|graphml|gexf)", re.IGNORECASE)


def is_xml(data: bytes) -> bool:
    return bool(_XML.match(data))


def as_checked_text(data: bytes, source: Source) -> str:
    limits.check_limit(source.name, len(data), limits.MAX_MARKUP_BYTES, "bytes")
    return data.decode()


def parse_xml(text: str, source: Source) -> ElementTree.Element:
    """Tags lose the namespace of the root, which programs spell in many ways."""
    if "<!ENTITY" in text:
        raise InputError(f"{source.name} defines XML entities, which can expand without limit")
    root = ElementTree.fromstring(text.lstrip())
    namespace = root.tag[: root.tag.find("}") + 1]
    for element in root.iter():
        element.tag = element.tag.removeprefix(namespace)
    return root


def line_finder(text: str, before: Callable[[str], str]) -> Callable[[str, str], int | None]:
    """Parsers keep no positions, so look for a value among the edges, after `before(key)`."""

    def line_of(key: str, value: str) -> int | None:
        start = re.search(r"\bedge\s*\[|<edge\b", text)
        pattern = re.compile(before(key) + re.escape(value), re.IGNORECASE)
        found = pattern.search(text, start.start() if start else 0)
        return text.count("\n", 0, found.end()) + 1 if found else None

    return line_of
