"""What a method found, as the result's methods, the command and the page ask for it."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.base import Significance
from masked_symnmf.communities.results.outlook import Outlook, of_ties
from masked_symnmf.communities.results.pairs.scores import PairScores
from masked_symnmf.communities.results.questions import next_pairs
from masked_symnmf.communities.results.stability import Stability, stability
from masked_symnmf.communities.search.courses import Courses
from masked_symnmf.network.network import Network
from masked_symnmf.network.rows import indicator

if TYPE_CHECKING:
    import pandas as pd


class Scores(Protocol):
    meaning: ClassVar[str]  # completes "A score is"

    def of(self, pairs: np.ndarray) -> np.ndarray: ...

    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray: ...

    def best_unobserved(self, count: int) -> tuple[np.ndarray, np.ndarray]: ...


class Solution:
    """As it stands, labels with no fit behind them. A method's own class overrides the rest."""

    seed, threads = 0, 1  # for all that is worked out later
    evidence: "pd.DataFrame | None" = None
    is_count_chosen = True  # by the evidence, if there is any
    attribute_weight: float | None = None

    def __init__(self, network: Network, labels: np.ndarray, confidence: np.ndarray) -> None:
        self.network, self.labels, self.confidence = network, labels, confidence

    @cached_property
    def label_names(self) -> list[Any]:
        names = {int(self.labels[node]): name for node, name in self.network.known.items()}
        return list(map(names.get, range(self.labels.max() + 1)))

    @cached_property
    def levels(self) -> list[np.ndarray]:
        return [self.labels.copy()]

    @property
    def level(self) -> int:
        """The place of `labels` among the levels."""
        return [labels.max() for labels in self.levels].index(self.labels.max())

    def at_level(self, place: int) -> "Solution":
        return self

    @cached_property
    def shares(self) -> sparse.csr_array:
        """Nodes by communities."""
        return indicator(self.labels + 1, self.labels.max() + 2)[:, 1:]

    @cached_property
    def scores(self) -> Scores:
        return PairScores.fit(self.network.matrix, self.shares, lambda *_: self.shares, 0)

    @property
    def posterior(self) -> sparse.csr_array:
        """Nodes by communities. What a row lacks to 1 lies with those that it does not list."""
        return self.shares

    def outlook(self) -> Outlook:
        rng = np.random.default_rng(self.seed)
        return of_ties(self.network.matrix, self.labels, self.posterior, rng)

    def next_pairs(self, count: int, among: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        return next_pairs(self.outlook(), count, among, np.random.default_rng(self.seed))

    @cached_property
    def courses(self) -> Courses:
        """Through the network's waves. As it stands, nobody moves."""
        waves = len(self.network.waves.names) if self.network.waves else 1
        return Courses(np.tile(self.labels, (waves, 1)), np.tile(self.confidence, (waves, 1)))

    @cached_property
    def significance(self) -> Significance | None:
        return None

    @cached_property
    def stability(self) -> Stability:
        return stability(self.network, self.labels, self.refit, self.seed, self.threads)

    @property
    def has_stability(self) -> bool:
        """Whether it is known already, so that it costs no fit."""
        return "stability" in vars(self)

    def refit(self, network: Network, seed: int | None) -> np.ndarray:
        """The labels that the same method gives on this network. None keeps the fit's own seed."""
        return self.labels
