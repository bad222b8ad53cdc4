"""Networks with known classes: the built-in ones, and a user's own."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.experiments import generated
from masked_symnmf.experiments.sources import DATASETS
from masked_symnmf.network.mask import Mask


class Dataset(NamedTuple):
    adjacency: sparse.csr_array
    labels: np.ndarray  # each node's class from 0, or -1 where it has none
    mask: Mask  # the pairs that the data itself knows

    @property
    def n_classes(self) -> int:
        return len(np.unique(self.labels[self.labels >= 0]))


def load(name: str, folder: Path | None = None) -> Dataset:
    """The built-in dataset `name`; `folder` is what `fetch` returned for its source."""
    if name not in DATASETS:
        raise InputError(f"unknown dataset {name!r}; choose from {', '.join(DATASETS)}")
    if name in _GENERATED:
        adjacency, labels = _GENERATED[name]()
        return _simple(np.column_stack(adjacency.nonzero()), labels)
    if folder is None:
        raise InputError(f"dataset {name!r} is read from files: give the folder that holds them")
    return _PUBLIC[name](Path(folder))


def _email(folder: Path) -> Dataset:
    return _simple(*_email_arcs(folder))


def _email_as_in_paper(folder: Path) -> Dataset:
    """A + A^T with the loops kept, so entries are 0, 1 or 2."""
    arcs, labels = _email_arcs(folder)
    return Dataset(_both_ways(arcs, len(labels)), labels, Mask.unknown_pairs(len(labels), []))


def _email_arcs(folder: Path) -> tuple[np.ndarray, np.ndarray]:
    return _arcs_and_classes(
        _columns(folder / "email-Eu-core.txt", 0, 1),
        _columns(folder / "email-Eu-core-department-labels.txt", 0, 1),
    )


def _gml(name: str, folder: Path) -> Dataset:
    import networkx as nx

    text = (folder / f"{name}.gml").read_text(encoding="utf-8")
    # polblogs repeats arcs without declaring itself a multigraph.
    graph = nx.parse_gml(text.replace("directed", "multigraph 1 directed", 1), label="id")
    arcs, classes = list(graph.edges()), list(graph.nodes(data="value"))
    return _simple(*_arcs_and_classes(np.array(arcs, dtype=str), np.array(classes, dtype=str)))


def _cora(folder: Path) -> Dataset:
    cites, papers = _columns(folder / "cora.cites", 0, 1), _columns(folder / "cora.content", 0, -1)
    return _simple(*_arcs_and_classes(cites, papers))


def _contacts(folder: Path) -> Dataset:
    contacts = _columns(folder / "High-School_data_2013.csv", 1, 2)
    return _simple(*_arcs_and_classes(contacts, _columns(folder / "metadata_2013.txt", 0, 1)))


def _facebook(folder: Path) -> Dataset:
    """Only the listed pairs are known: 1 is a friendship, and 0 a known absence of one."""
    known = _columns(folder / "Facebook-known-pairs_data_2013.csv", 0, 1, 2)
    students = _columns(folder / "metadata_2013.txt", 0, 1)
    pairs, labels = _arcs_and_classes(known[:, :2], students[np.isin(students[:, 0], known[:, :2])])
    friends = _simple(pairs[known[:, 2] == "1"], labels)
    return friends._replace(mask=Mask.observed_pairs(len(labels), pairs))


def _columns(path: Path, *columns: int) -> np.ndarray:
    return np.loadtxt(path, dtype=str, usecols=columns, encoding="utf-8")


def _arcs_and_classes(arcs: np.ndarray, classes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Arcs as node numbers and classes from 0, with nodes in the order of the table of classes."""
    order = np.argsort(classes[:, 0])
    numbered = order[np.searchsorted(classes[order, 0], arcs)]
    return numbered, np.unique(classes[:, 1], return_inverse=True)[1]


def _both_ways(arcs: np.ndarray, n: int) -> sparse.csr_array:
    directed = sparse.csr_array((np.ones(len(arcs)), tuple(arcs.T.astype(np.int32))), shape=(n, n))
    return directed + directed.T


def _simple(arcs: np.ndarray, labels: np.ndarray) -> Dataset:
    """A wholly observed 0/1 graph without loops."""
    n = len(labels)
    adjacency = _both_ways(arcs[arcs[:, 0] != arcs[:, 1]], n).sign()
    return Dataset(adjacency, labels, Mask.unknown_pairs(n, []))


_PUBLIC: dict[str, Callable[[Path], Dataset]] = {
    "email-eu-core": _email,
    "email-eu-core-paper": _email_as_in_paper,
    "football": partial(_gml, "football"),
    "polbooks": partial(_gml, "polbooks"),
    "polblogs": partial(_gml, "polblogs"),
    "cora": _cora,
    "highschool-contacts": _contacts,
    "highschool-facebook": _facebook,
}
_GENERATED: dict[str, Callable[[], generated.Labelled]] = {
    "karate": generated.karate,
    "planted": generated.planted,
    "lfr-0.3": partial(generated.lfr, 0.3),
    "lfr-0.5": partial(generated.lfr, 0.5),
    "random": generated.no_communities,
}
