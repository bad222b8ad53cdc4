"""Ties in several waves. Each node has a copy in each wave in which it has an edge.

The copies form one network of ties, in which no pair across waves was observed. A node's labels
are a Markov chain: at each step it stays, or by that step's chance draws a community anew.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.communities.model.ties import Ties, damped
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.relation import Relation
from masked_symnmf.network.rows import Rows, renumber
from masked_symnmf.network.waves import Waves


class Mobility(NamedTuple):
    redrawn: np.ndarray  # the chance at each wave, which is 1 at the first
    shares: np.ndarray  # by which a community is drawn

    @classmethod
    def of(cls, paths: np.ndarray) -> "Mobility":
        """`paths` has a label for each wave and node."""
        sizes = np.bincount(paths.ravel()) + 1
        shares = sizes / sizes.sum()
        moved = (np.count_nonzero(np.diff(paths, axis=0), axis=1) + 0.5) / (paths.shape[1] + 1)
        to_another = max(1 - shares @ shares, 0.5)
        return cls(np.r_[1, np.minimum(moved / to_another, 0.99)], shares)

    def cost(self, paths: np.ndarray) -> float:
        """The nats that it takes to state the paths."""
        redrawn, stays = self.redrawn[:, None], paths == np.roll(paths, 1, axis=0)
        return -float(np.log(redrawn * self.shares[paths] + (1 - redrawn) * stays).sum())


@dataclass(frozen=True, eq=False)
class Copies:
    ties: Ties
    place: np.ndarray  # waves by nodes: the copy, or -1

    @classmethod
    def of(cls, waves: Waves, nodes: np.ndarray) -> "Copies | None":
        """Of these nodes. None if they have no edge."""
        each = [matrix.among(nodes) for matrix in waves.matrices]
        edges = sparse.block_diag([matrix.without_loops() for matrix in each], format="csr")
        if not len(linked := np.flatnonzero(np.diff(edges.indptr))):
            return None
        counts = Counts.side_by_side([Counts.of(matrix.mask) for matrix in each])
        observed = Relation(Rows.of(damped(edges)), counts).among(linked)
        place = np.full((len(each), len(nodes)), -1)
        place.flat[linked] = np.arange(len(linked))
        return cls(Ties.fit(observed, linked), place)

    def labels(self, paths: np.ndarray) -> np.ndarray:
        return paths[self.place >= 0].astype(np.int32)

    def by_wave(self, paths: np.ndarray) -> np.ndarray:
        """The copies' labels, with a community of its own in each wave."""
        return self.labels(paths + (paths.max() + 1) * np.arange(len(paths))[:, None])

    def paths(self, labels: np.ndarray, otherwise: np.ndarray) -> np.ndarray:
        """A node keeps its latest label, or its first. One with no copy gets `otherwise`."""
        has_copy, wave = self.place >= 0, np.arange(len(self.place))[:, None]
        latest = np.maximum.accumulate(np.where(has_copy, wave, has_copy.argmax(axis=0)))
        copy = np.take_along_axis(self.place, latest, axis=0)
        return np.where(copy >= 0, labels[copy], otherwise).astype(np.int32)

    def description_length(self, paths: np.ndarray, overcount: float) -> float:
        """In nats, less that of the network with no communities."""
        paths = tidy(paths)
        gain = self.ties.log_likelihood(renumber(self.by_wave(paths)))
        return Mobility.of(paths).cost(paths) - gain / overcount

    def bonded(self, edges: float) -> Relation:
        """With a tie worth so many edges, and no exposure, from each copy to the node's next."""
        node, wave = np.nonzero(self.place.T >= 0)
        copy, is_next, n = self.place[wave, node], node[1:] == node[:-1], self.ties.relation.n
        pairs = copy[:-1][is_next], copy[1:][is_next]
        relation = self.ties.relation
        weights = np.full(is_next.sum(), edges * relation.edges.value.mean())
        half = sparse.csr_array((weights, pairs), (n, n))
        return relation._replace(edges=Rows.of(relation.edges.matrix() + half + half.T))


def tidy(paths: np.ndarray) -> np.ndarray:
    """The same paths, with the communities numbered from 0 without gaps."""
    return renumber(paths.ravel()).reshape(paths.shape)
