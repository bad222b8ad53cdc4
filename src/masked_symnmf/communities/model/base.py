"""What the search asks of a model.

A model gives each pair a weight and an exposure, as the values and counts of a relation. Putting
the pair in one community gains weight - threshold * exposure, where the threshold is the model's
density times the resolution.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from scipy.special import gammaln

from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import alone

Mover = Callable[[Relation, float, np.random.Generator], np.ndarray]  # labels at a threshold


class Rates(NamedTuple):
    """Of weight over exposure."""

    inside: np.ndarray
    between: float
    common: float  # of all the communities together


class Doubt(NamedTuple):
    """That the communities are more than chance."""

    reason: str
    is_final: bool  # none are then given
    trust: float = 1.0  # what is left of the confidence


class Significance(NamedTuple):
    """Whether the network has communities at all."""

    p_value: float
    null_model: str
    finding: str  # what the p-value rests on

    @classmethod
    def of_saving(cls, nats: float, null_model: str) -> "Significance":
        """No code shortens what the null model draws by so much with a chance over exp(-nats)."""
        finding = f"communities shorten its description by {nats / np.log(2):,.0f} bits or more"
        return cls(float(np.exp(-nats)), null_model, finding)

    @property
    def is_real(self) -> bool:
        return self.p_value < TUNING.significant

    def __str__(self) -> str:
        p = "p < 0.0001" if self.p_value < 1e-4 else f"p = {self.p_value:.2g}"
        return f"{p} against {self.null_model}: {self.finding}"


@dataclass(frozen=True, eq=False)
class Model(ABC):
    has_scales: ClassVar[bool] = True  # if not, its likelihood has set the threshold
    nodes: np.ndarray  # the network's positions that it is about, in order
    relation: Relation
    totals: tuple[float, float]  # of weight and of exposure

    @abstractmethod
    def rates(self, weight: np.ndarray, exposure: np.ndarray) -> Rates:
        """The rates of communities with this weight and exposure inside them."""

    @abstractmethod
    def odds(self, inside: Any, between: float) -> tuple[Any, Any]:
        """The nats that a unit of weight gains, and one of exposure loses, at the rate inside."""

    @abstractmethod
    def evidence(self, weight: np.ndarray, exposure: np.ndarray, rates: Rates) -> np.ndarray:
        """For each community, the nats that a rate of its own gains over the rate between."""

    @abstractmethod
    def gain(self, weight: np.ndarray, exposure: np.ndarray) -> float:
        """The nats that communities with this weight and exposure inside them gain over none."""

    @abstractmethod
    def fitted(self, weight: np.ndarray, exposure: np.ndarray) -> np.ndarray:
        """The log-likelihood of pairs at their own rate, up to terms linear in the two."""

    @abstractmethod
    def doubt(self, labels: np.ndarray, moves: Mover, rng: np.random.Generator) -> Doubt | None:
        """`labels` give the shortest description that was found."""

    @abstractmethod
    def significance(
        self, labels: np.ndarray, moves: Mover, rng: np.random.Generator
    ) -> Significance:
        """Of what was observed on pairs, without the attributes. `labels` are as for `doubt`."""

    def overcount(self, labels: np.ndarray, rng: np.random.Generator) -> float:
        """How many times the likelihood, which takes pairs for independent, overstates."""
        return 1.0

    @property
    def observed_share(self) -> float:
        """Of the pairs that could have told the scale."""
        return 1.0

    @property
    def cost_of_guess(self) -> float:
        """The nats that it costs to merge two communities with no edge, beyond their evidence."""
        return 0.0

    def trust(self, labels: np.ndarray) -> np.ndarray | float:
        """In the probabilities of each node."""
        return 1.0

    def on(self, nodes: np.ndarray) -> Self:
        """The same model on other nodes. Of those that are new to it, nothing was observed."""
        if np.array_equal(nodes, self.nodes):
            return self
        return replace(self, nodes=nodes).with_relation(self.relation.among(self.places(nodes)))

    def with_relation(self, relation: Relation) -> Self:
        return replace(self, relation=relation, totals=relation.totals())

    def places(self, nodes: np.ndarray) -> np.ndarray:
        """Where each stands among the model's nodes, or -1."""
        return np.where(np.isin(nodes, self.nodes), np.searchsorted(self.nodes, nodes), -1)

    @property
    def density(self) -> float:
        return self.totals[0] / self.totals[1]

    def log_likelihood(self, labels: np.ndarray) -> float:
        return self.gain(*self.relation.inside(labels))

    def likelihood_of(self, communities: Relation, largest: int | None) -> float:
        """The gain from a merged relation, counting only its `largest` nodes, or all for None."""
        each = alone(communities.n)
        weight, exposure = communities.inside(each)
        kept = np.argsort(-communities.edges.sums(), kind="stable")[:largest] if largest else each
        return self.gain(weight[kept], exposure[kept])

    def implied_resolution(self, labels: np.ndarray) -> float:
        """The one at which the gain of a move is its likelihood at these rates (Newman, 2016)."""
        _, between, common = self.rates(*self.relation.inside(labels))
        reward, penalty = self.odds(max(common, TUNING.least_contrast * between), between)
        return float(penalty / reward / self.density)


def label_cost(labels: np.ndarray) -> float:
    """The nats that it takes to state the communities' sizes, and then who is in which."""
    sizes = np.bincount(labels)
    sizes = sizes[sizes > 0]
    return float(label_costs(sizes, np.zeros_like(sizes))[0])


def label_costs(sizes: np.ndarray, owner: np.ndarray) -> np.ndarray:
    """The same for the parts, of these sizes, into which each owner is cut."""
    n, count = np.bincount(owner, sizes), np.bincount(owner)
    of_sizes = gammaln(n) - gammaln(count) - gammaln(n - count + 1)
    return of_sizes + gammaln(n + 1) - np.bincount(owner, gammaln(sizes + 1))
