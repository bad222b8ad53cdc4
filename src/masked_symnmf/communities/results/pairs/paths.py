"""What short paths say of a pair. With A the observed edges, there are three counts:

- A F⁻¹ A, where F holds the nodes' weights with their unknown pairs filled in;
- the same over √F at both ends;
- S A S A S A S, where S is the inverse root of the observed weights.

A node that was observed in part lacks some paths. So at both ends each count is raised by the root
of the node's filled weight over its observed one, which in a survey makes up for them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from masked_symnmf.communities.results.pairs.following import Guide, Room, follow
from masked_symnmf.communities.results.pairs.walks import Walks

_BATCH = 1 << 14  # pairs, after which the floor may have risen


@dataclass(frozen=True)
class Paths:
    edges: sparse.csr_array
    filled: np.ndarray  # the diagonal of F

    def counts(self, pairs: np.ndarray) -> np.ndarray:
        """Pairs by the three counts."""
        two, three = self._walks.sums(1 / self.filled, self._scale, pairs)
        first, second = pairs.T
        evened = two / np.sqrt(self.filled[first] * self.filled[second])
        counts = np.column_stack([two, evened, three * (self._scale[first] * self._scale[second])])
        return counts * (self._raised[first] * self._raised[second])[:, None]

    def between(self, rows: np.ndarray, columns: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Rows by columns: the three counts, weighted and added up."""
        first, last, scale = self.edges[rows], self.edges[columns].T.tocsr(), self._scale
        two = (first.multiply(1 / self.filled) @ last).toarray()
        two *= weights[0] + weights[1] / np.sqrt(np.outer(self.filled[rows], self.filled[columns]))
        three = ((first.multiply(scale) @ self.edges).multiply(scale) @ last).toarray()
        three *= weights[2] * np.outer(scale[rows], scale[columns])
        return (two + three) * np.outer(self._raised[rows], self._raised[columns])

    def lightest_first(self, nodes: np.ndarray) -> np.ndarray:
        return nodes[np.argsort((self._raised / self._scale)[nodes], kind="stable")]

    def promising(
        self, nodes: np.ndarray, weights: np.ndarray, rest: np.ndarray, floor: Callable[[], float]
    ) -> Iterator[np.ndarray]:
        """Batches of pairs among `nodes`, which come `lightest_first`. They hold all that have a
        path and score above `floor`, which is asked anew for each batch. `rest` limits what each
        node scores with a lighter one, without paths.
        """
        near, scale, raised = self.edges[nodes], self._scale, self._raised
        evening = self.filled**-0.5
        plain, evened, scaled = (
            _column_max(near, factors[nodes])
            for factors in (raised, raised * evening, raised * scale)
        )
        plain, evened = weights[0] * plain / self.filled, weights[1] * evened / self.filled
        # As if all of a node's paths met, each at its best end. Around a hub, that is so.
        three = weights[2] * (near @ (scale * (self.edges @ (scale * scaled)))) * scale[nodes]
        limits = rest + raised[nodes] * (near @ plain + (near @ evened) * evening[nodes] + three)

        rest_of, place = np.zeros(len(scale)), np.full(len(scale), len(nodes))
        rest_of[nodes], place[nodes] = rest, np.arange(len(nodes))
        onward = weights[2] * scale * _column_max(self.edges, scale)
        guide = Guide(weights, scale, evening, raised, rest_of, place, plain, evened, onward)
        order, room = np.argsort(-limits, kind="stable"), Room.allocate(len(scale), _BATCH)
        nodes, shortfalls, done = nodes[order], -limits[order], 0
        while len(waiting := nodes[done : np.searchsorted(shortfalls, -floor())]):
            followed, found = follow(self._walks.rows, guide, waiting, floor(), room)
            done += followed
            if found:
                yield room.pairs[:found].copy()

    @cached_property
    def _walks(self) -> Walks:
        return Walks(self.edges)

    @cached_property
    def _scale(self) -> np.ndarray:
        strength = self.edges.sum(axis=1)
        return np.where(strength > 0, strength, 1) ** -0.5

    @cached_property
    def _raised(self) -> np.ndarray:
        return np.sqrt((self.filled + 1) / (self.edges.sum(axis=1) + 1))


def _column_max(matrix: sparse.csr_array, factors: np.ndarray) -> np.ndarray:
    """With each row times its factor."""
    most = np.zeros(matrix.shape[1])
    np.maximum.at(most, matrix.indices, matrix.data * np.repeat(factors, np.diff(matrix.indptr)))
    return most
