"""What is matched to a network once it is read: labels to score by, and pairs to ask about."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.errors import InputError
from masked_symnmf.io.formats import is_path
from masked_symnmf.io.lists import read_statement
from masked_symnmf.io.lists.nodes import NodeFinder
from masked_symnmf.io.loaded import Loaded
from masked_symnmf.io.options import ReadOptions
from masked_symnmf.io.read import read_labels
from masked_symnmf.network.by_name import positions
from masked_symnmf.network.network import Network
from masked_symnmf.network.wording import DOUBT, counted, examples


def labels_of_nodes(
    given: Any, network: Network, column: str | int | None = None, **how: Any
) -> tuple[pd.Categorical, list[str]]:
    """Each node's label as text, or a gap, and notes on how they were matched.

    `given` is a path, a frame, a mapping by name, or a list with -1 for no label.
    """
    names, notes = network.names, list[str]()
    aliases = network.aliases if isinstance(network, Loaded) else {}
    if is_path(given) or isinstance(given, pd.DataFrame):
        given, notes = read_labels(given, names, aliases, column, **how)
    elif not isinstance(given, Mapping | pd.Series):
        if np.ndim(given) != 1 or len(given) != len(names):
            raise InputError(
                f"labels must map nodes to labels, or list one for each of the {len(names):,} nodes"
            )
        given = {name: label for name, label in zip(names, given, strict=True) if label != -1}
    find = NodeFinder(list(names), aliases)
    text = {find(name): str(label) for name, label in given.items() if not pd.isna(label)}
    if text.keys().isdisjoint(names):
        raise InputError(f"labels names no node of the network, whose nodes are {examples(names)}")
    if strangers := sorted(text.keys() - set(names), key=str):
        ignored = counted(len(strangers), "label")
        notes.append(f"{DOUBT}ignored {ignored} of no node: {examples(strangers)}")
    return pd.Categorical(list(map(text.get, names))), notes


def positions_of_pairs(
    given: Any, network: Network, option: str = "among", **how: Any
) -> np.ndarray:
    """The m x 2 positions of the pairs that an option lists by name: a list, a frame or a path."""
    find = NodeFinder(list(network.names), network.aliases if isinstance(network, Loaded) else {})
    options = ReadOptions(**how)
    pairs = read_statement("among", given, options, find, []).content
    ends = [end for pair in pairs for end in pair]
    return positions(ends, network.names, options.spelled(option)).reshape(-1, 2)
