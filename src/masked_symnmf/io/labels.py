"""What is matched to a network once it is read: labels, attributes, and pairs to ask about."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.errors import InputError, warn
from masked_symnmf.io.formats import is_path
from masked_symnmf.io.lists import read_statement
from masked_symnmf.io.lists.nodes import NodeFinder
from masked_symnmf.io.loaded import Loaded
from masked_symnmf.io.options import ReadOptions
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.read import read_labels
from masked_symnmf.io.side import SideInput
from masked_symnmf.network.attributes import Description
from masked_symnmf.network.by_name import positions
from masked_symnmf.network.categories import as_categories, is_scale
from masked_symnmf.network.network import Network
from masked_symnmf.network.wording import DOUBT, counted, examples, shown

Tell = Callable[[list[str]], None]  # is handed the notes on how something was read


def labels_of_nodes(
    given: Any, network: Network, column: str | int | None = None, **how: Any
) -> tuple[pd.Categorical, list[str]]:
    """Each node's label as text, or a gap, and notes on how they were matched.

    `given` is a path, a frame, a mapping by name, or a list with -1 for no label.
    """
    values, notes = _values_of_nodes(given, network, "labels", column, **how)
    return pd.Categorical([None if value is None else str(value) for value in values]), notes


def warn_of(notes: list[str]) -> None:
    for note in notes:
        if note.startswith(DOUBT):
            warn(note.removeprefix(DOUBT))


def describe(network: Network, more: Any = None, tell: Tell = warn_of, **how: Any) -> Description:
    """By the node attributes of a graph, by those of the fit, and by `more`, read as those are."""
    names, given = network.names, [network.attributes]
    if more is not None:
        side, origin = SideInput(more), Origin("X", ReadOptions(**how))
        list(side.open(list(names), _aliases(network), origin))
        given.append(side.attributes_of(names))
        tell(origin.notes)
    columns = {
        title: pd.Series(map(values.get, names), dtype=object)
        for title, values in (network.node_data if isinstance(network, Loaded) else {}).items()
    }
    description = Description.of_columns(columns, network.n)
    for attributes in given:
        if attributes and attributes.description:
            description = description.plus(attributes.description)
    return description


def groups_of_nodes(
    given: Any,
    network: Network,
    description: Description,
    option: str,
    column: str | None = None,
    tell: Tell = warn_of,
    **how: Any,
) -> tuple[pd.Categorical, str]:
    """Each node's value, and their title. `given` is an attribute's title, or else as labels."""
    if isinstance(given, str | int) and given in description.columns:
        return as_categories(description.columns[given]), str(given)
    if isinstance(given, str | int) and not Path(str(given)).exists():
        raise InputError(
            f"{ReadOptions(**how).spelled(option)}: {shown(given)} is neither a file nor an "
            "attribute with one value a node. Those given are: "
            f"{examples(description.columns, 20) or 'none'}"
        )
    values, notes = _values_of_nodes(given, network, option, column, **how)
    tell(notes)
    title = Path(given).stem if is_path(given) else "group"
    if isinstance(given, pd.Series) and given.name is not None:
        title = str(given.name)
    if is_path(given) or isinstance(given, pd.DataFrame):  # so that they were read as text
        with suppress(ValueError):
            if is_scale(numbers := as_categories(pd.Series(values, dtype=float))):
                return numbers, title
    kind = getattr(given, "dtype", None)
    has_own_order = isinstance(kind, pd.CategoricalDtype)
    return as_categories(pd.Series(values, dtype=kind if has_own_order else object)), title


def positions_of_nodes(given: Iterable[Any], network: Network, option: str) -> list[int]:
    find = NodeFinder(list(network.names), _aliases(network))
    return positions(map(find, given), network.names, option).tolist()


def _aliases(network: Network) -> Mapping[str, Any]:
    return network.aliases if isinstance(network, Loaded) else {}


def _values_of_nodes(
    given: Any, network: Network, option: str, column: str | int | None, **how: Any
) -> tuple[list[Any], list[str]]:
    names, aliases, notes = network.names, _aliases(network), list[str]()
    if is_path(given) or isinstance(given, pd.DataFrame):
        given, notes = read_labels(given, names, aliases, column, **how)
    elif not isinstance(given, Mapping | pd.Series):
        if np.ndim(given) != 1 or len(given) != len(names):
            raise InputError(
                f"{option} must map nodes to labels, or list one for each of the "
                f"{len(names):,} nodes"
            )
        given = {name: label for name, label in zip(names, given, strict=True) if label != -1}
    find = NodeFinder(list(names), aliases)
    found = {find(name): label for name, label in given.items() if not pd.isna(label)}
    if found.keys().isdisjoint(names):
        nodes = examples(names)
        raise InputError(f"{option} names no node of the network, whose nodes are {nodes}")
    if strangers := sorted(found.keys() - set(names), key=str):
        ignored = counted(len(strangers), "label")
        notes.append(f"{DOUBT}ignored {ignored} of no node: {examples(strangers)}")
    return list(map(found.get, names)), notes


def positions_of_pairs(
    given: Any, network: Network, option: str = "among", **how: Any
) -> np.ndarray:
    """The m x 2 positions of the pairs that an option lists by name: a list, a frame or a path."""
    find = NodeFinder(list(network.names), _aliases(network))
    options = ReadOptions(**how)
    pairs = read_statement("among", given, options, find, []).content
    ends = [end for pair in pairs for end in pair]
    return positions(ends, network.names, options.spelled(option)).reshape(-1, 2)
