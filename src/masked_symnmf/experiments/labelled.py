"""A network with known classes. Apart from the loaders, so that a new dataset reruns no fit."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from masked_symnmf.network.mask import Mask


class Dataset(NamedTuple):
    adjacency: sparse.csr_array
    labels: np.ndarray  # each node's class from 0, or -1 where it has none
    mask: Mask  # the pairs that the data itself knows

    @property
    def n_classes(self) -> int:
        return len(np.unique(self.labels[self.labels >= 0]))
