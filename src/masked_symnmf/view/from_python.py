"""The page as `Communities.to_html` writes it."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.atomic import atomic_path
from masked_symnmf.communities.result import Communities
from masked_symnmf.errors import InputError
from masked_symnmf.io.formats import is_path
from masked_symnmf.io.lists.finder import NodeFinder
from masked_symnmf.io.read import read_labels
from masked_symnmf.network.named import DOUBT, NamedNetwork
from masked_symnmf.network.wording import counted, examples
from masked_symnmf.view.finding import Finding
from masked_symnmf.view.page import page


def write_page(found: Communities, path: str | Path, labels: Any, title: str) -> None:
    if Path(path).is_dir():
        raise InputError(f"{path} is a folder: give the name of a file")
    named = NamedNetwork(found._question.network, list(found._names), [])
    truth = None if labels is None else _truth(labels, named)
    for note in named.notes:
        warnings.warn(note, UserWarning, stacklevel=3)
    html = page(title, Finding.of(found), named.names, truth)
    with atomic_path(path) as scratch:
        scratch.write_bytes(html)


def _truth(given: Any, named: NamedNetwork) -> pd.Categorical:
    """Each node's label as text. Doubts are added to the network's notes."""
    names = named.names
    if is_path(given) or isinstance(given, pd.DataFrame):
        given, notes = read_labels(given, named, caller="python")
        named.notes.extend(note.removeprefix(DOUBT) for note in notes if note.startswith(DOUBT))
    elif not isinstance(given, Mapping | pd.Series):
        if np.ndim(given) != 1 or len(given) != len(names):
            raise InputError(
                f"labels must map nodes to labels, or list one for each of the {len(names):,} nodes"
            )
        given = {name: label for name, label in zip(names, given, strict=True) if label != -1}
    find = NodeFinder(names, named.aliases)
    text = {find(name): str(label) for name, label in given.items() if not pd.isna(label)}
    if text.keys().isdisjoint(names):
        raise InputError(f"labels names no node of the network, whose nodes are {examples(names)}")
    if strangers := sorted(text.keys() - set(names), key=str):
        ignored = counted(len(strangers), "label")
        named.notes.append(f"ignored {ignored} of no node: {examples(strangers)}")
    return pd.Categorical(list(map(text.get, names)))
