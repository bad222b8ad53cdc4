import numpy as np
from numpy.testing import assert_allclose

from masked_symnmf.network.answers import Answers


def test_a_pair_is_an_edge_only_if_most_of_its_answers_say_same():
    rows = [  # two nodes, the answer, and how many gave it
        *[(0, 1, 1, 1), (1, 0, 0, 1)],
        *[(0, 2, 1, 3), (2, 0, 0, 1)],
        *[(1, 2, 1, 1), (1, 2, 0.25, 4)],
        (3, 2, 0, 1),
    ]
    *ends, same, times = map(np.array, zip(*rows, strict=True))
    matrix = Answers(np.column_stack(ends), same, times, np.full(len(rows), -1), []).matrix(4)
    assert_allclose(np.triu(matrix.adjacency.toarray()), [[0, 0, 0.75, 0], *[[0] * 4] * 3])
    assert np.argwhere(np.triu(matrix.mask.to_dense(), 1)).tolist() == [
        [0, 1],
        [0, 2],
        [1, 2],
        [2, 3],
    ]
