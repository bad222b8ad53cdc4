"""On waves: halfway, a fifth of the people take over one another's contacts, and so their classes.

`rate` is the chance of missing a wave, as in `absent`.
"""

import numpy as np
from numpy.random import Generator

from masked_symnmf.benchmark.designs import absent
from masked_symnmf.network.waves import Waves

SHARE = 0.2


def change(
    waves: Waves, classes: np.ndarray, rate: float, rng: Generator
) -> tuple[Waves, np.ndarray]:
    count, n = classes.shape
    with_class = rng.permutation(np.flatnonzero(classes[0] >= 0))
    movers = with_class[: round(SHARE * len(with_class))]
    acts_as = np.tile(np.arange(n), (count, 1))
    acts_as[count // 2 :, movers] = np.roll(movers, 1)
    matrices = [matrix.among(row) for matrix, row in zip(waves.matrices, acts_as, strict=True)]
    present, classes = (np.take_along_axis(x, acts_as, 1) for x in (waves.present, classes))
    return absent.change(Waves(waves.names, matrices, present), classes, rate, rng)
