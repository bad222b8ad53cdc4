"""Waves against dense arithmetic."""

import numpy as np
import pytest

from masked_symnmf import Mask
from masked_symnmf.network.observed import observe
from masked_symnmf.network.waves import Waves


def drawn(count, seed, n=12):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(0, 3, (count, n, n)), 1)
    weights = upper + upper.transpose(0, 2, 1)
    masks = [Mask.surveyed(n, rng.random(n) < (0.8 if seed % 2 else 1)) for _ in weights]
    present = rng.random((count, n)) < 0.7
    present[:, 0] = False
    waves = Waves.of(range(count), list(map(observe, weights, masks)), present)
    seen = np.array([mask.to_dense() for mask in masks]) & present[:, None] & present[:, :, None]
    return waves, weights * seen, seen


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("count", [1, 2, 3, 40])
def test_absence_hides_pairs_and_pooling_keeps_all_that_was_seen(count, seed):
    waves, weights, seen = drawn(count, seed)
    assert np.array_equal([wave.mask.to_dense() for wave in waves.matrices], seen)
    assert np.array_equal([wave.adjacency.toarray() for wave in waves.matrices], weights)
    pooled = waves.pooled()
    observed = pooled.mask.to_dense()
    assert np.array_equal(pooled.adjacency.toarray(), weights.sum(axis=0))
    assert observed[seen.any(axis=0)].all()
    assert not observed[0].any()
    assert len(pooled.mask.block_sets) < 16
    if count <= 2:
        assert np.array_equal(observed, seen.any(axis=0))
