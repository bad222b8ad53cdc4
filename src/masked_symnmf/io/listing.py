"""What every input comes down to: nodes, pairs as they were listed, and who was asked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from masked_symnmf.network.wording import shown


class ListedWave(NamedTuple):
    name: Any
    respondents: list[Any] | None = None  # these two as in a `Listing`
    silent: Sequence[Any] = ()


@dataclass
class Listing:
    description: str
    names: list[Any]
    pairs: np.ndarray  # m x 2 positions in `names`, in either direction, perhaps repeated
    weights: np.ndarray | None = None  # 0 is a known non-edge and NaN an unknown pair
    respondents: list[Any] | None = None  # those surveyed, if the rows show it
    silent: Sequence[Any] = ()  # nothing is known between two of these
    aliases: dict[str, Any] = field(default_factory=dict)  # a file's own ids for named nodes
    attributes: dict[str, dict[Any, Any]] = field(default_factory=dict)  # by key, then by node
    has_own_order: bool = False  # of nodes, as a graph or a matrix in memory has
    # Only judgments have these. Their weights run from 0 (different) to 1 (same).
    times: np.ndarray | None = None  # how many answers each row stands for
    judge: np.ndarray | None = None  # each row's place in `judges`, or -1
    judges: list[Any] = field(default_factory=list)
    # Only waves have these.
    wave: np.ndarray | None = None  # each row's place in `waves`
    waves: list[ListedWave] = field(default_factory=list)

    def pair_name(self, pair: Any) -> str:
        return f"({shown(self.names[pair[0]])}, {shown(self.names[pair[1]])})"

    def sources(self) -> list[Any]:
        """The nodes that stand first in a pair."""
        is_source = np.bincount(self.pairs[:, 0], minlength=len(self.names)) > 0
        return [self.names[at] for at in np.flatnonzero(is_source).tolist()]

    def rename(self, names: list[Any]) -> None:
        if names is not self.names:
            new = dict(zip(self.names, names, strict=True))
            self.names, self.silent = names, [new[name] for name in self.silent]
            self.respondents = self.respondents and [new[name] for name in self.respondents]
            self.waves = [
                wave._replace(respondents=wave.respondents and [new[x] for x in wave.respondents])
                for wave in self.waves
            ]

    def set_respondents(self, names: Sequence[Any], waves: Sequence[int]) -> None:
        """From the rows that hold an answer: who gave it, and its wave or else 0."""
        self.respondents = list(dict.fromkeys(names))
        answered: list[list[Any]] = [[] for _ in self.waves]
        for name, at in dict.fromkeys(zip(names, waves, strict=True)) if answered else ():
            answered[at].append(name)
        self.waves = [ListedWave(wave.name, answered[at]) for at, wave in enumerate(self.waves)]

    def rows_by_wave(self) -> list[np.ndarray]:
        wave = np.asarray(self.wave, np.int16)  # which NumPy sorts by counting
        ends = np.bincount(wave, minlength=len(self.waves)).cumsum()[:-1]
        return np.split(wave.argsort(kind="stable"), ends)

    def by_wave(self) -> Iterator["Listing"]:
        """Each over all the nodes. Where only the whole has respondents, they are the sources."""
        for own, rows in zip(self.waves, self.rows_by_wave(), strict=True):
            weights = None if self.weights is None else self.weights[rows]
            part = Listing(self.description, self.names, self.pairs[rows], weights, *own[1:])
            if own.respondents is None and self.respondents is not None:
                part.respondents = part.sources()
            yield part

    def keep_pairs(self, kept: np.ndarray) -> None:
        if kept.all():
            return
        self.pairs = self.pairs.compress(kept, axis=0)
        for name in ("weights", "times", "judge", "wave"):
            if (values := getattr(self, name)) is not None:
                setattr(self, name, values[kept])

    def keep_nodes(self, order: np.ndarray) -> None:
        """These, in this order. No pair may name another."""
        position = np.empty(len(self.names), dtype=np.int32)
        position[order] = np.arange(len(order))
        self.names = np.fromiter(self.names, dtype=object)[order].tolist()
        self.pairs = position[self.pairs]  # `take` would widen all the indices first

    def sort_nodes(self) -> None:
        """Put the nodes in an order that owes nothing to the order of the list."""
        self.keep_nodes(_name_order(self.names))


def _name_order(names: list[Any]) -> np.ndarray:
    """Whole numbers first and the shorter first, so 9 is before 10; then the rest as text."""
    if set(map(type, names)) != {str}:
        try:
            return np.array(sorted(range(len(names)), key=names.__getitem__), dtype=int)
        except TypeError:
            return _name_order(list(map(str, names)))
    joined, lengths = "".join(names), np.fromiter(map(len, names), dtype=np.int64)
    are_short_numbers = joined.isdecimal() and lengths.min() > 0 and lengths.max() < 19
    if are_short_numbers and joined.isascii():  # several times faster
        return np.argsort(np.fromstring(" ".join(names), dtype=np.int64, sep=" ") + 10**lengths)
    order = np.array(sorted(range(len(names)), key=names.__getitem__))
    digits = np.where(list(map(str.isdecimal, names)), lengths, np.inf)
    return order[np.argsort(digits[order], kind="stable")]
