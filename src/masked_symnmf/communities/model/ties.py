"""The planted partition: an observed pair's weight is Poisson, with mean rate * exposure.

Each node has an activity θ, and a pair's exposure is θ_i θ_j if it was observed and 0 if not. Each
community has a rate for the pairs inside it, and all other pairs share one.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import gammaln, xlogy

from masked_symnmf.communities.model.base import Doubt, Model, Mover, Rates, label_cost
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, indicator, likeliest, pieces

_TOO_FEW = "the observed edges are too few to tell them from those of a random network"
_RANDOM = "the observed edges are no more clustered than in a random network with the same degrees"


@dataclass(frozen=True, eq=False)
class Ties(Model):
    observed: Counts  # among the nodes that it was fitted on
    linked: np.ndarray  # those nodes
    alike: sparse.csr_array | None = None  # the ties of `plus`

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
        return (model := replace(self.on(nodes), alike=ties)).with_relation(
            model.relation.plus(more)
        )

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
        is_forest = len(edges.value) < 2 * n  # or nearly: any such graph compresses
        if not is_forest and self.log_likelihood(labels) > label_cost(labels):
            return None
        if (excess := self._held_out_excess(moves, rng)) > TUNING.clear:
            return None
        is_sparse = len(edges.value) < TUNING.sparse_degree * n and excess > TUNING.suggestive
        in_pieces = np.bincount(pieces(edges.matrix())).max() <= n / 2
        return Doubt(_TOO_FEW, False) if in_pieces or is_sparse else Doubt(_RANDOM, True)

    def overcount(self, labels: np.ndarray, rng: np.random.Generator) -> float:
        """The weight of pairs with a common neighbour over its expectation. Edges that close
        triangles are not independent, and make small cliques look like evidence."""
        start, neighbour, _ = self.relation.edges
        entry = rng.integers(len(neighbour), size=TUNING.walks)
        middle = np.searchsorted(start, entry, side="right") - 1
        first, second = neighbour[entry], neighbour[rng.integers(start[middle], start[middle + 1])]
        first, second = first[first != second], second[first != second]
        if len(first) == 0:
            return 1.0
        rates = self.rates(*self.relation.inside(labels))
        rate = np.where(labels[first] == labels[second], rates.inside[labels[first]], rates.between)
        weight = self.relation.edges.matrix()[first, second].sum()
        return float(max(1, (weight + 1) / (rate @ self.relation.counts.at(first, second) + 1)))

    def _held_out_excess(self, moves: Mover, rng: np.random.Generator) -> float:
        """By how many standard deviations held-out edges favour communities found without them."""
        relation, folds = self.relation, TUNING.folds
        edges = sparse.triu(relation.edges.matrix(), 1, format="coo")
        (first, second), weights = edges.coords, edges.data
        fold_of_edge = rng.permutation(edges.nnz) % folds

        def only(kept: np.ndarray) -> Rows:
            half = sparse.csr_array((weights[kept], (first[kept], second[kept])), edges.shape)
            return Rows.of(half + half.T)

        excess = variance = 0.0
        for fold in range(min(folds, edges.nnz, 1 + folds * TUNING.enough_held_out // edges.nnz)):
            held = fold_of_edge == fold
            labels = moves(
                relation._replace(edges=only(~held)), self.density * (1 - 1 / folds), rng
            )

            # By chance, the held-out edges could lie on any observed pair that the rest leave free.
            activity = fit_activity(Relation(only(held), self.observed))
            chance = self.observed.scaled(activity)
            inside = labels[first] == labels[second]
            taken = activity[first] * activity[second] * ~held
            free_inside = chance.inside(labels).sum() - taken[inside].sum()
            share = np.clip(free_inside / (chance.inside(0 * labels)[0] - taken.sum()), 0, 1)
            excess += (weights[held] * (inside[held] - share)).sum()
            variance += share * (1 - share) * (weights[held] ** 2).sum()
        # One chance triangle is a success in the fold of each of its three edges.
        return excess / np.sqrt(3 * max(variance, weights.mean() ** 2))


def fit_activity(observed: Relation) -> np.ndarray:
    """The θ under which each node's observed pairs are expected to hold its observed weight.

    It is rounded to whole numbers. Their sums are exact in any order, so that equal masks in
    different forms give the same exposures to the last bit, and break ties alike.
    """
    strength = np.bincount(observed.edges.row_of_entry(), observed.edges.value, observed.n)
    activity = np.ones(observed.n)
    for _ in range(TUNING.activity_rounds):
        activity = np.sqrt(activity * strength / observed.counts.times(activity))
        activity = np.maximum(activity, 1e-6 * activity.mean())
    total = max(2.0**24, 256.0 * observed.n) * np.e / 2  # irrational, so that no θ lies on a step
    return np.ceil(activity * (total / activity.sum()))


def damped(edges: sparse.csr_array) -> sparse.csr_array:
    """Weights as log2(1 + weight / upper quartile): neither their unit nor outliers matter."""
    if not edges.nnz:
        return edges
    logs = np.log(edges.data, dtype=float)
    typical = np.quantile(logs, TUNING.typical_weight, method="higher")
    weights = np.logaddexp(0, logs - typical) / np.log(2)
    weights = np.maximum(weights, 1e-12).astype(np.float32)  # drops the rounding of a new unit
    return sparse.csr_array((weights.astype(float), edges.indices, edges.indptr), edges.shape)
