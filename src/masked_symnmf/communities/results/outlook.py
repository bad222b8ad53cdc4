"""What a solution is unsure of, and what one more answer on a pair would be like."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.judgments import Judgments
from masked_symnmf.communities.search.colours import Colourings
from masked_symnmf.communities.tuning import TUNING
from masked_symnmf.network.mask import listed_and_rest, observed_partners
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, entries, with_own_labels

OfPairs = Callable[[np.ndarray], np.ndarray]


class Outlook(NamedTuple):
    same: OfPairs  # the chance that the two belong together
    chance: float  # the same for strangers
    clusters: np.ndarray  # each row a draw of the nodes that stand or fall together
    chances: OfPairs  # of a yes: if the same, and if not
    worth: OfPairs  # of one more answer, where a first one counts 1
    appeal: np.ndarray  # of each node as a partner
    leads: np.ndarray  # pairs near which the doubts lie


def of_ties(
    matrix: MaskedMatrix, labels: np.ndarray, posterior: sparse.csr_array, rng: np.random.Generator
) -> Outlook:
    """A test of an unknown pair tells most where a tie is likely if the two belong together."""
    relation, n = Relation.of(matrix.without_loops().sign(), matrix.mask), matrix.n
    labels, observed = with_own_labels(labels, posterior.shape[1]), observed_partners(matrix.mask)
    inside, every = np.sum(relation.inside(labels), axis=1), np.array(relation.totals())
    density, *rates = ((ties + 1) / (pairs + 2) for ties, pairs in (every, inside, every - inside))
    activity = (np.diff(relation.edges.start) + 1) / (density * observed + 1)
    sizes, listed = np.bincount(labels), posterior.sum(axis=1)
    chance = float(sizes @ sizes) / n**2

    def same(pairs: np.ndarray) -> np.ndarray:
        both = posterior[pairs[:, 0]].multiply(posterior[pairs[:, 1]]).sum(axis=1)
        return both + chance * (1 - listed[pairs].prod(axis=1))

    sure = entries(Rows.of(posterior).matrix(posterior.shape[1] + n), np.arange(n), labels)
    are_bound = rng.random((TUNING.clusterings, n)) < 2 * sure - 1
    return Outlook(
        same,
        chance,
        np.array([with_own_labels(np.where(row, labels, -1), len(sizes)) for row in are_bound]),
        lambda pairs: -np.expm1(-np.outer(rates, activity[pairs].prod(axis=1))),
        lambda pairs: 1.0 * ~matrix.mask.observes(pairs),
        activity * (n - 1 - observed),
        np.r_[listed_and_rest(matrix.mask)[0], np.transpose(sparse.triu(matrix.adjacency).coords)],
    )


def of_judgments(model: Judgments, colourings: Colourings, is_trusted: bool) -> Outlook:
    ballots, panel = model.ballots, model.panel

    def worth(pairs: np.ndarray) -> np.ndarray:
        so_far = entries(ballots.symmetric(ballots.of_pairs).matrix(), *pairs.T)
        return np.maximum(panel.worth(so_far + 1) - panel.worth(so_far), 1e-6) * panel.dispersion

    rates = panel.means() if is_trusted else (0.9, 0.1)
    return Outlook(
        colourings.same,
        colourings.chance,
        colourings.clusters,
        lambda pairs: np.array(rates)[:, None],
        worth,
        np.ones(ballots.n),
        ballots.pairs,
    )
