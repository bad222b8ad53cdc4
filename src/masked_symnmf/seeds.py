"""A caller's `random_state`."""

from typing import Any

import numpy as np

from masked_symnmf.errors import InputError


def generator(random_state: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError) as error:
        raise InputError(f"random_state cannot seed a generator: {error}") from error
