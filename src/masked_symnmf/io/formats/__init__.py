"""From a file or an object to a table, a matrix or a graph.

A file's format is a module with `opens(data)` and `read(data, source)`. The content, not the name,
says what a file is. Slow libraries are imported only when their format is read.
"""

import os
import re
from pathlib import Path
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.io.content import AttributedGraph, NamedMatrix
from masked_symnmf.io.formats import (
    gexf,
    gml,
    graphml,
    market,
    matlab,
    objects,
    pajek,
    ucinet,
    workbook,
)
from masked_symnmf.io.formats.delimited import DelimitedTable
from masked_symnmf.io.formats.text import as_utf8, read_bytes
from masked_symnmf.io.source import Source
from masked_symnmf.io.table import Table

Content = Table | NamedMatrix | AttributedGraph

_BINARY = (workbook, matlab)
_TEXT = (market, gexf, graphml, gml, pajek, ucinet)
_TELLING_SUFFIXES = (".mtx", ".gml", ".graphml", ".gexf")
_UNREADABLE = {
    rb'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': "JSON",
    rb"\s*(?:strict\s+)?(?:di)?graph\b[^\n,;]*\{\s*\n": "Graphviz",
}


def is_path(given: Any) -> bool:
    return isinstance(given, str | os.PathLike)


def suffix_of(source: Source) -> str:
    return Path(source.name.lower().removesuffix(".gz")).suffix


def open_input(given: Any, source: Source) -> Content:
    if not is_path(given):
        return objects.read(given, source)
    data = read_bytes(given)
    if binary := next((module for module in _BINARY if module.opens(data)), None):
        return binary.read(data, source)
    data = as_utf8(data, source)
    if text := next((module for module in _TEXT if module.opens(data)), None):
        return text.read(data, source)
    if (suffix := suffix_of(source)) in _TELLING_SUFFIXES:
        raise InputError(f"{source.name} does not start as a {suffix} file must")
    for start, name in _UNREADABLE.items():
        if re.match(start, data, re.IGNORECASE):
            raise InputError(f"{source.name} is a {name} file: save it as CSV, GML or GraphML")
    return DelimitedTable(data, source)
