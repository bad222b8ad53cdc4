"""The same nodes, looked at several times."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.network.blocks import BlockSet, simplify
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import MaskedMatrix

MAX_PRODUCTS = 6  # of block sets, in a union of masks: each wave can double them


class Waves(NamedTuple):
    names: list[Any]  # in order
    matrices: list[MaskedMatrix]  # over all the nodes; no mask has a pair with an absent end
    present: np.ndarray  # waves x n, bool

    @classmethod
    def of(
        cls, names: Sequence[Any], matrices: Sequence[MaskedMatrix], present: Any = None
    ) -> "Waves":
        """With the pairs of those who were absent made unknown. By default nobody was."""
        shape = (len(matrices), matrices[0].n)
        present = np.ones(shape, bool) if present is None else np.asarray(present, bool)
        masked = [
            matrix if here.all() else matrix.within(matrix.mask & _pairs_among(here))
            for matrix, here in zip(matrices, present, strict=True)
        ]
        return cls(list(names), masked, present)

    def pooled(self) -> MaskedMatrix:
        """The sum of the weights. A pair is unknown if no wave observed it, as far as is cheap."""
        mask = self._ever_observed()
        entries = sparse.vstack([wave.adjacency for wave in self.matrices], format="coo")
        ends = (entries.row % mask.n, entries.col)
        return MaskedMatrix(sparse.csr_array((entries.data, ends), (mask.n, mask.n)), mask)

    def _ever_observed(self) -> Mask:
        masks = [wave.mask for wave in self.matrices]
        mask, *others = sorted(masks, key=lambda each: -each.observed_fraction)
        for other in others:
            if len(mask.block_sets) * len(other.block_sets) > MAX_PRODUCTS:
                return _pairs_among(self.present.any(axis=0))
            mask |= other
        return mask


def _pairs_among(nodes: Any) -> Mask:
    together = simplify([BlockSet.from_keys(1, np.where(nodes, 0, -1))])
    return Mask(len(nodes), together, sparse.csr_array((len(nodes),) * 2, dtype=np.int16))
