import numpy as np
import pytest

from masked_symnmf.network.radix import radix_sort


@pytest.mark.parametrize("dtype", [np.int64, np.uint64])
@pytest.mark.parametrize("size", [1, 2, 41, 50_000])
def test_sorts_as_numpy_does(dtype, size):
    random, limits = np.random.default_rng(size), np.iinfo(dtype)
    anywhere = random.integers(limits.min, limits.max, size, dtype, endpoint=True)
    skewed = anywhere >> random.integers(64, size=size).astype(dtype)
    for keys in (anywhere, skewed, anywhere % 3, anywhere % 50 << 32 | anywhere % 999):
        expected = np.sort(keys)
        radix_sort(keys, np.empty_like(keys))
        np.testing.assert_array_equal(keys, expected)
