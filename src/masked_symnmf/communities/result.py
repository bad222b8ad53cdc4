"""What `find_communities` returns."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from masked_symnmf.communities.links import LinkScores
from masked_symnmf.errors import InputError
from masked_symnmf.network.mask import Mask, as_pairs

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Communities:
    """The communities of a network, numbered from 0 by falling size.

    Attributes
    ----------
    labels : array of n integers
        Each node's community, or -1 for a node with no observed edge.
    confidence : array of n floats
        The model's probability that the label is right; 0 where the label is -1.
    nodes : list or None
        The node names in the order of these arrays, or None for a plain matrix.
    evidence : DataFrame or None
        The counts that were tried, with their `score` (higher is better) and the one `chosen`.
        None when the count was given.
    """

    labels: np.ndarray
    confidence: np.ndarray
    nodes: list[Any] | None
    evidence: "pd.DataFrame | None"
    _shares: sparse.csr_array
    _edges: sparse.csr_array
    _mask: Mask

    def __repr__(self) -> str:
        return (
            f"<Communities: {self.n_communities} among {len(self.labels)} nodes, "
            f"{np.count_nonzero(self.labels < 0)} unassigned>"
        )

    @property
    def n_communities(self) -> int:
        return int(self._shares.shape[1])

    @cached_property
    def memberships(self) -> np.ndarray:
        """Nodes by communities: their shares of a node's ties. Rows sum to 1, or to 0 for -1."""
        return self._shares.toarray()

    def score_pairs(self, pairs: Any) -> np.ndarray:
        """The expected weight of each of the m x 2 pairs, where a typical edge counts 1.

        Pairs go by position. In a network with node names, pairs that are not integers go by name.
        """
        return self._links.of(as_pairs(len(self.labels), self._positions(pairs)))

    def likeliest_missing_edges(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The `count` unobserved pairs that score highest, by position, and their scores."""
        if isinstance(count, bool) or not isinstance(count, Integral) or count < 0:
            raise InputError(f"count must be a whole number from 0 up, got {count!r}")
        return self._links.best_unobserved(int(count))

    @cached_property
    def _links(self) -> LinkScores:
        return LinkScores.fit(self._edges, self._mask, self._shares)

    def _positions(self, pairs: Any) -> Any:
        if self.nodes is None:
            return pairs
        listed = np.asarray(pairs).tolist() if hasattr(pairs, "__array__") else list(pairs)
        try:
            if all(isinstance(end, Integral) for pair in listed for end in pair):
                return listed
            position = {name: index for index, name in enumerate(self.nodes)}
            return [[position[end] for end in pair] for pair in listed]
        except KeyError as error:
            raise InputError(f"pairs names {error}, but the network has no such node") from None
        except TypeError:
            raise InputError("pairs must be an m x 2 array") from None
