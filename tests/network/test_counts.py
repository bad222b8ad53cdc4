"""Each operation on counts against the same on a dense matrix."""

import numpy as np
import pytest
from communities_cases import FORMS, masks
from numpy.testing import assert_array_equal
from scipy import sparse

from masked_symnmf.network import forms
from masked_symnmf.network.counts import Counts

N = 24


@pytest.fixture(params=FORMS)
def both(request):
    """Counts above 1: those of two masks, added up and scaled."""
    first, second, factors = masks(N)[request.param], masks(N, 1)["union"], np.arange(N) % 3 + 1.0
    dense = (
        (first.to_dense() * 1 + second.to_dense()) * np.outer(factors, factors) * (1 - np.eye(N))
    )
    return Counts.of(first).plus(Counts.of(second)).scaled(factors), dense


def test_at_pairs_and_times_a_matrix(both):
    counts, dense = both
    values = sparse.random_array((N, 5), density=0.3, rng=0).sign().tocsr()
    assert_array_equal(counts.at(*np.indices((N, N)).reshape(2, -1)), dense.ravel())
    assert_array_equal(counts.times(np.arange(N)), dense @ np.arange(N))
    assert_array_equal(
        counts.times_at(values, *np.indices((N, 5)).reshape(2, -1)), (dense @ values).ravel()
    )


def test_summed_over_groups(both):
    counts, dense = both
    labels = (np.arange(N) * 7 % 5).astype(np.int32)
    between = np.eye(5)[labels].T @ dense @ np.eye(5)[labels]
    assert_array_equal(counts.merged(labels).as_matrix().toarray(), between)
    assert_array_equal(counts.inside(labels), between.diagonal() / 2)


def test_among_nodes_of_which_some_are_new(both):
    counts, dense = both
    nodes = np.array([5, -1, 23, 2, -1, 11, 0])
    assert_array_equal(
        counts.among(nodes).as_matrix().toarray(), np.pad(dense, (0, 1))[np.ix_(nodes, nodes)]
    )


@pytest.mark.parametrize("form", FORMS)
def test_the_forms_that_are_handed_out_hold_the_mask(form):
    mask = masks(N)[form]
    assert_array_equal(forms.from_arrays(N, forms.to_arrays(mask)).to_dense(), mask.to_dense())
    blocks, weights, listed = forms.large_blocks(mask, 5)
    members = (blocks[:, :, None] == np.arange(len(weights))).any(axis=1)
    assert_array_equal(members * weights @ members.T + listed.toarray(), mask.to_dense())
    count, most_listed = forms.size_of_large_blocks(mask, 5)
    assert (count, listed.nnz <= most_listed) == (len(weights), True)


def test_within_communities(both):
    counts, dense = both
    labels = (np.arange(N) * 7 % 5).astype(np.int32)
    inside = dense * (labels[:, None] == labels)
    assert_array_equal(counts.within(labels).as_matrix().toarray(), inside)


def test_side_by_side(both):
    counts, dense = both
    joined = Counts.side_by_side([counts, Counts.of_pairs(counts.listed), counts])
    blocks = sparse.block_diag([dense, counts.listed.matrix(), dense])
    assert_array_equal(joined.as_matrix().toarray(), blocks.toarray())
