"""Networks with known classes: the built-in ones, and a user's own."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.experiments import generated
from masked_symnmf.experiments.labelled import Dataset
from masked_symnmf.experiments.sources import DATASETS
from masked_symnmf.network.read import read_labels, read_network


def load(name: str, folder: Path | None = None) -> Dataset:
    """The built-in dataset `name`; `folder` is what `fetch` returned for its source."""
    if name not in DATASETS:
        raise InputError(f"unknown dataset {name!r}; choose from {', '.join(DATASETS)}")
    if name in _GENERATED:
        return _GENERATED[name]()
    if folder is None:
        raise InputError(f"dataset {name!r} is read from files: give the folder that holds them")
    edges, labels, options = _PUBLIC[name]
    return load_own(Path(folder) / edges, Path(folder) / labels, **options)


def load_own(
    edges: str | Path, labels: str | Path, label_column: str | int | None = None, **options: Any
) -> Dataset:
    """A network and its classes from files; `options` are those of `read_network`.

    A labelled node in no edge is an isolated node. Where only listed pairs were observed, nothing
    is known of such a node, and it is left out.
    """
    found = read_network(edges, **options)
    encoding = options.get("encoding")
    classes = read_labels(labels, found.names, column=label_column, encoding=encoding)
    if classes.keys() - found.names and options.get("unlisted") != "unknown":
        options["nodes"] = [*dict.fromkeys([*found.names, *classes])]
        found = read_network(edges, **options)
    used = sorted({classes[name] for name in found.names if name in classes})
    number: dict[str | None, int] = {label: index for index, label in enumerate(used)}
    numbered = np.array([number.get(classes.get(name), -1) for name in found.names])
    return Dataset(found.network.adjacency, numbered, found.network.mask)


_EMAIL = ("email-Eu-core.txt", "email-Eu-core-department-labels.txt")
_STUDENTS = "metadata_2013.txt"
_GML = {"label_column": "value", "weight": "none"}

# The file of edges, the file of labels, and how to read them.
_PUBLIC: dict[str, tuple[str, str, dict[str, Any]]] = {
    "email-eu-core": (*_EMAIL, {}),
    "email-eu-core-paper": (*_EMAIL, {"repeats": "sum", "loops": True}),  # A + A^T
    "football": ("football.gml", "football.gml", _GML),
    "polbooks": ("polbooks.gml", "polbooks.gml", _GML),
    "polblogs": ("polblogs.gml", "polblogs.gml", _GML),
    "cora": ("cora.cites", "cora.content", {"label_column": -1}),
    "highschool-contacts": (
        "High-School_data_2013.csv",
        _STUDENTS,
        {"columns": (2, 3), "weight": "none"},
    ),
    "highschool-facebook": (
        "Facebook-known-pairs_data_2013.csv",
        _STUDENTS,
        {"unlisted": "unknown"},
    ),
}
_GENERATED: dict[str, Callable[[], Dataset]] = {
    "karate": generated.karate,
    "planted": generated.planted,
    "lfr-0.3": partial(generated.lfr, 0.3),
    "lfr-0.5": partial(generated.lfr, 0.5),
    "random": generated.no_communities,
}
