"""The one reader of networks and labels, for the command and the pipeline.

A file's content, not its name, says what it is. Where the content can be read in two ways, the
reader stops and names the option that settles it; `ReadOptions` lists those.
"""

import re
from collections.abc import Iterable, Set
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats import limits, lists
from masked_symnmf.network.formats.cells import lookalike_warning
from masked_symnmf.network.formats.delimited import DelimitedTable
from masked_symnmf.network.formats.edges import read_edges
from masked_symnmf.network.formats.market import BANNER, read_market
from masked_symnmf.network.formats.markup import GraphFile, is_markup
from masked_symnmf.network.formats.matrix import matrix_layout, read_matrix
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.formats.source import as_utf8, read_bytes
from masked_symnmf.network.formats.table import Table
from masked_symnmf.network.listing import Listing
from masked_symnmf.network.named import (
    NamedNetwork,
    Observation,
    add_mentioned_nodes,
    assemble,
    sort_nodes,
)

File = str | Path

_OTHER_FORMATS = {
    rb"\s*\*(?:vertices|network)\b": "Pajek",
    rb'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': "JSON",
    rb"\s*(?:strict\s+)?(?:di)?graph\b[^\n,;]*\{\s*\n": "Graphviz",
}


def read_network(
    path: File,
    *,
    unknown: File | None = None,
    surveyed: File | None = None,
    groups: File | None = None,
    nodes: File | Iterable[str] | None = None,
    unlisted: str = "absent",
    repeats: str = "max",
    loops: bool = False,
    group_column: str | int | None = None,
    list_header: bool | None = None,
    **how: Any,
) -> NamedNetwork:
    """Read a network, and the files that say what was observed.

    Nodes are sorted by name, whole numbers first and by value. `nodes` adds isolated ones.
    `unlisted="unknown"` says that only the listed pairs were observed. `repeats` is the rule for a
    pair listed more than once: "max", "sum", "mean" or "min"; with `loops`, "sum" gives A + Aᵀ.
    `how` takes the fields of `ReadOptions`.
    """
    options = ReadOptions(**how)
    listing = _read_listing(path, options)
    _check_edges(str(path), listing)

    observation = Observation()
    if nodes is not None and not isinstance(nodes, File):
        observation.nodes, nodes = list(nodes), None
    files = {"nodes": nodes, "surveyed": surveyed, "unknown_pairs": unknown, "groups": groups}
    for_lists = ReadOptions(
        header=list_header, encoding=options.encoding, comments=options.comments
    )
    for part, file in files.items():
        if file is not None:
            known = {*listing.names, *(observation.nodes or ())}
            how_part = _with_value_column(for_lists, group_column if part == "groups" else None)
            setattr(observation, part, _read_list(file, part, known, how_part, listing.notes))
            observation.files[part] = str(file)
    add_mentioned_nodes(listing, observation)
    limits.check_limit(str(path), len(listing.names), limits.MAX_NODES, "nodes")
    sort_nodes(listing)
    lookalikes = lookalike_warning(listing.names, "ids")
    listing.notes += lookalikes
    try:
        found = assemble(listing, observation, repeats=repeats, loops=loops, unlisted=unlisted)
    except InputError as error:
        raise InputError("; ".join([f"{path}: {error}", *lookalikes])) from error
    if not found.network.adjacency.nnz:
        raise InputError(f"{path} has no edges: all weights are 0 under --repeats {repeats}")
    return found


def read_labels(
    path: File,
    names: Iterable[str] = (),
    *,
    column: str | int | None = None,
    notes: list[str] | None = None,
    **how: Any,
) -> dict[str, str]:
    """The label of each node that has one, from a table or from a GML or GraphML file.

    `column` is a title, a number from 1 (-1 is the last) or a node attribute. The network's
    `names` help to tell a header from a node. How the file was understood is added to `notes`.
    """
    known, options = set(names), _with_value_column(ReadOptions(**how), column)
    values = _read_list(path, "labels", known, options, [] if notes is None else notes)
    labels = {name: label for name, label in values.items() if label is not None}
    if known and known.isdisjoint(labels):
        raise InputError(f"no labelled id in {path} matches a node of the network")
    return labels


def _with_value_column(options: ReadOptions, column: str | int | None) -> ReadOptions:
    return options if column is None else replace(options, columns=("", column))


def _open(
    path: File, role: str, options: ReadOptions, known: Set[str], notes: list[str]
) -> Table | GraphFile | Listing:
    file, data = str(path), read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        from masked_symnmf.network.formats.workbook import read_sheet  # slow to import

        return read_sheet(file, data, options, known, role)
    data = as_utf8(file, data, options.encoding, notes)
    if BANNER.match(data):
        return read_market(file, data, options)
    if is_markup(data):
        return GraphFile(file, data)
    suffixes = [suffix.lower() for suffix in Path(path).suffixes if suffix.lower() != ".gz"]
    if suffixes[-1:] in ([".mtx"], [".gml"], [".graphml"]):
        raise InputError(f"{file} does not start as a {suffixes[-1]} file must")
    for start, name in _OTHER_FORMATS.items():
        if re.match(start, data, re.IGNORECASE):
            raise InputError(f"{file} is a {name} file: save it as CSV, GML or GraphML")
    return DelimitedTable(file, data, options, known)


def _read_listing(path: File, options: ReadOptions) -> Listing:
    notes: list[str] = []
    source = _open(path, "edges", options, frozenset(), notes)
    if isinstance(source, Table):
        layout = matrix_layout(source, options)
        listing = read_matrix(source, layout, options) if layout else read_edges(source, options)
        notes += source.notes
    else:
        listing = source.listing(options) if isinstance(source, GraphFile) else source
    if options.weight == "none" and listing.weights is not None:
        listing.weights = np.sign(listing.weights)
    listing.notes += notes
    return listing


def _read_list(
    path: File, part: str, known: Set[str], options: ReadOptions, notes: list[str]
) -> Any:
    source = _open(path, part.removesuffix("_pairs"), options, known, notes)
    has_values = part in ("groups", "labels")
    if isinstance(source, GraphFile) and has_values:
        return source.node_values(str(options.columns[1]) if options.columns else None)
    if not isinstance(source, Table):
        raise InputError(f"{path} must be a table (text or xlsx), not a whole network")
    result: Any
    if has_values:
        result = lists.read_node_values(source, known, options)
    elif part == "unknown_pairs":
        result = lists.read_node_pairs(source, known, options)
    elif not (result := lists.read_nodes(source, known, options, all_count=part == "surveyed")):
        raise InputError(f"{path} has a header but no nodes")
    notes += source.notes
    return result


def _check_edges(file: str, listing: Listing) -> None:
    distinct = listing.pairs[:, 0] != listing.pairs[:, 1]
    if listing.weights is None:
        if not distinct.any():
            raise InputError(f"{file} has no edges{', only self-loops' if len(distinct) else ''}")
    elif not (listing.weights > 0).any():
        unknown = " or unknown" if np.isnan(listing.weights).any() else ""
        raise InputError(f"{file} has no edges: all weights are 0{unknown}")
    elif not ((listing.weights > 0) & distinct).any():
        raise InputError(f"{file} has no edges, only self-loops")
