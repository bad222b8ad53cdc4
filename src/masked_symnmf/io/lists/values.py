"""A group or a label for each node, from a table or from a graph's attribute."""

import re
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import as_text, is_missing, lookalikes
from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.formats import open_list
from masked_symnmf.io.lists.nodes import rows_with_nodes, with_node_column
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Body
from masked_symnmf.io.vocabulary import GROUP_WORDS
from masked_symnmf.network.wording import counted, examples, shown

Column = str | int | None

_OPTIONS = {"groups": "group_column", "known_labels": "known_column", "labels": "label_column"}
_FEW_COLUMNS = 10  # a wider table with no header holds features, and its label may be anywhere
_SEVERAL = re.compile(r"\s*[;|,\n]\s*")


def read_groups(given: Any, column: Column, origin: Origin) -> dict[str, str | None]:
    values = read_values(given, column, origin)
    if several := [name for name, groups in values.items() if len(groups) > 1]:
        groups = " and ".join(map(shown, values[several[0]][:2]))
        raise origin.error(f"{shown(several[0])} is in {groups}, and a node can be in only one")
    return {name: groups[0] if groups else None for name, groups in values.items()}


def read_values(given: Any, column: Column, origin: Origin) -> dict[str, list[str]]:
    """Each node's values: none for a blank or NA, several for `red;blue` or several lines."""
    listed = _listed(given, column, origin)
    whole = {text for _, text in listed if not is_missing(text)}
    parts = {text: _parts(text, whole) for text in whole}
    values: dict[str, list[str]] = {}
    for name, text in listed:
        values[name] = list(dict.fromkeys(values.get(name, []) + parts.get(text, [])))
    if twins := lookalikes(sorted(whole), f"values in {origin.name}"):
        origin.doubt(twins)
    if blanks := sum(not found for found in values.values()):
        origin.say(f"{origin.name} has a blank or NA for {counted(blanks, 'node')}")
    return values


def _parts(text: str, whole: set[str]) -> list[str]:
    """`red;blue` is two values if both stand alone elsewhere; `Sales, North` may be one."""
    pieces = list(filter(None, _SEVERAL.split(text)))
    are_known = [piece in whole for piece in pieces]
    return pieces if pieces and (all if "," in text else any)(are_known) else [text]


def _listed(given: Any, wanted: Column, origin: Origin) -> list[tuple[str, str]]:
    option, what = _OPTIONS[origin.role], origin.role.replace("_", " ")
    if isinstance(content := open_list(given, origin), AttributedGraph):
        named_by, names = content.naming()
        keys = sorted(set(content.of_nodes) - {named_by})
        if (key := keys[0] if wanted is None and len(keys) == 1 else str(wanted)) not in keys:
            has = examples(keys, 12) or "none"
            raise origin.error(f"name a node attribute with {origin.option(option)}; it has {has}")
        origin.say(f"read {what} from the attribute {shown(key)} of {origin.name}")
        return list(zip(names, map(as_text, content.of_nodes[key]), strict=True))
    body, at = with_node_column(content, has_values=True)
    of_value = _value_column(body, at) if wanted is None else body.find(wanted, option)
    rows = rows_with_nodes(body, at, max(at, of_value) + 1)
    of_nodes = f"for the nodes in column {body.names_of(at)}"
    origin.say(f"read {what} from column {body.names_of(of_value)} of {origin.name}, {of_nodes}")
    return [(row.cells[at], row.cells[of_value]) for row in rows]


def _value_column(body: Body, of_node: int) -> int:
    origin = body.origin
    option = origin.option(_OPTIONS[origin.role])
    if not body.header:
        if body.width > _FEW_COLUMNS:
            raise InputError(
                f"{origin.name} has {body.width:,} columns and no header: give the number of the "
                f"one that is meant with {option} (-1 is the last)"
            )
        if body.width > of_node + 2:
            origin.doubt(f"{origin.name} has no titles; {option} can take another of its columns")
        return of_node + 1
    others = [at for at in range(max(body.width, 2)) if at != of_node]
    others = [at for at in others if body.title(at)] or others
    likely = [at for at in others if body.is_called(at, GROUP_WORDS)] or others
    if len(likely) > 1:
        titles = examples((body.title(at) for at in likely), 6)
        raise origin.error(f"cannot tell which of {titles} is meant: name it with {option}")
    return likely[0]
