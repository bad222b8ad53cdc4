"""The planted partition: an observed pair's weight is Poisson, with mean rate * exposure.

Each node has an activity θ, and a pair's exposure is θ_i θ_j if it was observed and 0 if not. Each
community has a rate for the pairs inside it, and all other pairs share one.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import gammaln, ndtr, xlogy

from masked_symnmf.communities.model import held_out
from masked_symnmf.communities.model.activity import fit_activity
from masked_symnmf.communities.model.base import (
    Doubt,
    Model,
    Mover,
    Rates,
    Significance,
    label_cost,
)
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, indicator, likeliest, pieces

_TOO_FEW = "the observed edges are too few to tell them from those of a random network"
_SAME_DEGREES = "a random network with the same degrees"
_CLOSURE = "a network whose edges either close triangles or fall at random"
_RANDOM = f"the observed edges are no more clustered than in {_SAME_DEGREES}"


@dataclass(frozen=True, eq=False)
class Ties(Model):
    observed: Counts  # among the nodes that it was fitted on
    linked: np.ndarray  # those nodes
    alike: sparse.csr_array | None = None  # the ties of `plus`,
    plain: "Ties | None" = None  # and the model without them
    coverage: float = 1.0  # of pooled waves: in what share of them an observed pair was

    @classmethod
    def fit(cls, observed: Relation, nodes: np.ndarray, degree_correction: bool = True) -> "Ties":
        """Fit θ, and count weight in units whose variance equals their mean, as Poisson's does."""
        activity = fit_activity(observed) if degree_correction else np.ones(observed.n)
        relation = observed._replace(counts=observed.counts.scaled(activity))
        weight, exposure = relation.totals()
        edges, density = relation.edges, weight / exposure
        expected = density * activity[edges.row_of_entry()] * activity[edges.column]
        squares = (edges.value**2).sum()
        residual = squares - 2 * (edges.value * expected).sum()
        residual += density**2 * (activity**2 * observed.counts.times(activity**2)).sum()
        # Single precision drops the rounding that depends on the mask's form.
        dispersion = float(np.float32(np.clip(residual, squares / 1000, squares) / (2 * weight)))
        relation = relation.with_values(edges.value / dispersion)
        return cls(nodes, relation, (weight / dispersion, exposure), observed.counts, nodes)

    def plus(self, ties: sparse.csr_array) -> "Ties":
        """With one more relation on the network's nodes: wholly observed, and with its own θ."""
        nodes = np.union1d(self.nodes, np.flatnonzero(np.diff(ties.indptr)))
        more, strength = Relation.of(ties[nodes][:, nodes]), ties.sum(axis=1)[nodes]
        activity = np.ceil(strength / np.sqrt(self.density * strength.sum()))
        more = more._replace(counts=more.counts.scaled(activity))
        return (model := replace(self.on(nodes), alike=ties, plain=self)).with_relation(
            model.relation.plus(more)
        )

    def observed_ties(self) -> Relation:
        """With 1 for each edge and each observed pair: no weights, activities or attributes."""
        edges = (self.plain or self).on(self.nodes).relation.edges
        seen = self.observed.among(replace(self, nodes=self.linked).places(self.nodes))
        return Relation(edges._replace(value=np.ones(len(edges.value))), seen)

    @property
    def observed_share(self) -> float:
        n = len(self.linked)
        pairs = self.observed.inside(np.zeros(n, np.int32))[0]
        return float(self.coverage * pairs / (n * (n - 1) / 2))

    def trust(self, labels: np.ndarray) -> np.ndarray | float:
        """For a node with no edge, the share of the others that their attributes would place."""
        if self.alike is None:
            return 1.0
        votes = self.alike[self.nodes][:, self.nodes] @ indicator(labels, labels.max() + 1)
        is_linked = np.isin(self.nodes, self.linked)
        tested = is_linked & (np.diff(votes.indptr) > 0)
        right = likeliest(votes[tested]) == labels[tested] if tested.any() else [0]
        return np.where(is_linked, 1, np.mean(right))

    def rates(self, weight: np.ndarray, exposure: np.ndarray) -> Rates:
        one_edge, (all_weight, all_exposure) = 1 / self.density, self.totals
        common = (weight.sum() + 1) / (exposure.sum() + one_edge)
        between = (all_weight - weight.sum() + 1) / (all_exposure - exposure.sum() + one_edge)
        inside = (weight + TUNING.prior_edges) / (exposure + TUNING.prior_edges / common)
        return Rates(np.maximum(inside, TUNING.least_contrast * between), between, common)

    def odds(self, inside: Any, between: float) -> tuple[Any, Any]:
        return np.log(inside / between), inside - between

    def evidence(self, weight: np.ndarray, exposure: np.ndarray, rates: Rates) -> np.ndarray:
        prior_weight, prior_exposure = TUNING.prior_edges, TUNING.prior_edges / rates.common
        return (
            gammaln(weight + prior_weight)
            - gammaln(prior_weight)
            - prior_weight * np.log1p(exposure / prior_exposure)
            - weight * np.log(rates.between * (exposure + prior_exposure))
            + rates.between * exposure
        )

    def gain(self, weight: np.ndarray, exposure: np.ndarray) -> float:
        rates = self.rates(weight, exposure)
        if exposure.sum() == self.totals[1] or rates.common <= rates.between:
            return 0.0
        ratio = rates.between / self.density
        all_between = self.totals[0] * (np.log(ratio) - ratio + 1)
        return float(all_between + self.evidence(weight, exposure, rates).sum())

    def fitted(self, weight: np.ndarray, exposure: np.ndarray) -> np.ndarray:
        weight = np.where(exposure >= 1, np.maximum(weight, 0), 0)  # exposures are whole numbers
        return xlogy(weight, weight / np.maximum(exposure, 1))

    def doubt(self, labels: np.ndarray, moves: Mover, rng: np.random.Generator) -> Doubt | None:
        """Communities are real if `labels` compress the network, or held-out edges show some."""
        edges, n = self.relation.edges, len(labels)
        if not self._is_forest and self.log_likelihood(labels) > label_cost(labels):
            return None
        held = held_out.of_all(edges, self.observed, self._finder(moves, rng), rng)
        if (excess := held.deviations) > TUNING.clear:
            return None
        is_sparse = len(edges.value) < TUNING.sparse_degree * n and excess > TUNING.suggestive
        in_pieces = np.bincount(pieces(edges.matrix())).max() <= n / 2
        return Doubt(_TOO_FEW, False) if in_pieces or is_sparse else Doubt(_RANDOM, True)

    def overcount(self, labels: np.ndarray, rng: np.random.Generator) -> float:
        """The weight of pairs with a common neighbour over its expectation. Edges that close
        triangles are not independent, and make small cliques look like evidence."""
        weight, expected = self._around_a_neighbour(labels, rng)
        return float(max(1, (weight.sum() + 1) / (expected.sum() + 1)))

    def significance(
        self, labels: np.ndarray, moves: Mover, rng: np.random.Generator
    ) -> Significance:
        """Dense communities leave no open edge to test, but account for their own triangles."""
        if self.plain is not None:
            return self.plain.significance(labels[self.places(self.plain.nodes)], moves, rng)
        weight, expected = self._around_a_neighbour(labels, rng)
        chances = np.minimum(expected / self.relation.edges.value.mean(), 1)
        excess = max(1, (np.count_nonzero(weight) + 1) / (chances.sum() + 1))
        saved = self.log_likelihood(labels) / excess**TUNING.triangle_discount - label_cost(labels)
        if saved > -np.log(TUNING.significant) and not self._is_forest:
            return Significance.of_saving(saved, _SAME_DEGREES)
        held = held_out.of_open(self.relation.edges, self.observed, self._finder(moves, rng), rng)
        finding = (
            f"of {held.total:,.0f} edges that close no triangle, {held.inside:,.0f} lie inside "
            f"communities found without them, against {held.by_chance:,.0f} by chance"
        )
        return Significance(float(ndtr(-held.deviations)), _CLOSURE, finding)

    def _around_a_neighbour(
        self, labels: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """The weight and its expectation, on the pairs that some walks of two steps join."""
        start, neighbour, _ = self.relation.edges
        entry = rng.integers(len(neighbour), size=TUNING.walks)
        middle = np.searchsorted(start, entry, side="right") - 1
        first, second = neighbour[entry], neighbour[rng.integers(start[middle], start[middle + 1])]
        first, second = first[first != second], second[first != second]
        if len(first) == 0:
            return np.zeros(0), np.zeros(0)
        rates = self.rates(*self.relation.inside(labels))
        rate = np.where(labels[first] == labels[second], rates.inside[labels[first]], rates.between)
        weight = self.relation.edges.matrix()[first, second]
        return weight, rate * self.relation.counts.at(first, second)

    @property
    def _is_forest(self) -> bool:
        """Or nearly: any such graph compresses."""
        return len(self.relation.edges.value) < 2 * self.relation.n

    def _finder(self, moves: Mover, rng: np.random.Generator) -> held_out.Finder:
        def find(edges: Rows, share: float) -> np.ndarray:
            return moves(self.relation._replace(edges=edges), self.density * share, rng)

        return find


def damped(edges: sparse.csr_array) -> sparse.csr_array:
    """Weights as log2(1 + weight / upper quartile): neither their unit nor outliers matter."""
    if not edges.nnz:
        return edges
    logs = np.log(edges.data, dtype=float)
    typical = np.quantile(logs, TUNING.typical_weight, method="higher")
    weights = np.logaddexp(0, logs - typical) / np.log(2)
    weights = np.maximum(weights, 1e-12).astype(np.float32)  # drops the rounding of a new unit
    return sparse.csr_array((weights.astype(float), edges.indices, edges.indptr), edges.shape)
