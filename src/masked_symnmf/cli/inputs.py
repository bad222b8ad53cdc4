"""The files that `detect` reads."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.errors import InputError
from masked_symnmf.io.labels import (
    Tell,
    describe,
    groups_of_nodes,
    labels_of_nodes,
    positions_of_pairs,
)
from masked_symnmf.io.loaded import Loaded
from masked_symnmf.io.options import ReadOptions
from masked_symnmf.io.read import read_network
from masked_symnmf.io.side import SideInput
from masked_symnmf.network.attributes import Description
from masked_symnmf.network.wording import counted

_FILES = ("unknown_pairs", "surveyed", "groups", "nodes", "labels", "attributes", "known")
_PAIRS = ("among", "pairs")


def paths(options: Namespace) -> list[Path]:
    files = [getattr(options, name) for name in (*_FILES, *_PAIRS, "describe")]
    files += [Path(by) for by in (options.mixing_by, options.color_by) if by and Path(by).exists()]
    files += [options.present] * isinstance(options.present, Path)
    return [*options.edges, *filter(None, files)]


def title(options: Namespace) -> str:
    return ", ".join(path.name for path in options.edges or [options.nodes])


def network(options: Namespace) -> Loaded:
    files = (options.labels, options.attributes)
    is_one_file = all(file and file.exists() for file in files) and files[0].samefile(files[1])
    if is_one_file and not options.attribute_columns:
        raise InputError(
            "--attributes would take the column of --labels too, and flatter the score: "
            "name the others with --attribute-columns"
        )
    side, how = SideInput(options.attributes, options.known), reading(options)
    if not options.edges:
        if options.nodes is None:
            raise InputError("name a file of EDGES, or list the items to ask about with --nodes")
        how["layout"] = how["layout"] or "judgments"
    return read_network(options.edges, side=side, **how)


def description(options: Namespace, named: Loaded, tell: Tell) -> Description:
    """--attribute-columns picks from --describe only if there is no --attributes."""
    how = reading(options) | ({"attribute_columns": None} if options.attributes else {})
    return describe(named, options.describe, tell, **how)


def groups(
    options: Namespace, option: str, named: Loaded, description: Description, tell: Tell
) -> tuple[pd.Categorical, str] | None:
    """Those that an option names. --label-column picks from its file, unless it is for another."""
    if (by := getattr(options, option)) is None:
        return None
    column = options.label_column if options.labels in (None, Path(by)) else None
    return groups_of_nodes(by, named, description, option, column, tell, **reading(options))


def pairs(options: Namespace, named: Loaded) -> dict[str, np.ndarray]:
    """The positions that each list of pairs names."""
    files = {name: path for name in _PAIRS if (path := getattr(options, name))}
    how = reading(options)
    return {name: positions_of_pairs(path, named, name, **how) for name, path in files.items()}


def truth(options: Namespace, named: Loaded) -> tuple[pd.Categorical, list[str]]:
    """Each node's label, with a gap where it has none or a known one; and notes."""
    labels, notes = labels_of_nodes(options.labels, named, options.label_column, **reading(options))
    if known := [at for at in named.known if labels.codes[at] >= 0]:
        notes.append(f"{counted(len(known), 'node')} with a known label left out of the score")
        labels[known] = None
    if labels.isna().all():
        raise InputError(f"every node of {options.labels} has a known label: none is left to score")
    return labels.remove_unused_categories(), notes


def reading(options: Namespace) -> dict[str, Any]:
    names = {field.name for field in fields(ReadOptions)} & vars(options).keys()
    return {"caller": "command"} | {name: getattr(options, name) for name in names}
