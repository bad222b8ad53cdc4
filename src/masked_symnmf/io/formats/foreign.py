"""Formats that are not read. Each is named, so that none passes for a table."""

import re

from masked_symnmf.errors import InputError
from masked_symnmf.io.origin import Origin

_AS_CSV, _AS_GRAPHML = "save it as CSV", "save it as GraphML, as Gephi or igraph can"
_BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file: save it as xlsx or CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\(\xb5/\xfd|(?s:.{257})ustar\W": "packed: unpack it",
    rb"%PDF-": "a PDF, not a network",
    rb"\x93NUMPY": "a NumPy array: save it as CSV or Matrix Market",
    rb"\x80[\x02-\x05]": f"a pickle, which could run any code: {_AS_CSV} or GraphML",
    rb"RD[XA]\d\n|X\n\0\0\0": f"a file of R: {_AS_CSV}",
    rb"\$FL[23]@|ARROW1\0|\x89HDF|SQLite format": f"SPSS, Arrow, HDF5 or SQLite: {_AS_CSV}",
}
_TEXT = {
    rb"\s*(?:strict\s+)?(?:di)?graph\b[^\n,;]*\{\s*\n": f"a Graphviz file: {_AS_GRAPHML}",
    rb"(?:c\b.*\n)*+p (?:edge|col|sp|max) \d+ \d+\n": f"a DIMACS file: {_AS_GRAPHML}",
    rb"(?:#.*\n)*+LEDA\.GRAPH|\(tlp |\*node data|\*tie data": f"LEDA, Tulip or VNA: {_AS_GRAPHML}",
    rb"nodedef> ?name": f"a GDF file: {_AS_GRAPHML}",
}
_SAMPLE_BYTES = 2**22


def refuse_binary(data: bytes, origin: Origin) -> None:
    for start, what in _BINARY.items():
        if re.match(start, data):
            raise InputError(f"{origin.name} is {what}")


def refuse_text(data: bytes, origin: Origin) -> None:
    """A stated layout says that the file is a table after all."""
    start = data[:_SAMPLE_BYTES].lstrip()
    found = [what for pattern, what in _TEXT.items() if re.match(pattern, start, re.IGNORECASE)]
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
    counts = re.match(
        rb"(?:%.*\n)*+ *(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+[01]{1,3}(?: \d)?)? *\n", data
    )
    if not counts or abs(data.count(b"\n", counts.end()) - int(counts[1])) > 1:
        return False
    lines = data[counts.end() : _SAMPLE_BYTES].split(b"\n")[:-1]
    is_ragged = len({len(line.split()) for line in lines}) > 1
    numbers = len(data[counts.end() :].split()) if is_ragged else 0
    return is_named_so or numbers in [
        k * int(counts[2]) + j * int(counts[1]) for k, j in ((2, 0), (4, 0), (4, 1)) if numbers
    ]
