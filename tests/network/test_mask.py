import numpy as np
import pytest
from hypothesis import given, settings
from plain import masks
from scipy import sparse

from masked_symnmf import Mask
from masked_symnmf.errors import InputError
from masked_symnmf.network.mask import as_mask, observed_in_rows
from masked_symnmf.network.observed import observe

N = 13


@settings(max_examples=150)
@given(masks(N))
def test_every_form_equals_its_boolean_array(both):
    mask, dense = both
    assert np.array_equal(mask.to_dense(), dense)
    assert np.array_equal(mask.observes(list(np.ndindex(N, N))), dense.ravel())
    assert np.array_equal(observed_in_rows(mask), dense.sum(axis=1))
    assert mask.observed_fraction == pytest.approx(dense[~np.eye(N, dtype=bool)].mean())
    for matrix in (dense, dense.astype(int), sparse.coo_array(dense)):
        assert np.array_equal(as_mask(matrix, N).to_dense(), dense)


def test_a_million_nodes_in_many_groups_combine_without_a_square_array():
    n = 1_000_000
    mask = Mask.groups(np.arange(n) // 4) | Mask.surveyed(n, range(0, n, 2))
    mask &= Mask.unknown_pairs(n, [(0, 9)])
    assert mask.observes([(1, 3), (1, 5), (2, 5), (9, 0)]).tolist() == [True, False, True, False]


def test_groups_may_be_names_and_a_missing_one_is_no_group():
    assert Mask.groups(["a", None, "a", None]).to_dense().astype(int).tolist() == [
        [1, 0, 1, 0],
        [0, 0, 0, 0],
        [1, 0, 1, 0],
        [0, 0, 0, 0],
    ]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Mask.unknown_pairs(3, [(0, 3)]), r"node 3, outside the range 0\.\.2"),
        (lambda: Mask.observed_pairs(3, [(0, -1)]), "node -1"),
        (lambda: Mask.observed_pairs(3, [(0, 1.5)]), "integer node indices"),
        (lambda: Mask.observed_pairs(3, [0, 1, 2]), "m x 2"),
        (lambda: Mask.observed_pairs(3, [(0, 1), (2,)]), "equal length"),
        (lambda: Mask.surveyed(0, []), "number of nodes"),
        (lambda: Mask.surveyed(3, [True, False]), "integer node indices"),
        (lambda: Mask.groups([]), "one group a node"),
        (lambda: Mask.groups([0, 1]) | Mask.groups([0, 1, 2]), "2 and 3 nodes"),
        (lambda: as_mask(np.tri(3, dtype=bool), 3), r"symmetric: \(1, 0\)"),
        (lambda: as_mask(np.full((3, 3), 0.5), 3), "only True"),
        (lambda: as_mask(np.ones((2, 2)), 3), "shape"),
    ],
)
def test_a_bad_mask_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_nan_and_masked_arrays_hide_entries():
    X = np.array([[0, np.nan, 2], [np.nan, 0, 1], [2, 1, 0]])
    for form in (X, sparse.csr_array(X), np.ma.masked_equal(np.nan_to_num(X, nan=7), 7)):
        network = observe(form)
        assert np.array_equal(network.mask.to_dense(), ~np.isnan(X))
        assert np.array_equal(network.adjacency.toarray(), np.nan_to_num(X))


def test_rounding_is_not_asymmetry():
    adjacency = observe([[0, 0.1 + 0.2], [0.3, 0]]).adjacency
    assert adjacency[0, 1] == adjacency[1, 0] == pytest.approx(0.3)
