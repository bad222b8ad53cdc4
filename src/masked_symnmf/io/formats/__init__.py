"""From a file or an object to a table, a matrix or a graph.

A file's format has a pattern for its start, and a function that reads it. The content, not the
name, says what a file is. Slow libraries are imported only when their format is read.
"""

import os
import re
from collections.abc import Callable
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import as_text
from masked_symnmf.io.content import AttributedGraph, NamedMatrix
from masked_symnmf.io.formats import (
    foreign,
    frame,
    market,
    markup,
    matlab,
    objects,
    pajek,
    serialised,
    ucinet,
    workbook,
)
from masked_symnmf.io.formats.delimited import DelimitedTable
from masked_symnmf.io.formats.text import as_utf8, read_bytes
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Row, Table

Content = Table | NamedMatrix | AttributedGraph

_BINARY: dict[bytes, Callable[[bytes, Origin], Content]] = {
    rb"PK\x03\x04": workbook.read,
    rb"(?s)MATLAB .{119}(?:IM|MI)": matlab.read,
    rb"<stata_dta>|[f-s][\x01\x02]\x01": frame.read_stata,
    rb"PAR1\x15": frame.read_parquet,
}
_GRAPHS: dict[bytes, Callable[[str, Origin], Content]] = {
    rb"\s*<(?:\?xml|!--|!DOCTYPE|graphml|gexf)": markup.read_xml,
    rb'(?:.*\n)*?(?:[ \t]*\w+[ \t]+"[^"\n]*")?[ \t]*(?-i:graph)\s*\[': markup.read_gml,
    rb"(?:[ \t]*(?:%.*)?\n)*+[ \t]*\*(?:vertices|network)\b": pajek.read,
    rb"\s*dl[\s,]+(?:n[rcm]?[\s=]+\d|format[\s=])": ucinet.read,
    rb'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': serialised.read_json,
    rb"(?:#.*\n)*+(?:\S+ 0\n)*\S+ \d+\n\S+ \{.*\}\n": serialised.read_multiline,
    # A dict that has only the weight is one more cell of a table.
    rb"(?>#.*\n|\S+ \S+ \{.*\n)*?\S+ \S+ \{(?:.*, )?'(?!weight')\w+': ": serialised.read_edges,
}
_START_BYTES = 10_000


def is_path(given: Any) -> bool:
    return isinstance(given, str | os.PathLike)


def open_input(given: Any, origin: Origin) -> Content:
    if not is_path(given):
        return objects.read(given, origin)
    content = _of_file(read_bytes(given), origin)
    if origin.role != "edges" and isinstance(content, NamedMatrix) and content.columns:
        rows = [Row(1, ["node", *content.columns])]  # and then a row for each node
        for name, values in zip(content.rows or (), content.values.toarray(), strict=True):
            rows.append(Row(len(rows) + 1, [name, *map(as_text, values)]))
        table = Table(origin, rows)
        table.has_header = True
        return table
    return content


def _of_file(data: bytes, origin: Origin) -> Content:
    for start, read_binary in _BINARY.items():
        if re.match(start, data):
            return read_binary(data, origin)
    foreign.refuse_binary(data, origin)
    data = as_utf8(data, origin)
    if market.BANNER.match(data):
        return market.read(data, origin)
    is_a_table = origin.options.columns or origin.options.layout in ("judgments", "edges")
    for start, read in _GRAPHS.items():
        is_meant = not is_a_table or read is not serialised.read_edges
        if is_meant and re.match(start, data[:_START_BYTES], re.IGNORECASE):
            limits.check_limit(origin.name, len(data), limits.MAX_MARKUP_BYTES, "bytes")
            return read(data.decode(), origin)
    if origin.suffix in (".mtx", ".gml", ".graphml", ".gexf"):
        raise InputError(f"{origin.name} does not start as a {origin.suffix} file must")
    foreign.refuse_text(data, origin)
    return DelimitedTable(data, origin)
