import numpy as np
import pytest
from matplotlib.colors import to_rgb

from masked_symnmf.cli import network_page
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.observed import observe

EDGE, ABSENT, UNKNOWN = (np.array(to_rgb(colour)) for colour in network_page.COLOURS.values())


def network():
    X = np.zeros((4, 4))
    X[0, 3] = X[3, 0] = 1
    return observe(X, Mask.surveyed(4, [0]) | Mask.observed_pairs(4, [(1, 3)]))


def test_each_pair_has_the_colour_of_its_state_in_the_given_order():
    e, a, u = EDGE, ABSENT, UNKNOWN
    expected = [[a, e, a, u], [e, a, a, a], [a, a, a, u], [u, a, u, a]]
    colours = network_page.matrix_colours(network(), np.array([3, 0, 1, 2]))
    assert colours == pytest.approx(np.array(expected))


def test_a_cell_of_a_large_network_mixes_its_pairs(monkeypatch):
    monkeypatch.setattr(network_page, "MAX_CELLS", 2)
    colours = network_page.matrix_colours(network(), np.array([3, 0, 1, 2]))
    assert colours[0, 1] == pytest.approx(0.75 * ABSENT + 0.25 * UNKNOWN)
    assert colours[1, 1] == pytest.approx(UNKNOWN)
