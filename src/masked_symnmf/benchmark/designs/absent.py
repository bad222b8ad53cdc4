"""On waves: each person misses each wave with the chance `rate`."""

import numpy as np
from numpy.random import Generator

from masked_symnmf.network.waves import Waves


def change(
    waves: Waves, classes: np.ndarray, rate: float, rng: Generator
) -> tuple[Waves, np.ndarray]:
    stays = rng.random(waves.present.shape) >= rate
    return Waves.of(waves.names, waves.matrices, waves.present & stays), classes
