"""From a file or an object to a table, a matrix or a graph.

A file's format has a pattern for its start, and a function that reads it. The content, not the
name, says what a file is. Slow libraries are imported only when their format is read.
"""

import os
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import as_text
from masked_symnmf.io.content import AttributedGraph, NamedMatrix
from masked_symnmf.io.formats import market, markup, matlab, objects, pajek, ucinet, workbook
from masked_symnmf.io.formats.delimited import DelimitedTable
from masked_symnmf.io.formats.text import as_utf8, read_bytes
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Row, Table

Content = Table | NamedMatrix | AttributedGraph

_read_edges = partial(markup.read_networkx, "edgelist")
_read_multiline = partial(markup.read_networkx, "multiline_adjlist")
_BINARY: dict[bytes, Callable[[bytes, Origin], Content]] = {
    rb"PK\x03\x04": workbook.read,
    rb"(?s)MATLAB .{119}(?:IM|MI)": matlab.read,
    rb"<stata_dta>|[f-s][\x01\x02]\x01": objects.read_stata,
    rb"PAR1\x15": objects.read_parquet,
}
_GRAPHS: dict[bytes, Callable[[str, Origin], Content]] = {
    rb"\s*<(?:\?xml|!--|!DOCTYPE|graphml|gexf)": markup.read_xml,
    rb'(?:.*\n)*?(?:[ \t]*\w+[ \t]+"[^"\n]*")?[ \t]*(?-i:graph)\s*\[': markup.read_gml,
    rb"(?:[ \t]*(?:%.*)?\n)*+[ \t]*\*(?:vertices|network)\b": pajek.read,
    rb"\s*dl[\s,]+(?:n[rcm]?[\s=]+\d|format[\s=])": ucinet.read,
    rb'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': markup.read_json,
    rb"(?:#.*\n)*+(?:\S+ 0\n)*\S+ \d+\n\S+ \{.*\}\n": _read_multiline,
    # A dict that has only the weight is one more cell of a table.
    rb"(?>#.*\n|\S+ \S+ \{.*\n)*?\S+ \S+ \{(?:.*, )?'(?!weight')\w+': ": _read_edges,
}
_START_BYTES = 10_000

# Formats that are not read. Each is named, so that none passes for a table.
_AS_CSV, _AS_GRAPHML = "save it as CSV", "save it as GraphML, as Gephi or igraph can"
_FOREIGN_BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file: save it as xlsx or CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\(\xb5/\xfd|(?s:.{257})ustar\W": "packed: unpack it",
    rb"%PDF-": "a PDF, not a network",
    rb"\x93NUMPY": "a NumPy array: save it as CSV or Matrix Market",
    rb"\x80[\x02-\x05]": f"a pickle, which could run any code: {_AS_CSV} or GraphML",
    rb"RD[XA]\d\n|X\n\0\0\0": f"a file of R: {_AS_CSV}",
    rb"\$FL[23]@|ARROW1\0|\x89HDF|SQLite format": f"SPSS, Arrow, HDF5 or SQLite: {_AS_CSV}",
}
_FOREIGN_TEXT = {
    rb"\s*(?:strict\s+)?(?:di)?graph\b[^\n,;]*\{\s*\n": f"a Graphviz file: {_AS_GRAPHML}",
    rb"(?:c\b.*\n)*+p (?:edge|col|sp|max) \d+ \d+\n": f"a DIMACS file: {_AS_GRAPHML}",
    rb"(?:#.*\n)*+LEDA\.GRAPH|\(tlp |\*node data|\*tie data": f"LEDA, Tulip or VNA: {_AS_GRAPHML}",
    rb"nodedef> ?name": f"a GDF file: {_AS_GRAPHML}",
}
_METIS = re.compile(rb"(?:%.*\n)*+ *(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+[01]{1,3}(?: \d)?)? *\n")
_SAMPLE_BYTES = 2**22


def is_path(given: Any) -> bool:
    return isinstance(given, str | os.PathLike)


def open_input(given: Any, origin: Origin) -> Content:
    if isinstance(given, Table):  # a part of one that is open already
        given.origin = origin
        return given
    return _of_file(read_bytes(given), origin) if is_path(given) else objects.read(given, origin)


