"""What a search leaves behind. All that takes more time is worked out from it when asked for."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from masked_symnmf.communities.memberships import confidence, shares
from masked_symnmf.communities.planted import Model
from masked_symnmf.communities.rows import Rows, by_size, indicator
from masked_symnmf.communities.sampling import posterior

_SWEEPS = 4


@dataclass(frozen=True)
class Fit:
    n: int
    nodes: np.ndarray  # those of the n that have a community, which the rest is about
    model: Model
    labels: np.ndarray
    posterior: sparse.csr_array
    is_forced: bool  # to a given count
    seed: int
    find_levels: Callable[[], list[np.ndarray]]
    known: np.ndarray | bool = False  # whether the node's label was given
    trust: np.ndarray | float = 1.0  # in the model's probability

    def of_all_nodes(self, labels: np.ndarray) -> np.ndarray:
        """Numbered by falling size, with -1 for the other nodes."""
        spread = np.full(self.n, -1)
        spread[self.nodes] = by_size(labels)[labels]
        return spread

    def levels(self) -> list[np.ndarray]:
        return list(map(self.of_all_nodes, self.find_levels()))

    def confidence(self) -> np.ndarray:
        sureness = np.zeros(self.n)
        probability = confidence(self.model, self.labels, self.posterior, self.is_forced)
        sureness[self.nodes] = np.where(self.known, 1, self.trust * probability)
        return sureness

    def with_labels(self, labels: np.ndarray) -> "Fit":
        sampled = posterior(self.model, labels, _SWEEPS, np.random.default_rng(self.seed))
        return replace(self, labels=labels, posterior=sampled, is_forced=False)

    def without(self, edges: sparse.csr_array, rng: np.random.Generator) -> "Fit":
        """With the labels sampled again, after these edges were taken away."""
        graph, gone = self.model.graph, edges[self.nodes][:, self.nodes].sign()
        rest = graph.edges.matrix(graph.n)
        rest = rest - rest.multiply(gone)
        graph = graph._replace(edges=Rows.of(rest))
        model = replace(self.model, graph=graph, weight=rest.sum() / 2)
        sampled = posterior(model, self.labels, _SWEEPS, rng, self.known)
        return replace(self, model=model, posterior=sampled)

    def shares(self) -> sparse.csr_array:
        mixed = shares(self.model, self.labels, self.posterior)[:, np.argsort(by_size(self.labels))]
        return sparse.csr_array(indicator(self.nodes, self.n).T @ mixed)
