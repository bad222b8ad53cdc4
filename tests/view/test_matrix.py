import numpy as np
import pytest
from matplotlib.colors import to_rgb

from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import observe
from masked_symnmf.view import matrix

EDGE, ABSENT, UNKNOWN = (np.array(to_rgb(colour)) for colour in matrix.COLOURS.values())


def network():
    X = np.zeros((4, 4))
    X[0, 3] = X[3, 0] = 1
    return observe(X, Mask.surveyed(4, [0]) | Mask.observed_pairs(4, [(1, 3)]))


def test_each_pair_has_the_colour_of_its_state_in_the_given_order():
    e, a, u = EDGE, ABSENT, UNKNOWN
    expected = [[a, e, a, u], [e, a, a, a], [a, a, a, u], [u, a, u, a]]
    colours = matrix.matrix_colours(network(), np.array([3, 0, 1, 2]))
    assert colours == pytest.approx(np.array(expected))


def test_a_cell_of_a_large_network_mixes_its_pairs(monkeypatch):
    monkeypatch.setattr(matrix, "MAX_CELLS", 2)
    colours = matrix.matrix_colours(network(), np.array([3, 0, 1, 2]))
    assert colours[0, 1] == pytest.approx(0.75 * ABSENT + 0.25 * UNKNOWN)
    assert colours[1, 1] == pytest.approx(UNKNOWN)


def test_one_edge_among_many_unknown_pairs_stays_visible(monkeypatch):
    monkeypatch.setattr(matrix, "MAX_CELLS", 10)
    X = np.zeros((1000, 1000))
    X[:100, :100] = X[0, 999] = X[999, 0] = 1
    colours = matrix.matrix_colours(observe(X, Mask.surveyed(1000, range(100))), np.arange(1000))
    assert colours[0, 8].mean() - colours[0, 9].mean() > 0.2


def test_the_order_keeps_the_communities_of_every_level_together():
    fine = np.random.default_rng(0).integers(-1, 6, size=50)
    coarse = np.where(fine < 0, -1, fine % 2)
    order = matrix.matrix_order(observe(np.ones((50, 50))), [coarse, fine])
    for labels in (coarse, fine):
        for label, start, size in matrix.blocks(labels, order):
            assert set(order[start : start + size]) == set(np.flatnonzero(labels == label))
    assert fine[order[-1]] == -1
