"""What comes beside a network: lists of nodes, lists of pairs, and a value for each node."""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.checks import refuse_failed_formulas
from masked_symnmf.io.formats import is_path, open_list
from masked_symnmf.io.formats.objects import is_frame
from masked_symnmf.io.infer.absence import answering_rows
from masked_symnmf.io.layouts.lists import took_part
from masked_symnmf.io.layouts.pairs import read_pairs
from masked_symnmf.io.lists import nodes
from masked_symnmf.io.lists.nodes import NodeFinder
from masked_symnmf.io.lists.values import read_groups
from masked_symnmf.io.observation import Statement
from masked_symnmf.io.options import PAIRS, ReadOptions
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Table, blank_margin
from masked_symnmf.io.vocabulary import NODE_WORDS, end_columns
from masked_symnmf.network.wording import examples, shown


def read_statement(
    kind: str, given: Any, options: ReadOptions, find: NodeFinder, notes: list[str]
) -> Statement:
    """What the option of this name says, in the network's own names for its nodes."""
    name = str(given) if is_path(given) else options.spelled(kind)
    name = given.origin.name if isinstance(given, Table) else name
    is_table = is_path(given) or is_frame(given) or isinstance(given, Table)
    known = find.texts if is_table else frozenset()
    origin = Origin(name, options.for_lists(), notes, known, kind.removesuffix("_pairs"))
    if not is_table:
        content = _of_collection(kind, given)
    elif kind == "groups":
        content = read_groups(given, options.group_column, origin)
    elif isinstance(table := open_list(given, origin), Table):
        content = _pairs(table) if kind in PAIRS else _nodes(table)
    else:
        raise origin.error("it must be a table (text or xlsx), not a whole network")
    if kind in PAIRS:
        return Statement(kind, name, [(find(one), find(other)) for one, other in content])
    return Statement(kind, name, {find(node): value for node, value in content.items()})


def _nodes(table: Table) -> dict[str, bool]:
    """Each node, and whether it counts: a list of the surveyed may name others too."""
    origin, head, of_survey = table.origin, table.head, table.origin.role != "nodes"
    what = f"read the {origin.role if of_survey else 'further'} nodes from"
    if len(head) == 1 and sum(cell in origin.known for cell in head[0].cells) > 1:
        origin.say(f"{what} the one line of {origin.name}")
        return dict.fromkeys(filter(None, head[0].cells), True)
    body, at = nodes.with_node_column(table, has_values=False)
    origin.say(f"{what} column {body.names_of(at)} of {origin.name}")
    rows = nodes.rows_with_nodes(body, at, at + 1)
    condition = answering_rows(body, body.others(at), any_title=True) if of_survey else None
    names = [row.cells[at] for row in rows]
    present = compress(names, took_part(body, rows, condition))
    return dict.fromkeys(names, False) | dict.fromkeys(present, True)


def _pairs(table: Table) -> list[tuple[str, str]]:
    origin, head = table.origin, table.head
    if head and not head[0].cells[0] and len(origin.known & set(head[0].cells)) > 2:
        raise origin.error(
            "it is a matrix: list one pair on each line, or leave the cells of unknown pairs "
            "blank in the network's own matrix"
        )
    is_empty_frame = not head and table.has_header is not None
    if is_empty_frame or not (body := nodes.list_body(table, 2)).sample:
        return []
    margin, ends = blank_margin(body.sample), list(end_columns(body.titles) or ())
    if not ends and body.header and body.width > margin + 2:
        likely = nodes.naming_columns(body)
        titled = [at for at in likely if body.is_called(at, NODE_WORDS - {"id"})]
        ends = titled if len(titled) == 2 else likely
    if len(ends := ends or [margin, margin + 1]) != 2:
        raise origin.error("cannot tell which columns hold the pairs: call them source and target")
    origin.say(f"read {origin.role} pairs from columns {body.names_of(*ends)} of {origin.name}")
    rows = read_pairs(body, ends)
    refuse_failed_formulas(body, rows.names)
    return [(rows.names[one], rows.names[other]) for one, other in rows.pairs.tolist()]


def _of_collection(kind: str, given: Any) -> Any:
    if kind == "groups":
        if isinstance(given, Sequence | np.ndarray) or not hasattr(given, "keys"):
            raise InputError("`groups` must map each node to its group; for a list use Mask.groups")
        return given
    listed = _as_list(given, kind)
    if kind in PAIRS:
        listed = [_as_list(pair, f"a pair of {kind}") for pair in listed]
        if odd := [pair for pair in listed if len(pair) != 2]:
            raise InputError(f"`{kind}` must hold pairs of nodes, got {examples(odd)}")
        return listed
    if any(isinstance(node, bool | np.bool_ | list) for node in listed):
        raise InputError(f"`{kind}` must list node names; for booleans use Mask.surveyed")
    return dict.fromkeys(listed, True)


def _as_list(values: Any, name: str) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"`{name}` must be a collection, got {shown(values)}")
    return values.tolist() if hasattr(values, "tolist") else list(values)
