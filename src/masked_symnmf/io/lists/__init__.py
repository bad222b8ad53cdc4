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
from masked_symnmf.io.options import PAIRS, ReadOptions
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Table


def read_statement(
    kind: str, given: Any, options: ReadOptions, find: NodeFinder, notes: list[str]
) -> Statement:
    """What the option of this name says, in the network's own names for its nodes."""
    name = str(given) if is_path(given) else options.spelled(kind)
    if is_path(given) or is_frame(given):
        origin = Origin(name, options.for_lists(), notes, find.texts, kind.removesuffix("_pairs"))
        content = _from_table(kind, given, origin, options.group_column)
    else:
        content = in_python.read(kind, given)
    if kind in PAIRS:
        return Statement(kind, name, [(find(one), find(other)) for one, other in content])
    return Statement(kind, name, {find(node): value for node, value in content.items()})


def _from_table(kind: str, given: Any, origin: Origin, group_column: str | int | None) -> Any:
    content = open_input(given, origin)
    if kind == "groups":
        return read_groups(content, group_column, origin)
    if not isinstance(content, Table):
        raise origin.error("it must be a table (text or xlsx), not a whole network")
    return read_node_pairs(content) if kind in PAIRS else read_nodes(content)
