"""The planted partition: an observed pair's weight is Poisson, with mean rate * exposure.

Each community has a rate for the pairs inside it, and all other pairs share one.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from masked_symnmf.communities.graph import Graph, fit_activity, observed_graph
from masked_symnmf.communities.rows import alone
from masked_symnmf.network.mask import as_mask

PRIOR_EDGES = 3.0  # a community's rate leans on the common one as if by this many edges
_LEAST_CONTRAST = 1.01  # of a rate inside to that between


class Rates(NamedTuple):
    inside: np.ndarray
    between: float
    common: float  # of all the communities together


@dataclass(frozen=True)
class Model:
    unit_graph: Graph  # with every θ at 1, so that exposure counts observed pairs
    graph: Graph
    weight: float
    exposure: float

    @classmethod
    def fit(cls, unit_graph: Graph, degree_correction: bool = True) -> "Model":
        """Fit θ, and count weight in units whose variance equals their mean, as Poisson's does."""
        activity = fit_activity(unit_graph) if degree_correction else np.ones(unit_graph.n)
        graph = unit_graph.with_activity(activity)
        weight, exposure = graph.totals()
        edges, density = graph.edges, weight / exposure
        expected = density * activity[edges.row_of_entry()] * activity[edges.column]
        squares = (edges.value**2).sum()
        residual = squares - 2 * (edges.value * expected).sum()
        residual += density**2 * (activity**2 * unit_graph.exposed_to(activity**2)).sum()
        # Single precision drops the rounding that depends on the mask's form.
        dispersion = float(np.float32(np.clip(residual, squares / 1000, squares) / (2 * weight)))
        graph = graph._replace(edges=edges._replace(value=edges.value / dispersion))
        return cls(unit_graph, graph, weight / dispersion, exposure)

    def among(self, nodes: np.ndarray) -> "Model":
        """The model of some of the nodes, with θ as it was."""
        if len(nodes) == self.graph.n:
            return self
        graph = self.graph.among(nodes)
        return Model(self.unit_graph.among(nodes), graph, *graph.totals())

    def spread(self, places: np.ndarray, n: int) -> "Model":
        """With further nodes, of which nothing was observed."""
        if len(places) == n:
            return self
        unit_graph, graph = self.unit_graph.spread(places, n), self.graph.spread(places, n)
        return replace(self, unit_graph=unit_graph, graph=graph)

    def with_layer(self, ties: sparse.csr_array) -> "Model":
        """With further edges, of which every pair was observed, and which have their own θ."""
        n, strength = self.graph.n, ties.sum(axis=1)
        activity = np.ceil(strength / np.sqrt(self.density * strength.sum()))
        layer = observed_graph(ties, as_mask(None, n), np.arange(n)).with_activity(activity)
        graph = self.graph.plus(layer)
        return Model(self.unit_graph, graph, *graph.totals())

    @property
    def density(self) -> float:
        return self.weight / self.exposure

    def rates(self, weight: np.ndarray, exposure: np.ndarray) -> Rates:
        """The rates of communities with this weight and exposure inside them."""
        one_edge = 1 / self.density
        common = (weight.sum() + 1) / (exposure.sum() + one_edge)
        between = (self.weight - weight.sum() + 1) / (self.exposure - exposure.sum() + one_edge)
        inside = (weight + PRIOR_EDGES) / (exposure + PRIOR_EDGES / common)
        return Rates(np.maximum(inside, _LEAST_CONTRAST * between), between, common)

    def implied_resolution(self, labels: np.ndarray) -> float:
        """The one at which modularity is the likelihood of these rates (Newman, 2016)."""
        _, between, common = self.rates(*self.graph.inside(labels))
        inside = max(common, _LEAST_CONTRAST * between)
        return float((inside - between) / np.log(inside / between) / self.density)

    def log_likelihood(self, labels: np.ndarray) -> float:
        """The gain in nats of the communities over none."""
        return self.gain(*self.graph.inside(labels))

    def likelihood_of(self, communities: Graph, largest: int | None) -> float:
        """The same from a merged graph, counting only its `largest` nodes, or all for None."""
        each = alone(communities.n)
        kept = np.argsort(-communities.volumes(each), kind="stable")[:largest]
        weight, exposure = communities.inside(each)
        return self.gain(weight[kept], exposure[kept])

    def gain(self, weight: np.ndarray, exposure: np.ndarray) -> float:
        """The same, for communities with this weight and exposure inside them."""
        rates = self.rates(weight, exposure)
        if exposure.sum() == self.exposure or rates.common <= rates.between:
            return 0.0
        ratio = rates.between / self.density
        all_between = self.weight * (np.log(ratio) - ratio + 1)
        return float(all_between + log_evidence(weight, exposure, rates).sum())


def log_evidence(weight: np.ndarray, exposure: np.ndarray, rates: Rates) -> np.ndarray:
    """For each community: its own rate, integrated over its prior, against the rate between."""
    prior_exposure = PRIOR_EDGES / rates.common
    return (
        gammaln(weight + PRIOR_EDGES)
        - gammaln(PRIOR_EDGES)
        - PRIOR_EDGES * np.log1p(exposure / prior_exposure)
        - weight * np.log(rates.between * (exposure + prior_exposure))
        + rates.between * exposure
    )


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


def damped(edges: sparse.csr_array) -> sparse.csr_array:
    """Weights as log2(1 + weight / upper quartile): neither their unit nor outliers matter."""
    logs = np.log(edges.data, dtype=float)
    weights = np.logaddexp(0, logs - np.quantile(logs, 0.75, method="higher")) / np.log(2)
    weights = np.maximum(weights, 1e-12).astype(np.float32)  # drops the rounding of a new unit
    return sparse.csr_array((weights.astype(float), edges.indices, edges.indptr), edges.shape)
