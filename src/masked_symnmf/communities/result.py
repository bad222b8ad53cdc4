"""What `find_communities` returns."""

from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from masked_symnmf.communities.fit import Fit
from masked_symnmf.communities.pairs.scores import PairScores
from masked_symnmf.communities.request import Question, is_whole
from masked_symnmf.errors import InputError
from masked_symnmf.network.by_name import pair_positions, warn_of_positions

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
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

    labels: np.ndarray
    confidence: np.ndarray
    nodes: list[Any] | None
    evidence: "pd.DataFrame | None"
    attribute_weight: float | None
    _question: Question
    _fit: Fit | None  # None if no node has a community
    _edges: sparse.csr_array  # with their weights damped
    _best: "Communities | None" = None  # the answer, if this is another of its levels

    def __repr__(self) -> str:
        return (
            f"<Communities: {self.n_communities} among {len(self.labels)} nodes, "
            f"{np.count_nonzero(self.labels < 0)} unassigned>"
        )

    @property
    def n_communities(self) -> int:
        return int(self.labels.max()) + 1

    @cached_property
    def label_names(self) -> list[Any]:
        names = {int(self.labels[node]): name for node, name in self._question.side.known.items()}
        return list(map(names.get, range(self.n_communities)))

    @cached_property
    def levels(self) -> list[np.ndarray]:
        """At most six nested label arrays, from coarse to fine. `labels` is one of them."""
        return self._fit.levels() if self._fit else [self.labels.copy()]

    @cached_property
    def memberships(self) -> np.ndarray:
        """Nodes by communities: their shares of a node's ties. Rows sum to 1, or to 0 for -1."""
        return self._shares.toarray()

    def score_pairs(self, pairs: Any, by: str | None = None) -> np.ndarray:
        """The expected weight of each of the m x 2 pairs, where a typical edge counts 1.

        `by` is "name" or "position". Without it, integers are positions and anything else a name.
        """
        return self._scores.of(pair_positions(pairs, by, len(self.labels), self.nodes))

    def missing_edges(self, count: int) -> "pd.DataFrame":
        """The `count` unobserved pairs that score highest, by name: `source, target, score`."""
        import pandas as pd

        pairs, scores = self._best_unobserved(count)
        source, target = ([self._names[end] for end in ends] for ends in pairs.T.tolist())
        return pd.DataFrame({"source": source, "target": target, "score": scores})

    def likeliest_missing_edges(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The `count` unobserved pairs that score highest, by position, and their scores."""
        warn_of_positions(self.nodes, "missing_edges gives names")
        return self._best_unobserved(count)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each node: `node, community, confidence`, and `label` if some were known."""
        import pandas as pd

        columns = {"node": self._names, "community": self.labels, "confidence": self.confidence}
        if self._question.side.known:
            columns["label"] = pd.Series([*self.label_names, None], dtype=object).array[self.labels]
        return pd.DataFrame(columns)

    def plot(self, ax: "Axes | None" = None, *, kind: str = "network") -> "Axes":
        """Draw on Matplotlib axes, new ones by default, and return them.

        "network" draws nodes and edges, or past 1,000 nodes the communities and their links.
        "matrix" draws the matrix in the order of the communities, with its unknown pairs.
        """
        return _view("plot").plot(self._question.network, self.labels, self._names, kind, ax)

    def to_html(self, path: str | Path, *, labels: Any = None, title: str = "a network") -> None:
        """Write the page of `masked-symnmf detect --html`, headed "Communities of `title`".

        `labels` are set against the communities: a mapping by node, a list, a frame or a path.
        """
        _view("from_python").write_page(self, path, labels, title)

    @property
    def _names(self) -> Any:
        return range(len(self.labels)) if self.nodes is None else self.nodes

    def _best_unobserved(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        if not is_whole(count) or count < 0:
            raise InputError(f"count must be a whole number from 0 up, got {count!r}")
        return self._scores.best_unobserved(int(count))

    @cached_property
    def _shares(self) -> sparse.csr_array:
        return self._fit.shares() if self._fit else sparse.csr_array((len(self.labels), 0))

    @cached_property
    def _scores(self) -> PairScores:
        return PairScores.fit(self._edges, self._question.network.mask, self._shares, self._fit)


def at_level(found: Communities, place: int) -> Communities:
    """The same result, with `levels[place]` as its labels and their confidence and memberships."""
    best, labels = found._best or found, found.levels[place]
    if best._fit is None or labels.max() == best.labels.max():
        return best
    fit = best._fit.with_labels(labels[best._fit.nodes].astype(np.int32))
    sureness = fit.confidence()
    return replace(best, labels=labels, confidence=sureness, evidence=None, _fit=fit, _best=best)


def _view(module: str) -> Any:
    """By name, which the benchmark does not follow: editing a picture must not refit anything."""
    return import_module(f"masked_symnmf.view.{module}")
