"""What comes beside a network: lists of nodes, lists of pairs, and a value for each node."""

from typing import Any

from masked_symnmf.io.formats import is_path, open_input
from masked_symnmf.io.formats.objects import is_frame
from masked_symnmf.io.lists import in_python
from masked_symnmf.io.lists.finder import NodeFinder
from masked_symnmf.io.lists.nodes import read_nodes
from masked_symnmf.io.lists.pairs import read_node_pairs
from masked_symnmf.io.lists.values import read_groups
from masked_symnmf.io.observation import Statement
from masked_symnmf.io.options import ReadOptions
from masked_symnmf.io.source import Source
from masked_symnmf.io.table import Table

KINDS = ("nodes", "surveyed", "unknown_pairs", "observed_pairs", "groups")


def read_statement(
    kind: str, options: ReadOptions, find: NodeFinder, notes: list[str]
) -> Statement:
    """What the option of this name says, in the network's own names for its nodes."""
    given = getattr(options, kind)
    name = str(given) if is_path(given) else options.spelled(kind)
    if is_path(given) or is_frame(given):
        source = Source(name, options.for_lists(), notes, find.texts, kind.removesuffix("_pairs"))
        content = _from_table(kind, given, source, options.group_column)
    else:
        content = in_python.read(kind, given)
    if "pairs" in kind:
        return Statement(kind, name, [(find(one), find(other)) for one, other in content])
    return Statement(kind, name, {find(node): value for node, value in content.items()})


def _from_table(kind: str, given: Any, source: Source, group_column: str | int | None) -> Any:
    content = open_input(given, source)
    if kind == "groups":
        return read_groups(content, group_column, source)
    if not isinstance(content, Table):
        raise source.error("it must be a table (text or xlsx), not a whole network")
    return read_node_pairs(content) if "pairs" in kind else read_nodes(content)