def open_list(given: Any, origin: Origin) -> Table | AttributedGraph:
    """What comes beside a network. A matrix of nodes by variables is one more table."""
    if not isinstance(content := open_input(given, origin), NamedMatrix):
        return content
    if not content.columns:
        raise origin.error("it must be a table (text or xlsx) or a graph, not a matrix")
    rows = [Row(1, ["node", *content.columns])]
    for name, values in zip(content.rows or (), content.values.toarray(), strict=True):
        rows.append(Row(len(rows) + 1, [name, *map(as_text, values)]))
    table = Table(origin, rows)
    table.has_header = True
    return table


def _of_file(data: bytes, origin: Origin) -> Content:
    for start, read_binary in _BINARY.items():
        if re.match(start, data):
            return read_binary(data, origin)
    for start, what in _FOREIGN_BINARY.items():
        if re.match(start, data):
            raise InputError(f"{origin.name} is {what}")
    data = as_utf8(data, origin)
    if market.BANNER.match(data):
        return market.read(data, origin)
    is_a_table = origin.options.columns or origin.options.layout in ("judgments", "edges")
    for start, read in _GRAPHS.items():
        is_meant = not is_a_table or read is not _read_edges
        if is_meant and re.match(start, data[:_START_BYTES], re.IGNORECASE):
            limits.check_limit(origin.name, len(data), limits.MAX_MARKUP_BYTES, "bytes")
            return read(data.decode(), origin)
    if origin.suffix in (".mtx", ".gml", ".graphml", ".gexf"):
        raise InputError(f"{origin.name} does not start as a {origin.suffix} file must")
    _refuse_foreign_text(data, origin)
    return DelimitedTable(data, origin)


def _refuse_foreign_text(data: bytes, origin: Origin) -> None:
    """A stated layout says that the file is a table after all."""
    start = data[:_SAMPLE_BYTES].lstrip()
    found = [
        what for pattern, what in _FOREIGN_TEXT.items() if re.match(pattern, start, re.IGNORECASE)
    ]
    if _is_lgl(start) or (origin.suffix == ".lgl" and start.startswith(b"#")):
        found.append("an LGL file: igraph's Graph.Read_Lgl reads it, and write_graphml converts it")
    if _is_tgf(start):
        found.append("a TGF file: open it in yEd, and save it as GraphML")
    if _is_metis(data, origin.suffix in (".graph", ".metis")):
        found.append(
            "a METIS file: delete its first line, and start each other with its node's number, "
            "from 1, which makes it lists of neighbours"
        )
    if found and not origin.options.layout and origin.role == "edges":
        raise InputError(f"{origin.name} is {found[0]}")


def _is_lgl(start: bytes) -> bool:
    """`# name`, and then a line for each neighbour."""
    if not re.match(rb"# \S+\n", start := start[:20_000]) or re.search(rb"(?m)^\S+ \S+ ", start):
        return False
    heads = set(re.findall(rb"(?m)^# (\S+)\n(?!#)", start))
    named = set(re.findall(rb"(?m)^([^\s#]+)(?: [\d.e+-]+)?$", start))
    return 3 * len(heads & named) > len(heads) > 1


def _is_tgf(start: bytes) -> bool:
    """A line for each node, a line `#`, and a line for each edge."""
    nodes, mark, edges = start.partition(b"\n#\n")
    if not mark or nodes.startswith(b"#"):
        return False
    ids = [line.split()[0] for line in nodes.split(b"\n") if line.strip()]
    ends = {end for line in edges.split(b"\n", 100)[:100] for end in line.split()[:2]}
    return len(set(ids)) == len(ids) and bool(ends) and ends <= set(ids)


def _is_metis(data: bytes, is_named_so: bool) -> bool:
    """The counts of nodes and edges, and then each node's neighbours on a line."""
    counts = _METIS.match(data)
    if not counts or abs(data.count(b"\n", counts.end()) - int(counts[1])) > 1:
        return False
    lines = data[counts.end() : _SAMPLE_BYTES].split(b"\n")[:-1]
    is_ragged = len({len(line.split()) for line in lines}) > 1
    n, m = int(counts[1]), int(counts[2])
    totals = (2 * m, 4 * m, 4 * m + n)  # with the weights of edges, and of nodes
    return is_named_so or (is_ragged and len(data[counts.end() :].split()) in totals)
