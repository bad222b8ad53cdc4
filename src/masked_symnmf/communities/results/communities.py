"""What `find_communities` returns."""

from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from masked_symnmf.communities.model.base import Significance
from masked_symnmf.communities.request import is_whole
from masked_symnmf.communities.results.grouping import Grouping
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.results.waves import by_wave, moves
from masked_symnmf.errors import InputError
from masked_symnmf.network.attributes import Description
from masked_symnmf.network.by_name import pair_positions, warn_of_positions

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from matplotlib.axes import Axes


class Communities:
    """The communities of a network, numbered from 0 by falling size.

    Attributes
    ----------
    labels : array of n integers
        Each node's community, or -1 for a node that no observed edge ties to one.
    confidence : array of n floats
        The model's probability that the label is right; 0 where the label is -1.
    nodes : list or None
        The node names in the order of these arrays, or None for a plain matrix.
    evidence : DataFrame or None
        The counts that were tried, with their `score` (higher is better) and the one `chosen`.
        None when the count was given.
    label_names : list
        For each community, the known label that it has, or None.
    attribute_weight : float or None
        The number of edges that a node's attributes counted for. None if none were given.
    """

    def __init__(self, solution: Solution) -> None:
        self._solution, self._network = solution, solution.network
        self.labels, self.confidence = solution.labels, solution.confidence
        self.nodes = solution.network.own_names
        self.evidence, self.attribute_weight = solution.evidence, solution.attribute_weight
        self._at_level: dict[int, Solution] = {}  # kept, for what each has worked out

    def __repr__(self) -> str:
        return (
            f"<Communities: {self.n_communities} among {len(self.labels)} nodes, "
            f"{np.count_nonzero(self.labels < 0)} unassigned>"
        )

    def _repr_html_(self) -> str:
        return _view("notebook").overview(self._solution)

    @property
    def n_communities(self) -> int:
        return int(self.labels.max()) + 1

    @property
    def reading(self) -> dict[str, Any]:
        """How X was read, as the arguments that say so. Empty for a plain matrix."""
        return dict(getattr(self._network, "reading", {}))

    @cached_property
    def label_names(self) -> list[Any]:
        return self._solution.label_names

    @property
    def levels(self) -> list[np.ndarray]:
        """At most six nested label arrays, from coarse to fine. `labels` is one of them."""
        return self._solution.levels

    @cached_property
    def memberships(self) -> np.ndarray:
        """Nodes by communities: their shares of a node's ties. Rows sum to 1, or to 0 for -1."""
        return self._solution.shares.toarray()

    @property
    def significance(self) -> Significance | None:
        """Whether the network has communities at all: `p_value`, `null_model` and `is_real`.

        Printed, it is a sentence to quote. It is None if there is no edge to test.
        """
        return self._solution.significance

    def stability(self) -> np.ndarray:
        """Each node's chance of keeping its community had the study come out a little differently.

        It takes 30 fits, each without a random tenth of the edges or answers. It is 0 for -1.
        """
        return self._solution.stability.of_nodes.copy()

    def score_pairs(self, pairs: Any, by: str | None = None) -> np.ndarray:
        """The expected weight of each of the m x 2 pairs, where a typical edge counts 1.

        `by` is "name" or "position". Without it, integers are positions and anything else a name.
        """
        return self._solution.scores.of(pair_positions(pairs, by, len(self.labels), self.nodes))

    def missing_edges(self, count: int) -> "pd.DataFrame":
        """The `count` unobserved pairs that score highest, by name: `source, target, score`."""
        pairs, scores = self._solution.scores.best_unobserved(_checked(count))
        return self._pair_table(pairs, {"score": scores})

    def likeliest_missing_edges(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The `count` unobserved pairs that score highest, by position, and their scores."""
        warn_of_positions(self.nodes, "missing_edges gives names")
        return self._solution.scores.best_unobserved(_checked(count))

    def next_pairs(self, count: int, among: Any = None) -> "pd.DataFrame":
        """The `count` pairs most worth asking about next, by name: `source, target, gain`.

        `among` limits them to these candidates: m x 2 names, a frame or a path. Of judgments, a
        pair may be asked again. Of ties, only unobserved pairs are.
        """
        if among is not None:
            from masked_symnmf.io.labels import positions_of_pairs  # slow, and seldom needed

            among = positions_of_pairs(among, self._network)
        pairs, gains = self._solution.next_pairs(_checked(count), among)
        return self._pair_table(pairs, {"gain": gains})

    def same_probability(self, pairs: Any, by: str | None = None) -> np.ndarray:
        """Of judgments: the probability that each pair is the same. `by` is as in `score_pairs`."""
        grouping = self._grouping("same_probability")
        return grouping.same_probability(pair_positions(pairs, by, len(self.labels), self.nodes))

    @cached_property
    def judges(self) -> "pd.DataFrame | None":
        """Of judgments, from the best down: `judge, answers, right_on_same, right_on_different`."""
        import pandas as pd

        return (
            pd.DataFrame(self._solution.judges()) if isinstance(self._solution, Grouping) else None
        )

    def doubtful_answers(self, count: int) -> "pd.DataFrame":
        """Of judgments, the `count` rows that the result contradicts most.

        The columns are `source, target, answer, judge, same_probability`.
        """
        return self._pair_table(
            *self._grouping("doubtful_answers").doubtful_answers(_checked(count))
        )

    def by_wave(self) -> "pd.DataFrame":
        """Of waves, a row for each node and wave: `node, wave, community, confidence, present`.

        A node that was absent gets its likeliest community.
        """
        return by_wave(self._solution)

    def moves(self) -> "pd.DataFrame":
        """Of waves, a row for each change of community: `node, wave, before, after, confidence`.

        `wave` is the first in which the node was present in the new one.
        """
        return moves(self._solution)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each node: `node, community, confidence`, and `label` if some were known."""
        import pandas as pd

        names = self._network.names
        columns = {"node": names, "community": self.labels, "confidence": self.confidence}
        if self._network.known:
            columns["label"] = pd.Series([*self.label_names, None], dtype=object).array[self.labels]
        return pd.DataFrame(columns)

    def summary(
        self, *, describe: Any = None, level: int | None = None, stability: bool = True
    ) -> "pd.DataFrame":
        """A row for each community: its size, densities, stability, centre and attributes.

        This refits, as `stability()` does and only once, unless `stability` is False.
        `describe` has more attributes, in any form that `attributes` takes, which shape no fit.
        `level` is a place in `levels`.
        """
        return _tables().summary(self._at(level), self._description(describe), stability)

    def mixing(self, by: Any = None, *, level: int | None = None) -> "pd.DataFrame":
        """Edges over observed pairs, within and between communities. NaN if none was observed.

        `by` gives other groups: the title of an attribute, or values as `to_html` takes labels.
        `level` is a place in `levels`. Past the 2,000 largest, groups share one row.
        """
        from masked_symnmf.io.labels import groups_of_nodes

        if by is None:
            return _tables().mixing(self._at(level), None)
        if level is not None:
            raise InputError("level picks communities, and has no effect with `by`")
        groups = groups_of_nodes(by, self._network, self._description(), "by")
        return _tables().mixing(self._solution, groups)

    def to_networkx(self, *, stability: bool = False) -> "nx.Graph":
        """The observed edges, with the result, positions and the input's attributes on the nodes.

        They have their stability if it is known already. `stability=True` refits for it.
        """
        with_stability = stability or self._solution.has_stability
        return _view("graph").to_networkx(self._solution, self._description(), with_stability)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: str = "network",
        level: int | None = None,
        color_by: Any = None,
        names: Any = None,
    ) -> "Axes":
        """Draw on Matplotlib axes, new ones by default, and return them.

        "network" draws nodes and edges, or past 1,000 nodes the communities and their links.
        "matrix" draws the matrix in the order of the communities, with its unknown pairs.
        "flows" draws who stays and who moves from wave to wave.

        `level` is a place in `levels`. `color_by` is as `by` in `mixing`, or "confidence",
        "stability" (which refits), "surveyed" or "share_observed". `names` says which nodes are
        named: True, False, "central", a list of nodes, or a mapping from node to text. By default
        all are, up to 70.
        """
        view, shown, colouring = _view("plot"), self._at(level), None
        if color_by is not None:
            colouring = view.colouring_by(color_by, shown, self._description())
        return view.plot(self._solution, ax, kind, shown, colouring, names)

    def to_html(
        self,
        path: str | Path,
        *,
        labels: Any = None,
        describe: Any = None,
        title: str = "a network",
    ) -> None:
        """Write the page of `masked-symnmf detect --html`, headed "Communities of `title`".

        `labels` are set against the communities: a mapping by node, a list, a frame or a path.
        `describe` is as in `summary`. The page has stability if that is known already.
        """
        _view("page").write_page(self._solution, path, labels, title, self._description(describe))

    def _at(self, level: Any) -> Solution:
        if level is None:
            return self._solution
        if not (is_whole(level) and -len(self.levels) <= level < len(self.levels)):
            raise InputError(
                f"level must be a place in `levels`, from 0 to {len(self.levels) - 1}, "
                f"got {level!r}"
            )
        if (place := level % len(self.levels)) not in self._at_level:
            self._at_level[place] = self._solution.at_level(place)
        return self._at_level[place]

    def _description(self, more: Any = None) -> Description:
        from masked_symnmf.io.labels import describe

        return describe(self._network, more)

    def _pair_table(self, pairs: np.ndarray, columns: dict[str, Any]) -> "pd.DataFrame":
        import pandas as pd

        source, target = ([self._network.names[end] for end in ends] for ends in pairs.T.tolist())
        return pd.DataFrame({"source": source, "target": target} | columns)

    def _grouping(self, method: str) -> Grouping:
        if not isinstance(self._solution, Grouping):
            raise InputError(
                f'{method} needs judgments, and X was read as ties: see layout="judgments"'
            )
        return self._solution


def _checked(count: Any) -> int:
    if not is_whole(count) or count < 0:
        raise InputError(f"count must be a whole number from 0 up, got {count!r}")
    return int(count)


def _tables() -> Any:
    """By name, as `_view` is and for its reason."""
    return import_module("masked_symnmf.communities.results.tables")


def _view(module: str) -> Any:
    """By name, which the benchmark does not follow: editing a picture must not refit anything."""
    return import_module(f"masked_symnmf.view.{module}")
