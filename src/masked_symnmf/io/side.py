"""What else the user knows about the nodes: their attributes, and the labels of some."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.io.formats import is_path
from masked_symnmf.io.lists.attributes import frame_of_file, of_frame, of_matrix
from masked_symnmf.io.lists.nodes import NodeFinder
from masked_symnmf.io.lists.values import read_groups
from masked_symnmf.io.observation import Statement
from masked_symnmf.io.origin import Origin
from masked_symnmf.network.attributes import Attributes
from masked_symnmf.network.wording import counted, examples


@dataclass
class SideInput:
    """Read in two steps, since it may name nodes that no edge does, and so change their order."""

    attributes: Any = None
    known_labels: Any = None
    _origins: dict[str, Origin] = field(default_factory=dict)

    def open(
        self, names: list[Any], aliases: Mapping[str, Any], network: Origin
    ) -> Iterator[Statement]:
        """Match the names with the network's, and yield the nodes that each input mentions."""
        for role in ("attributes", "known_labels"):
            if (given := getattr(self, role)) is None:
                continue
            find = NodeFinder(names, aliases)
            name, options = str(given) if is_path(given) else role, network.options.for_lists()
            known = find.texts if is_path(given) else frozenset()
            origin = self._origins[role] = Origin(name, options, network.notes, known, role)
            if (named := self._by_name(given, origin)) is not None:
                nodes = pd.Index(map(find, named.index), object, tupleize_cols=False)
                setattr(self, role, named.set_axis(nodes))
                yield Statement(role, name, nodes)

    def attributes_of(self, names: Sequence[Any]) -> Attributes | None:
        if (given := self.attributes) is None or isinstance(given, Attributes):
            return given
        origin = self._origins["attributes"]
        if not isinstance(given, pd.DataFrame):
            return of_matrix(given, len(names), origin)
        place = _places(given.index, names)
        if (place < 0).all():
            raise origin.error(f"no row is named as a node is: it has {examples(given.index)}")
        if strangers := given.index[place < 0].tolist():
            ignored = f"ignored {counted(len(strangers), 'row')} of {origin.name}"
            origin.doubt(f"{ignored} that no node has the name of: {examples(strangers)}")
        if gaps := len(names) - len(set(place[place >= 0].tolist())):
            origin.say(f"{origin.name} has no row for {counted(gaps, 'node')}")
        ids = pd.to_numeric(given.index, "coerce")
        is_id = [_repeats(column, ids) for _, column in given.items()]
        if any(is_id):
            origin.say(f"ignored {examples(given.columns[is_id])} in {origin.name}: it is the id")
        kept = given.set_axis(place).loc[place >= 0, ~np.array(is_id, bool)]
        return of_frame(kept, len(names), origin)

    def known_of(self, names: Sequence[Any]) -> dict[int, Any]:
        """The label of each position that has one."""
        if (given := self.known_labels) is None:
            return {}
        origin = self._origins["known_labels"]
        if not isinstance(given, pd.Series):
            if np.ndim(given) != 1 or len(given) != len(names):
                raise origin.error(
                    f"it must map nodes to labels, or list one for each of the {len(names):,} "
                    "nodes, with -1 or None where it is not known"
                )
            given = pd.Series(list(given), list(names), object)
            given = given[given != -1]
        given, known = given.dropna(), dict[int, Any]()
        if given.empty:
            origin.doubt(f"{origin.name} gives no node a label, so no member is known")
        place = _places(given.index, names)
        if (place < 0).any():
            raise origin.error(f"the network has no node {examples(given.index[place < 0])}")
        for position, label in zip(place.tolist(), given.tolist(), strict=True):
            if known.setdefault(position, label) != label:
                raise origin.error(f"{examples([names[position]])} has two labels")
        return known

    def _by_name(self, given: Any, origin: Origin) -> pd.DataFrame | pd.Series | None:
        """None for what goes by position."""
        if is_path(given) and origin.role == "attributes":
            return frame_of_file(given, origin)
        if is_path(given):
            given = read_groups(given, origin.options.known_column, origin)
        if isinstance(given, Mapping):
            names = pd.Index(list(given), object, tupleize_cols=False)
            if origin.role == "attributes":
                return pd.DataFrame(list(given.values()), names)
            return pd.Series(list(given.values()), names, object)
        if isinstance(given, pd.Series):
            return given.to_frame() if origin.role == "attributes" else given
        return given if isinstance(given, pd.DataFrame) and origin.role == "attributes" else None


def _places(given: pd.Index, names: Sequence[Any]) -> np.ndarray:
    position = {name: at for at, name in enumerate(names)}
    return np.array([position.get(name, -1) for name in given], int)


def _repeats(column: pd.Series, ids: pd.Index) -> bool:
    if column.dtype.kind not in "iuf":
        return False  # a category of one node counts for nothing anyway
    return bool((column.to_numpy(float, na_value=np.nan) == ids).all())
